using System.Xml.Linq;

namespace LiveRestore.Pipeline;

/// <summary>A chart with both axes from zero, as inline SVG. The page's style sheet colours it, so it follows light and dark.</summary>
internal sealed class SvgChart
{
    private const double Width = 960, Height = 240, Left = 52, Right = Width - 20, Top = 28, Bottom = Height - 26;

    private readonly double _xMax;
    private readonly double _yMax;

    public SvgChart(string description, double xMax, string xUnit, double yMax, string yUnit)
    {
        (_xMax, _yMax) = (xMax > 0 ? xMax : 1, yMax > 0 ? yMax * 1.05 : 1);
        Svg = new XElement("svg", Attributes(("viewBox", $"0 0 {Width} {Height}"), ("role", "img"), ("aria-label", description)));
        foreach (double y in Ticks(_yMax, 5))
            Svg.Add(Line(Left, Y(y), Right, Y(y), "grid"), Label($"{y:0.####}", Left - 8, Y(y) + 4, "end"));
        foreach (double x in Ticks(_xMax, 10))
            Svg.Add(Label($"{x:0.####} {xUnit}", X(x), Bottom + 18, "middle"));
        Svg.Add(Label(yUnit, Left - 8, 12, "end"));
    }

    public XElement Svg { get; }

    /// <summary>The least of 1, 2 and 5 times a power of ten that reaches <paramref name="value"/>.</summary>
    public static double RoundStep(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return power * Array.Find([1, 2, 5, 10], multiple => multiple * power >= value);
    }

    /// <summary>Bars from zero, cut off at the top of the chart.</summary>
    public void Bars(IEnumerable<(double From, double To, double Value)> bars, string style) =>
        AddBars(bars.Select(bar => (bar.From, bar.To, Y(bar.Value), Bottom)), style);

    /// <summary>Marks in a band above the chart.</summary>
    public void Flags(IEnumerable<(double From, double To)> spans, string style) =>
        AddBars(spans.Select(span => (span.From, span.To, Top - 12, Top - 4)), style);

    public void HorizontalRule(double y, string label) =>
        Svg.Add(Line(Left, Y(y), Right, Y(y), "rule"), Label(label, Right - 4, Y(y) - 6, "end", "note"));

    /// <summary>Rules that may lie close together take different rows for their labels.</summary>
    public void VerticalRule(double x, string label, int row) =>
        Svg.Add(Line(X(x), Top - 14, X(x), Bottom, "rule"), Label(label, X(x) + 5, Top - 4 + (15 * row), "start", "note"));

    private static IEnumerable<double> Ticks(double max, int most)
    {
        double step = RoundStep(max / most);
        return Enumerable.Range(0, (int)(max / step) + 1).Select(tick => tick * step);
    }

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] attributes) =>
        attributes.Select(attribute =>
            new XAttribute(attribute.Name, attribute.Value is double number ? Math.Round(number, 1) : attribute.Value));

    private static XElement Line(double x1, double y1, double x2, double y2, string style) =>
        new("line", Attributes(("x1", x1), ("y1", y1), ("x2", x2), ("y2", y2), ("class", style)));

    private static XElement Label(string text, double x, double y, string anchor, string style = "axis") =>
        new("text", Attributes(("x", x), ("y", y), ("text-anchor", anchor), ("class", style)), text);

    private void AddBars(IEnumerable<(double From, double To, double Top, double Bottom)> bars, string style)
    {
        string outline = string.Concat(bars.Select(bar => $"M{X(bar.From):0.#} {bar.Bottom}V{bar.Top:0.#}H{X(bar.To):0.#}V{bar.Bottom}Z"));
        Svg.Add(new XElement("path", Attributes(("d", outline), ("class", style))));
    }

    private double X(double x) => double.Lerp(Left, Right, Math.Min(1, x / _xMax));

    private double Y(double y) => double.Lerp(Bottom, Top, Math.Min(1, y / _yMax));
}
