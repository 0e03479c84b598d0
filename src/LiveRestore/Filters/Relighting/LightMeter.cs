using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>What a frame shows of its light. Brightness runs from 0 to 1.</summary>
/// <param name="Highlights">Red, green and blue in the brightest parts, but for a few lamps and glints.</param>
/// <param name="Cast">The log of the lamp's red, green and blue, less their mean.</param>
/// <param name="Change">The mean absolute change of brightness since the last reading.</param>
internal readonly record struct LightReading(Vector3 Highlights, Vector3 Cast, float Change)
{
    /// <summary>The picture is black, and says nothing of the light.</summary>
    public bool IsBlank => LightMeter.Greatest(Highlights) < 0.02f;
}

/// <summary>
/// Reads the light from a grid of small means. The lamp's colour is a blend of shades of grey (Finlayson and Trezzi, with p = 6) and
/// the white patch (Land).
/// </summary>
internal sealed class LightMeter(FrameFormat format, RelightWeights weights)
{
    private const int Columns = 64, Rows = 48, Side = 4, Bins = 512;

    // Keeps the log of an empty channel finite, and the colour of a nearly black picture neutral.
    private const float Veil = 0.01f;

    // A picture that lacks this much, as a natural logarithm, gets half of it; one that lacks less is taken to be well lit.
    private const float FairExposure = 0.3f;

    private readonly ColorTransform _colors = new(format);
    private readonly float[] _brightness = new float[Columns * Rows];
    private readonly int[] _counts = new int[3 * Bins];

    [MethodImpl(Kernel.Hot)]
    public LightReading Read(Frame frame)
    {
        Array.Clear(_counts);
        (Vector3 sixths, float change) = (default, 0);
        for (int i = 0; i < _brightness.Length; i++)
        {
            (int column, int row) = (i % Columns, i / Columns);
            float first = MeanAt(frame[0], column, row);
            Vector3 levels =
                format.ColorPlaneCount == 1 ? new(first) : new(first, MeanAt(frame[1], column, row), MeanAt(frame[2], column, row));
            Vector3 color = Vector3.Clamp(Vector3.Transform(levels - _colors.Black, _colors.ToRgb), Vector3.Zero, Vector3.One);
            Vector3 cube = color * color * color;
            float brightness = Vector3.Dot(color, _colors.Luminance);
            sixths += cube * cube;
            (change, _brightness[i]) = (change + Math.Abs(brightness - _brightness[i]), brightness);
            for (int channel = 0; channel < 3; channel++)
                _counts[(channel * Bins) + (int)(color[channel] * (Bins - 1))]++;
        }

        var highlights = new Vector3(Highlight(0), Highlight(1), Highlight(2));
        Vector3 shades = Vector3.Exp(Vector3.Log((sixths / _brightness.Length) + new Vector3(1e-30f)) / 6);
        Vector3 cast = (weights.Shades * Hue(shades)) + (weights.WhitePatch * Hue(highlights));
        cast -= new Vector3(-0.5f, 1, -0.5f) * cast.Y * Math.Max(0, 1 - weights.Tint);
        return new LightReading(highlights, cast, change / _brightness.Length);
    }

    /// <summary>The log gains on red, green and blue that correct a reading. Small faults may be the scene's own, and stay.</summary>
    public Vector3 Correction(LightReading light, RelightStage settings)
    {
        float Exposure(Vector3 balance) =>
            Math.Max(0, MathF.Log((float)settings.Target / 255 / Math.Max(Veil, Greatest(light.Highlights * Vector3.Exp(balance)))));

        float darkness = Belief(Exposure(Vector3.Zero), FairExposure);
        float belief = Belief(light.Cast.Length(), float.Lerp(weights.SceneCast, weights.DarkSceneCast, darkness));
        Vector3 balance = -light.Cast * belief * (1 - (float)settings.KeepCast);
        balance -= new Vector3(Vector3.Dot(balance, _colors.Luminance));
        return balance + new Vector3(Math.Min(Exposure(balance) * darkness, MathF.Log((float)settings.MaxGain)));
    }

    public static float Greatest(Vector3 color) => Math.Max(color.X, Math.Max(color.Y, color.Z));

    // Rises from 0 to 1, and is a half where the fault is as large as the scene's own.
    private static float Belief(float fault, float usual) => 1 - (1 / (1 + MathF.Pow(fault / usual, 6)));

    private static Vector3 Hue(Vector3 color)
    {
        Vector3 logs = Vector3.Log(color + new Vector3(Veil));
        return logs - new Vector3(Vector3.Sum(logs) / 3);
    }

    [MethodImpl(Kernel.Inline)]
    private static float MeanAt(in Plane plane, int column, int row)
    {
        (int width, int height) = (Math.Min(Side, plane.Width), Math.Min(Side, plane.Height));
        int left = Math.Clamp((((2 * column) + 1) * plane.Width / (2 * Columns)) - (Side / 2), 0, plane.Width - width);
        int top = Math.Clamp((((2 * row) + 1) * plane.Height / (2 * Rows)) - (Side / 2), 0, plane.Height - height);
        Lanes128 sums = Lanes128.Zero;
        for (int y = top; y < top + height; y++)
        {
            sums += width < Side ? Lanes128.All<float>(plane[0, y])
                : plane.BitDepth > 8 ? Lanes128.LoadAsFloats(plane.PaddedRow<ushort>(y), left)
                : Lanes128.LoadAsFloats(plane.PaddedRow<byte>(y), left);
        }

        return sums.Sum() / (Side * height * plane.LevelSize);
    }

    private float Highlight(int channel)
    {
        float above = Math.Min(weights.AboveHighlights, 0.5f) * _brightness.Length;
        int bin = Bins - 1;
        for (; _counts[(channel * Bins) + bin] < above; bin--)
            above -= _counts[(channel * Bins) + bin];
        return (bin + 1 - (above / _counts[(channel * Bins) + bin])) / (Bins - 1);
    }
}
