using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>The pixels of a PNG or a TIFF: each sample as its difference from a neighbour, through zlib.</summary>
internal static class DeflatedRows
{
    private const byte FromAbove = 2;

    // Higher levels take several times as long on photographs, for a few per cent.
    private static readonly ZLibCompressionOptions Quick = new() { CompressionLevel = 2 };

    /// <summary>Each row names its filter, and has its bytes less those above, with the high byte of a sample first.</summary>
    public static byte[] ForPng(Frame picture)
    {
        byte[] above = new byte[RowBytes(picture.Format)], differences = [FromAbove, .. above];
        return Deflate(picture, 0, picture.Format.Height, row =>
        {
            Span<ushort> samples = picture.Format.BitDepth > 8 ? MemoryMarshal.Cast<byte, ushort>(row.AsSpan()) : [];
            BinaryPrimitives.ReverseEndianness(samples, samples);
            Subtract<byte>(row, above, differences.AsSpan(1));
            row.CopyTo(above, 0);
            return differences;
        });
    }

    /// <summary>A strip of rows, in which each little-endian sample is less the one to its left.</summary>
    public static byte[] ForTiff(Frame picture, int top, int rows)
    {
        byte[] differences = new byte[RowBytes(picture.Format)];
        int pixel = picture.Format.PlaneCount * picture.Format.BytesPerSample;
        return Deflate(picture, top, Math.Min(picture.Format.Height, top + rows), row =>
        {
            row.AsSpan(0, pixel).CopyTo(differences);
            if (picture.Format.BitDepth > 8)
                Subtract<ushort>(row.AsSpan(pixel), row, differences.AsSpan(pixel));
            else
                Subtract<byte>(row.AsSpan(pixel), row, differences.AsSpan(pixel));
            return differences;
        });
    }

    public static int RowBytes(FrameFormat format) => format.Width * format.PlaneCount * format.BytesPerSample;

    private static byte[] Deflate(Frame picture, int top, int bottom, Func<byte[], byte[]> predict)
    {
        (byte[] row, int[] channels) = (new byte[RowBytes(picture.Format)], Interleaving.Natural(picture.Format));
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, Quick))
        {
            for (int y = top; y < bottom; y++)
            {
                Interleaving.Pack(picture, y, channels, row);
                packer.Write(predict(row));
            }
        }

        return packed.ToArray();
    }

    private static void Subtract<T>(Span<byte> samples, Span<byte> predictions, Span<byte> differences) where T : unmanaged, INumber<T>
    {
        Span<T> from = MemoryMarshal.Cast<byte, T>(samples), less = MemoryMarshal.Cast<byte, T>(predictions);
        Span<T> result = MemoryMarshal.Cast<byte, T>(differences);
        int x = 0;
        for (; x + Vector<T>.Count <= from.Length; x += Vector<T>.Count)
            (new Vector<T>(from[x..]) - new Vector<T>(less[x..])).CopyTo(result[x..]);
        for (; x < from.Length; x++)
            result[x] = from[x] - less[x];
    }
}
