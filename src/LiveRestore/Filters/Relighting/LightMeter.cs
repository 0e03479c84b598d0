using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>What a frame shows of its light, from 0 at black to 1 at white.</summary>
/// <param name="Highlights">Red, green and blue in the brightest parts, without titles, small lamps and glints.</param>
/// <param name="Cast">The log of the lamp's red, green and blue, less their mean.</param>
/// <param name="Median">The median brightness.</param>
/// <param name="Bulk">The brightness that all but an eighth of the picture is below.</param>
/// <param name="Lamps">The brightness of the highlights, with titles and lamps.</param>
internal readonly record struct LightReading(Vector3 Highlights, Vector3 Cast, float Median, float Bulk, float Lamps)
{
    /// <summary>The picture is black, and says nothing of the light.</summary>
    public bool IsBlank => LightMeter.Greatest(Highlights) < 0.02f;
}

/// <summary>
/// Reads the light of a frame. The lamp's colour is a blend of shades of grey (Finlayson and Trezzi, with p = 6) and the white patch
/// (Land).
/// </summary>
internal sealed class LightMeter(StreamFormat stream, RelightWeights weights)
{
    /// <summary>Keeps the log of an empty channel finite, and the colour of a nearly black picture neutral.</summary>
    public const float Veil = 0.01f;

    private const int Bins = 512;

    // The shares of the picture that are brighter than its bulk, and than its highlights.
    private const float AboveBulk = 0.125f, AboveHighlights = 0.0025f;

    // A stroke of a title is this bright, so many times brighter than the bulk, and leaves part of its cell below a share of that.
    private const float LeastInk = 0.55f, InkOverBulk = 2.2f, BesideInk = 0.6f;

    private readonly LightGrid _grid = new(stream);
    private readonly Vector3 _luminance = new ColorTransform(stream.Frame).Luminance;
    private readonly int[] _brightness = new int[Bins], _red = new int[Bins], _green = new int[Bins], _blue = new int[Bins];

    [MethodImpl(Kernel.Hot)]
    public LightReading Read(Frame frame)
    {
        ReadOnlySpan<LightCell> cells = _grid.Read(frame);
        Array.Clear(_brightness);
        foreach (ref readonly LightCell cell in cells)
            _brightness[BinOf(Vector3.Dot(cell.Color, _luminance))]++;
        (float median, float bulk) = (Exceeded(_brightness, 0.5f), Exceeded(_brightness, AboveBulk));

        // On an even ground there is no scene behind the strokes: they are the picture.
        bool hasScene = bulk > (1.1f * median) + (1.5f / Bins);
        (Vector3 highlights, Vector3 shades) = ReadColors(cells, hasScene ? Math.Max(LeastInk, InkOverBulk * bulk) : float.MaxValue);
        Vector3 cast = (weights.Shades * Hue(shades)) + (weights.WhitePatch * Hue(highlights));
        cast -= new Vector3(-0.5f, 1, -0.5f) * cast.Y * Math.Max(0, 1 - weights.Tint);
        return new LightReading(highlights, cast, median, bulk, hasScene ? Exceeded(_brightness, AboveHighlights) : 0);
    }

    public static float Greatest(Vector3 color) => Math.Max(color.X, Math.Max(color.Y, color.Z));

    [MethodImpl(Kernel.Inline)]
    private static int BinOf(float level) => float.ConvertToIntegerNative<int>(level * (Bins - 1));

    private static Vector3 Hue(Vector3 color)
    {
        Vector3 logs = Vector3.Log(color + new Vector3(Veil));
        return logs - new Vector3(Vector3.Sum(logs) / 3);
    }

    // The level that a share of the cells exceed.
    private static float Exceeded(int[] histogram, float share)
    {
        float above = share * LightGrid.Count;
        int bin = Bins - 1;
        for (; bin > 0 && histogram[bin] < above; bin--)
            above -= histogram[bin];
        return (bin + 1 - Math.Min(1, above / Math.Max(1, histogram[bin]))) / (Bins - 1);
    }

    [MethodImpl(Kernel.Hot)]
    private (Vector3 Highlights, Vector3 ShadesOfGrey) ReadColors(ReadOnlySpan<LightCell> cells, float ink)
    {
        Array.Clear(_red);
        Array.Clear(_green);
        Array.Clear(_blue);
        var sixths = new Vector3(1e-26f);
        foreach ((Vector3 color, float darkest, float brightest) in cells)
        {
            if (brightest > ink && darkest < BesideInk * brightest)
                continue;
            Vector3 cube = color * color * color;
            sixths += cube * cube;
            _red[BinOf(color.X)]++;
            _green[BinOf(color.Y)]++;
            _blue[BinOf(color.Z)]++;
        }

        return (new(Exceeded(_red, AboveHighlights), Exceeded(_green, AboveHighlights), Exceeded(_blue, AboveHighlights)),
            Vector3.Exp(Vector3.Log(sixths / cells.Length) / 6));
    }
}
