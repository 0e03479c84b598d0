using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Media.Video;

/// <summary>Arithmetic between a plane's rows and rows of floats. Both are padded to whole vectors, so no loop has a tail.</summary>
internal static class SampleRows
{
    private const int WidestVector = 64;

    /// <summary>A row of floats for so many samples, with a spare vector for reads that overshoot.</summary>
    public static float[] New(int width) => new float[((width / WidestVector) + 2) * WidestVector];

    /// <summary>Adds <paramref name="weight"/> times a plane's row to <paramref name="sums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Plane plane, int y, float weight, float[] sums)
    {
        Span<Vector<float>> rest = Vectors<float, float>(sums);
        if (plane.BytesPerSample == 2)
        {
            foreach (Vector<ushort> samples in Vectors<byte, ushort>(Row(plane, y)))
                Add(samples, weight, ref rest);
            return;
        }

        foreach (Vector<byte> samples in Vectors<byte, byte>(Row(plane, y)))
        {
            Add(Vector.WidenLower(samples), weight, ref rest);
            Add(Vector.WidenUpper(samples), weight, ref rest);
        }
    }

    /// <summary>Adds <paramref name="weight"/> times a row of the same length to <paramref name="sums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(float[] row, float weight, float[] sums)
    {
        Span<Vector<float>> from = Vectors<float, float>(row), to = Vectors<float, float>(sums);
        for (int i = 0; i < to.Length; i++)
            to[i] += from[i] * weight;
    }

    /// <summary>Rounds and clips <paramref name="row"/> into a plane's row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store(float[] row, Plane plane, int y)
    {
        Span<Vector<float>> rest = Vectors<float, float>(row);
        var most = new Vector<int>((1 << plane.BitDepth) - 1);
        if (plane.BytesPerSample == 2)
        {
            foreach (ref Vector<ushort> samples in Vectors<byte, ushort>(Row(plane, y)))
                samples = Rounded(ref rest, most);
            return;
        }

        foreach (ref Vector<byte> samples in Vectors<byte, byte>(Row(plane, y)))
            samples = Vector.Narrow(Rounded(ref rest, most), Rounded(ref rest, most));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Vector<ushort> samples, float weight, ref Span<Vector<float>> rest)
    {
        rest[0] += Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(samples))) * weight;
        rest[1] += Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(samples))) * weight;
        rest = rest[2..];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Rounded(ref Span<Vector<float>> rest, Vector<int> most)
    {
        Vector<int> low = Vector.ConvertToInt32Native(rest[0] + new Vector<float>(0.5f));
        Vector<int> high = Vector.ConvertToInt32Native(rest[1] + new Vector<float>(0.5f));
        rest = rest[2..];
        return Vector.AsVectorUInt16(Vector.Narrow(Vector.Clamp(low, Vector<int>.Zero, most), Vector.Clamp(high, Vector<int>.Zero, most)));
    }

    private static Span<byte> Row(Plane plane, int y) =>
        plane.Memory.Span.Slice(y * plane.Stride, ((plane.Width * plane.BytesPerSample) + WidestVector - 1) / WidestVector * WidestVector);

    private static Span<Vector<TTo>> Vectors<TFrom, TTo>(Span<TFrom> row) where TFrom : struct =>
        MemoryMarshal.Cast<TFrom, Vector<TTo>>(row);
}
