using System.Collections.Immutable;
using System.Globalization;
using System.Reflection;

namespace LiveRestore.Weights;

/// <summary>
/// Fitted numbers by name. The files beside this one hold them, a name and its numbers on each line, and the fitter in tools/
/// writes those files. A table never changes.
/// </summary>
internal sealed class WeightTable
{
    private static readonly Lazy<WeightTable> Embedded = new(ReadEmbedded);

    // Most runs need a few of the networks only, so a line is parsed when it is first asked for.
    private readonly ImmutableDictionary<string, Lazy<float[]>> _values;

    private WeightTable(ImmutableDictionary<string, Lazy<float[]>> values) => _values = values;

    public static WeightTable Empty { get; } = new([]);

    /// <summary>The weights that the library was built with.</summary>
    public static WeightTable Fitted => Embedded.Value;

    public IEnumerable<string> Names => _values.Keys.Order(StringComparer.Ordinal);

    public float this[string name] => Values(name)[0];

    public static WeightTable Parse(string text)
    {
        var values = ImmutableDictionary.CreateBuilder<string, Lazy<float[]>>();
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            ReadOnlyMemory<char> line = text.AsMemory(range).Trim();
            if (line.IsEmpty || line.Span[0] == '#')
                continue;
            int space = line.Span.IndexOf(' ');
            values[line[..space].ToString()] = new(() => ParseNumbers(line.Span[(space + 1)..]));
        }

        return new(values.ToImmutable());
    }

    public bool Contains(string name) => _values.ContainsKey(name);

    public ReadOnlySpan<float> Values(string name) => _values[name].Value;

    public WeightTable With(string name, params float[] values) => new(_values.SetItem(name, new(values)));

    /// <summary>This table, with another's weights in place of its own where both have them.</summary>
    public WeightTable With(WeightTable other) => new(_values.SetItems(other._values));

    private static float[] ParseNumbers(ReadOnlySpan<char> text)
    {
        float[] numbers = new float[text.Count(' ') + 1];
        int count = 0;
        foreach (Range range in text.Split(' '))
            numbers[count++] = float.Parse(text[range], CultureInfo.InvariantCulture);
        return numbers;
    }

    private static WeightTable ReadEmbedded()
    {
        Assembly assembly = typeof(WeightTable).Assembly;
        WeightTable table = Empty;
        foreach (string name in assembly.GetManifestResourceNames().Where(name => name.EndsWith(".weights", StringComparison.Ordinal)))
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            table = table.With(Parse(reader.ReadToEnd()));
        }

        return table;
    }
}
