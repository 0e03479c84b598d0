using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Takes 8-bit frames to 16 bits and back, so that some stages in a row round only once. There and back changes nothing.</summary>
internal static class Precision
{
    private const int StripRows = 32;

    public static StreamFormat Widened(StreamFormat stream) =>
        stream.Frame.BitDepth == 8 ? stream with { Frame = stream.Frame with { BitDepth = 16 }, IsWidened = true } : stream;

    /// <summary>The frame with 16 bits if it has 8, for the caller to dispose.</summary>
    public static Frame Widen(Frame frame, FilterHost host) => Convert(frame, Widened(frame.Stream), host);

    /// <summary>A widened frame dithered to 8 bits, or any other as it is, for the caller to dispose.</summary>
    public static Frame Narrow(Frame frame, FilterHost host) => frame.Stream.IsWidened
        ? Convert(frame, frame.Stream with { Frame = frame.Format with { BitDepth = 8 }, IsWidened = false }, host)
        : frame.Lease();

    private static Frame Convert(Frame frame, StreamFormat stream, FilterHost host)
    {
        if (stream == frame.Stream)
            return frame.Lease();
        Frame result = host.Pool.Rent(stream, frame.Stamp, frame.Facts);
        Action<Plane, Plane, float, int, int> convertRows = host.VectorWidth switch
        {
            VectorWidth.Bits512 => ConvertRows<Lanes512>,
            VectorWidth.Bits256 => ConvertRows<Lanes256>,
            _ => ConvertRows<Lanes128>,
        };
        for (int i = 0; i < stream.Frame.PlaneCount; i++)
        {
            (Plane from, Plane to, float factor) = (frame[i], result[i], FactorOf(stream.Frame, i));
            host.Workers.ForStrips(from.Height, StripRows, (top, bottom, _) => convertRows(from, to, factor, top, bottom));
        }

        return result;
    }

    // A full range ends at the largest value at every depth. Video's black and white, and neutral chroma, are shifted.
    private static float FactorOf(FrameFormat format, int plane) =>
        plane == format.ColorPlaneCount || (format.FullRange && !format.IsChroma(plane)) ? 257 : 256;

    [MethodImpl(Kernel.Hot)]
    private static void ConvertRows<V>(Plane from, Plane to, float factor, int top, int bottom) where V : struct, ILanes<V>
    {
        V gain = V.All(from.BitDepth == 8 ? factor : 1 / factor);
        for (int y = top; y < bottom; y++)
        {
            if (from.BitDepth == 8)
            {
                ReadOnlySpan<byte> bytes = from.PaddedRow<byte>(y);
                Span<ushort> words = to.PaddedRow<ushort>(y);
                for (nint x = 0; x < from.Width; x += V.Count)
                    (V.LoadAsFloats(bytes, x) * gain).StoreRounded(words, x);
            }
            else
            {
                ReadOnlySpan<ushort> words = from.PaddedRow<ushort>(y);
                ReadOnlySpan<float> dither = Dither.Row(y);
                Span<byte> bytes = to.PaddedRow<byte>(y);
                for (nint x = 0; x < from.Width; x += V.Count)
                    ((V.LoadAsFloats(words, x) * gain) + Dither.At<V>(dither, x)).StoreRounded(bytes, x);
            }
        }
    }
}
