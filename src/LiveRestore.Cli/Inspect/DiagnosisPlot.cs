using LiveRestore.Cli.Chains;
using LiveRestore.Frames;
using LiveRestore.Presets;
using ScottPlot;
using SkiaSharp;

namespace LiveRestore.Cli.Inspect;

/// <summary>The histogram with its fits, beside the spectrum with its peaks.</summary>
internal static class DiagnosisPlot
{
    private const int PanelWidth = 700, Height = 560;

    private static readonly string[] SansSerifs = ["Segoe UI", "Helvetica", "DejaVu Sans", "Liberation Sans", "Noto Sans"];
    private static readonly Color BarColor = Color.FromHex("#9ec1ea"), MarkColor = Color.FromHex("#ff4d4d");
    private static readonly Color[] CurveColors = Color.FromHex(["#c2410c", "#0f766e", "#7c3aed", "#a16207", "#be185d"]);

    public static void CheckKind(string path)
    {
        if (!Is(path, ".png") && !Is(path, ".svg"))
            throw new UsageException($"Cannot tell what kind of picture '{path}' is to be. End its name in .png or .svg.");
    }

    public static void Save(Diagnosis diagnosis, string path)
    {
        try
        {
            // ScottPlot's own choice can be any font at all.
            Fonts.Default = SansSerifs.Intersect(SKFontManager.Default.FontFamilies).FirstOrDefault() ?? Fonts.Default;
            using Plot histogram = Histogram(diagnosis.Charts), spectrum = Spectrum(diagnosis.Charts, diagnosis.Format);
            SideFiles.Write(path, file => Encode(file, Is(path, ".svg"), [histogram, spectrum]));
        }
        catch (Exception failure) when (failure.GetBaseException() is DllNotFoundException)
        {
            throw new LiveRestoreException($"Cannot draw '{path}': the drawing library is missing. Install LiveRestore again.", failure);
        }
    }

    private static bool Is(string path, string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private static void Encode(Stream file, bool asSvg, Plot[] panels)
    {
        var size = new SKImageInfo(panels.Length * PanelWidth, Height);
        if (asSvg)
        {
            // Skia calls back into the stream from native code, where a full disk could not be reported.
            using var svg = new MemoryStream();
            using (SKCanvas canvas = SKSvgCanvas.Create(size.Rect, svg))
                Draw(canvas);
            svg.WriteTo(file);
        }
        else
        {
            using SKSurface surface = SKSurface.Create(size);
            Draw(surface.Canvas);
            using SKImage image = surface.Snapshot();
            using SKData png = image.Encode();
            file.Write(png.AsSpan());
        }

        void Draw(SKCanvas canvas)
        {
            foreach ((int index, Plot panel) in panels.Index())
            {
                panel.RenderManager.ClearCanvasBeforeEachRender = false;
                panel.Render(canvas, new PixelRect(index * PanelWidth, (index + 1) * PanelWidth, Height, 0));
            }
        }
    }

    private static Plot Histogram(DiagnosisCharts charts)
    {
        var plot = new Plot();
        plot.XLabel("level");
        plot.YLabel("samples");
        if (charts.Region is not { } region)
        {
            plot.Title("No flat region was found: name one with --region");
            plot.Axes.SetLimits(0, byte.MaxValue, 0, 1);
            return plot;
        }

        plot.Title($"Histogram of region {region}");
        int[] counts = [.. charts.Counts];
        int first = Math.Max(0, Array.FindIndex(counts, count => count > 0) - 4);
        int last = Math.Min(counts.Length - 1, Array.FindLastIndex(counts, count => count > 0) + 4);
        int[] levels = [.. Enumerable.Range(first, last - first + 1)];
        plot.Add.Bars(Array.ConvertAll(levels, level =>
            new Bar { Position = level, Value = counts[level], Size = 1, FillColor = BarColor, LineWidth = 0 }));
        foreach (((string label, IReadOnlyList<double> expected), Color color) in charts.Fits.Zip(CurveColors))
        {
            var curve = plot.Add.ScatterLine(levels, Array.ConvertAll(levels, level => expected[level]), color);
            (curve.LineWidth, curve.LegendText) = (2, label);
        }

        plot.Legend.Alignment = Alignment.UpperRight;
        plot.Axes.SetLimits(first - 2, last + 2, 0, counts.Max() * 1.15);
        return plot;
    }

    private static Plot Spectrum(DiagnosisCharts charts, FrameFormat format)
    {
        var plot = new Plot();
        plot.Title(charts.Peaks.Count switch
        {
            0 => "Spectrum: no periodic peak",
            1 => "Spectrum: 1 peak, with its mirror image",
            var count => $"Spectrum: {count} peaks, with their mirror images",
        });
        plot.XLabel("cycles across");
        plot.YLabel("cycles down");
        (double left, double top) = (-(format.Width / 2) - 0.5, -(format.Height / 2) - 0.5);
        double[,] decibels = charts.Spectrum();
        double[] sorted = [.. decibels.Cast<double>().Order()];
        var map = plot.Add.Heatmap(decibels);
        map.Colormap = new ScottPlot.Colormaps.Viridis();
        map.ManualRange = new ScottPlot.Range(sorted[sorted.Length / 50], sorted[^(1 + (sorted.Length / 5000))] + 1);
        map.Rectangle = new CoordinateRect(left, left + format.Width, top, top + format.Height);
        map.FlipVertically = true;
        plot.Add.ColorBar(map).Label = "dB, against a wave of one level";
        foreach ((double down, double across) in charts.Peaks)
        {
            foreach (int sign in (int[])[1, -1])
                plot.Add.Marker(sign * across, sign * down, MarkerShape.OpenCircle, 13, MarkColor).MarkerLineWidth = 1.5f;
        }

        plot.HideGrid();
        plot.Axes.SetLimits(left, left + format.Width, top + format.Height, top);
        return plot;
    }
}
