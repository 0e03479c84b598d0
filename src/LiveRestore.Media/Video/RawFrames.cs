using System.Buffers;
using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>Frames as FFmpeg and Y4M lay them out: plane after plane, rows unpadded, and green, blue, red for RGB.</summary>
internal static class RawFrames
{
    private const int ChunkBytes = 1 << 18;

    public static long SizeOf(FrameFormat format)
    {
        long samples = 0;
        for (int i = 0; i < format.PlaneCount; i++)
            samples += (long)format.PlaneWidth(i) * format.PlaneHeight(i);
        return samples * format.BytesPerSample;
    }

    /// <summary>The next frame, for the caller to dispose. Null if the stream ends before it is whole.</summary>
    public static Frame? Read(Stream stream, FramePool pool, FrameFormat format, FrameStamp stamp)
    {
        using Frame frame = pool.Rent(format, stamp);
        for (int i = 0; i < format.PlaneCount; i++)
        {
            Plane plane = frame[StoredPlane(format, i)];
            int rowBytes = plane.Width * plane.BytesPerSample;
            Span<byte> packed = plane.Memory.Span[..(rowBytes * plane.Height)];
            if (stream.ReadAtLeast(packed, packed.Length, throwOnEndOfStream: false) < packed.Length)
                return null;

            // Spreading the rows from the last upwards needs no second buffer.
            for (int y = plane.Height - 1; y > 0 && rowBytes != plane.Stride; y--)
                packed.Slice(y * rowBytes, rowBytes).CopyTo(plane.Row<byte>(y));
        }

        return frame.Lease();
    }

    public static void Write(Stream stream, Frame frame, bool withAlpha = true)
    {
        for (int i = 0; i < (withAlpha ? frame.Format.PlaneCount : frame.Format.ColorPlaneCount); i++)
        {
            Plane plane = frame[StoredPlane(frame.Format, i)];
            if (plane.Width * plane.BytesPerSample == plane.Stride)
                stream.Write(plane.Memory.Span);
            else
                WriteWithoutPadding(stream, plane);
        }
    }

    private static int StoredPlane(FrameFormat format, int position) =>
        format.Model == ColorModel.Rgb && position < 3 ? (position + 1) % 3 : position;

    private static void WriteWithoutPadding(Stream stream, Plane plane)
    {
        byte[] chunk = ArrayPool<byte>.Shared.Rent(ChunkBytes);
        int rowBytes = plane.Width * plane.BytesPerSample;
        for (int y = 0; y < plane.Height;)
        {
            int filled = 0;
            for (; y < plane.Height && filled + rowBytes <= chunk.Length; y++, filled += rowBytes)
                plane.Row<byte>(y).CopyTo(chunk.AsSpan(filled));
            stream.Write(chunk, 0, filled);
        }

        ArrayPool<byte>.Shared.Return(chunk);
    }
}
