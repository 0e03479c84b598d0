using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>Moves samples between the planes of a grey or RGB frame and rows of whole pixels, as picture codecs have them.</summary>
internal static class Interleaving
{
    /// <summary>Stands for a channel that no plane holds: written as opaque, and passed over when read.</summary>
    public const int Unused = -1;

    private const int Lanes = 16;

    /// <summary>The planes in their own order: grey, or red, green and blue, and then alpha.</summary>
    public static int[] Natural(FrameFormat format) => [.. Enumerable.Range(0, format.PlaneCount)];

    /// <summary>The order of OpenCV and of BMP, in which blue comes first.</summary>
    public static int[] BlueFirst(FrameFormat format) =>
        format.Model == ColorModel.Rgb ? [2, 1, 0, .. Natural(format)[3..]] : Natural(format);

    /// <summary>Packs one row. <paramref name="channels"/> names the plane of each of a pixel's samples.</summary>
    public static void Pack(Frame frame, int y, int[] channels, Span<byte> pixels)
    {
        if (frame.Format.BytesPerSample == 2)
            Pack(frame, y, 0, channels, MemoryMarshal.Cast<byte, ushort>(pixels), ushort.MaxValue);
        else
            Pack(frame, y, channels.Length >= 3 ? PackVectors(frame, y, channels, pixels) : 0, channels, pixels, byte.MaxValue);
    }

    /// <summary>Packs every row, each <paramref name="stride"/> bytes after the one before.</summary>
    public static void Pack(Frame frame, int[] channels, Span<byte> pixels, int stride)
    {
        for (int y = 0; y < frame.Format.Height; y++)
            Pack(frame, y, channels, pixels[(y * stride)..]);
    }

    public static void Unpack(ReadOnlySpan<byte> pixels, int[] channels, Frame frame, int y)
    {
        if (frame.Format.BytesPerSample == 2)
            Unpack(MemoryMarshal.Cast<byte, ushort>(pixels), channels, frame, y);
        else
            Unpack<byte>(pixels, channels, frame, y);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unpack<T>(ReadOnlySpan<T> pixels, int[] channels, Frame frame, int y) where T : unmanaged
    {
        for (int channel = 0; channel < channels.Length; channel++)
        {
            Span<T> row = channels[channel] == Unused ? [] : frame[channels[channel]].Row<T>(y);
            for (int x = 0, at = channel; x < row.Length; x++, at += channels.Length)
                row[x] = pixels[at];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack<T>(Frame frame, int y, int from, int[] channels, Span<T> pixels, T opaque) where T : unmanaged
    {
        for (int channel = 0, width = frame.Format.Width; channel < channels.Length; channel++)
        {
            ReadOnlySpan<T> row = channels[channel] == Unused ? [] : frame[channels[channel]].Row<T>(y);
            for (int x = from, at = (from * channels.Length) + channel; x < width; x++, at += channels.Length)
                pixels[at] = row.IsEmpty ? opaque : row[x];
        }
    }

    // Builds pixels of four bytes, and squeezes them to three if need be. Each store then spills over, so the row's end is left out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int PackVectors(Frame frame, int y, int[] channels, Span<byte> pixels)
    {
        ReadOnlySpan<byte> first = frame[channels[0]].Row<byte>(y), second = frame[channels[1]].Row<byte>(y);
        ReadOnlySpan<byte> third = frame[channels[2]].Row<byte>(y);
        ReadOnlySpan<byte> fourth = channels is [_, _, _, not Unused and var last] ? frame[last].Row<byte>(y) : [];
        Vector128<byte> kept = channels.Length == 4
            ? Vector128<byte>.Indices
            : Vector128.Create((byte)0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
        int x = 0;
        for (int step = 4 * channels.Length; x + Lanes + 2 <= first.Length; x += Lanes)
        {
            (Vector128<ushort> frontLow, Vector128<ushort> frontHigh) = Pairs(Vector128.Create(first[x..]), Vector128.Create(second[x..]));
            (Vector128<ushort> backLow, Vector128<ushort> backHigh) =
                Pairs(Vector128.Create(third[x..]), fourth.IsEmpty ? Vector128<byte>.AllBitsSet : Vector128.Create(fourth[x..]));
            Store(frontLow, backLow, kept, pixels[(x * channels.Length)..], step);
            Store(frontHigh, backHigh, kept, pixels[((x * channels.Length) + (2 * step))..], step);
        }

        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<ushort> Low, Vector128<ushort> High) Pairs(Vector128<byte> a, Vector128<byte> b) =>
        (Vector128.WidenLower(a) | (Vector128.WidenLower(b) << 8), Vector128.WidenUpper(a) | (Vector128.WidenUpper(b) << 8));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector128<ushort> front, Vector128<ushort> back, Vector128<byte> kept, Span<byte> pixels, int step)
    {
        Vector128.ShuffleNative((Vector128.WidenLower(front) | (Vector128.WidenLower(back) << 16)).AsByte(), kept).CopyTo(pixels);
        Vector128.ShuffleNative((Vector128.WidenUpper(front) | (Vector128.WidenUpper(back) << 16)).AsByte(), kept).CopyTo(pixels[step..]);
    }
}
