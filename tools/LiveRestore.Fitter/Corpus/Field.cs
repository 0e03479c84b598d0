using System.Numerics;
using LiveRestore.Frames;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Fitter.Corpus;

/// <summary>One plane of floats, in 8-bit levels.</summary>
internal sealed class Field(int width, int height)
{
    public int Width { get; } = width;

    public int Height { get; } = height;

    public float[] Samples { get; } = new float[width * height];

    public float Rms => MathF.Sqrt(Samples.Sum(sample => sample * sample) / Samples.Length);

    public ref float this[int x, int y] => ref Samples[(y * Width) + x];

    public static Field Of(int width, int height, Func<int, int, float> sample)
    {
        var field = new Field(width, height);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
                field[x, y] = sample(x, y);
        }

        return field;
    }

    /// <summary>The planes of an 8-bit frame.</summary>
    public static Field[] Of(Frame frame) => [.. Enumerable.Range(0, frame.Format.PlaneCount).Select(i =>
    {
        Plane plane = frame[i];
        return Of(plane.Width, plane.Height, (x, y) => plane.Row<byte>(y)[x]);
    })];

    /// <summary>Rounds and clips some planes into an 8-bit frame.</summary>
    public static Frame ToFrame(Field[] planes, FrameFormat format)
    {
        Frame frame = new FramePool().Rent(format);
        for (int i = 0; i < planes.Length; i++)
        {
            for (int y = 0; y < planes[i].Height; y++)
            {
                Span<byte> row = frame[i].Row<byte>(y);
                for (int x = 0; x < row.Length; x++)
                    row[x] = (byte)Math.Clamp(planes[i][x, y] + 0.5f, 0, 255);
            }
        }

        return frame;
    }

    /// <summary>own × this + share × other.</summary>
    public Field Mixed(float own, Field other, float share)
    {
        var sum = new Field(Width, Height);
        for (int i = 0; i < Samples.Length; i++)
            sum.Samples[i] = (own * Samples[i]) + (share * other.Samples[i]);
        return sum;
    }

    public Field Times(float factor) => Mixed(factor, this, 0);

    public Field Halved() => Of(Width / 2, Height / 2, (x, y) =>
        (this[2 * x, 2 * y] + this[(2 * x) + 1, 2 * y] + this[2 * x, (2 * y) + 1] + this[(2 * x) + 1, (2 * y) + 1]) / 4);

    /// <summary>Under a Gaussian, wrapping around.</summary>
    public Field Blurred(float sigma)
    {
        if (sigma < 0.25f)
            return this;
        int radius = (int)MathF.Ceiling(2.5f * sigma);
        float[] taps = [.. Enumerable.Range(-radius, (2 * radius) + 1).Select(i => MathF.Exp(-i * i / (2 * sigma * sigma)))];
        return Convolved(taps, 1).Convolved(taps, Width);
    }

    private Field Convolved(float[] taps, int step)
    {
        var result = new Field(Width, Height);
        float total = taps.Sum();
        for (int tap = 0, length = Samples.Length; tap < taps.Length; tap++)
        {
            int shift = ((((tap - (taps.Length / 2)) * step) % length) + length) % length;
            AddScaled(Samples.AsSpan(shift), taps[tap] / total, result.Samples);
            AddScaled(Samples.AsSpan(0, shift), taps[tap] / total, result.Samples.AsSpan(length - shift));
        }

        return result;
    }

    private static void AddScaled(ReadOnlySpan<float> from, float factor, Span<float> to)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= from.Length; i += Vector<float>.Count)
            (new Vector<float>(to[i..]) + (new Vector<float>(from[i..]) * factor)).CopyTo(to[i..]);
        for (; i < from.Length; i++)
            to[i] += from[i] * factor;
    }
}
