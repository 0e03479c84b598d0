using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LiveRestore.Frames;

namespace LiveRestore.Media.Cameras;

/// <summary>Moves a driver's uncompressed pictures into planar frames, sample for sample.</summary>
internal static class RawPictures
{
    /// <summary>The frames that a mode unpacks to; null for one that has to be decoded or converted.</summary>
    public static FrameFormat? FormatOf(CameraMode mode) => (mode.PixelFormat, mode.Width % 2, mode.Height % 2) switch
    {
        (FourCc.Yuyv or FourCc.Uyvy, 0, _) => new FrameFormat(mode.Width, mode.Height, ColorModel.Yuv) { ChromaShiftX = 1 },
        (FourCc.Yu12 or FourCc.Nv12, 0, 0) => FrameFormat.Yuv420(mode.Width, mode.Height),
        (FourCc.Grey, _, _) => new FrameFormat(mode.Width, mode.Height, ColorModel.Gray),
        _ => null,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(string pixelFormat, ReadOnlySpan<byte> picture, Frame frame)
    {
        (int width, int height) = (frame.Format.Width, frame.Format.Height);
        if (pixelFormat is FourCc.Yuyv or FourCc.Uyvy)
        {
            Span<byte> chroma = stackalloc byte[width];
            for (int y = 0; y < height; y++)
            {
                Span<byte> luma = frame[0].Row<byte>(y);
                bool lumaFirst = pixelFormat == FourCc.Yuyv;
                Split(picture.Slice(2 * width * y, 2 * width), lumaFirst ? luma : chroma, lumaFirst ? chroma : luma);
                Split(chroma, frame[1].Row<byte>(y), frame[2].Row<byte>(y));
            }

            return;
        }

        for (int i = 0; i < (pixelFormat == FourCc.Yu12 ? 3 : 1); i++)
        {
            Plane plane = frame[i];
            for (int y = 0; y < plane.Height; y++, picture = picture[plane.Width..])
                picture[..plane.Width].CopyTo(plane.Row<byte>(y));
        }

        if (pixelFormat == FourCc.Nv12)
        {
            for (int y = 0; y < height / 2; y++)
                Split(picture.Slice(width * y, width), frame[1].Row<byte>(y), frame[2].Row<byte>(y));
        }
    }

    // Memory, not arithmetic, bounds this loop, so one portable width serves.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Split(ReadOnlySpan<byte> pairs, Span<byte> first, Span<byte> second)
    {
        const int Count = 16;
        int x = 0;
        for (; x + Count <= first.Length; x += Count)
        {
            Vector128<ushort> low = Vector128.Create(pairs[(2 * x)..]).AsUInt16();
            Vector128<ushort> high = Vector128.Create(pairs[((2 * x) + Count)..]).AsUInt16();
            Vector128.Narrow(low, high).CopyTo(first[x..]);
            Vector128.Narrow(low >>> 8, high >>> 8).CopyTo(second[x..]);
        }

        for (; x < first.Length; x++)
            (first[x], second[x]) = (pairs[2 * x], pairs[(2 * x) + 1]);
    }
}
