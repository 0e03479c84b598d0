using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// One thread's scratch for turning a frame's rows into the denoiser's words and back. Red, green and blue become brightness and two
/// colour differences, where nearly all the detail is in the first. Deep samples get the denoiser's correction added to them, so they
/// keep the bits that its words have no room for.
/// </summary>
internal sealed class RowCodec<V, W>(FrameFormat format) where V : struct, ILanes<V> where W : struct, IWords<W>
{
    // Orthogonal rows, each 1/√3 long.
    private static readonly float[][] FromRgb =
        [[1 / 3f, 1 / 3f, 1 / 3f], [0.4082483f, 0, -0.4082483f], [0.2357023f, -0.4714045f, 0.2357023f]];

    private readonly bool _isRgb = format.Model == ColorModel.Rgb, _isBytes = format.Model != ColorModel.Rgb && format.BitDepth == 8;
    private readonly float[] _levels = new float[Aligned.RoundUp(format.Width, 32)], _sums = new float[Aligned.RoundUp(format.Width, 32)];
    private readonly float[][] _rgb = [.. Enumerable.Range(0, 3).Select(_ => new float[Aligned.RoundUp(format.Width, 32)])];
    private readonly short[] _noisy = new short[Aligned.RoundUp(format.Width, 32)];

    /// <summary>A row for the caller to use.</summary>
    public short[] Spare { get; } = new short[Aligned.RoundUp(format.Width, 32)];

    [MethodImpl(Kernel.Hot)]
    public void Read(Frame source, int plane, int y, Span<short> words)
    {
        int width = source[plane].Width;
        if (_isBytes)
            FromBytes(source[plane].PaddedRow<byte>(y), words, width);
        else
            FromLevels(source, plane, y, MemoryMarshal.Cast<short, ushort>(words), width);
    }

    /// <summary>Moves a row of the source a share of the way to its result. For RGB, give a row's three results in order.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Write(Frame source, int plane, int y, Span<short> result, float share, Frame destination)
    {
        int width = source[plane].Width;
        if (_isBytes && share == 1)
        {
            ToBytes(result, destination[plane].PaddedRow<byte>(y), width);
            return;
        }

        Read(source, plane, y, _noisy);
        for (int to = _isRgb ? 0 : plane; to < (_isRgb ? 3 : plane + 1); to++)
        {
            float[] sums = _isRgb ? _rgb[to] : _levels;
            if (!_isRgb || plane == 0)
                source[to].ReadRow<V>(y, sums);
            AddCorrection(result, share * (_isRgb ? 3 * FromRgb[plane][to] : 1), sums, width);
            if (!_isRgb || plane == 2)
                destination[to].WriteRow<V>(y, sums);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void FromBytes(ReadOnlySpan<byte> bytes, Words<W> words, int width)
    {
        for (nint x = 0; x < width; x += W.Count)
            words[x] = W.LoadBytes(bytes, x) << 6;
    }

    [MethodImpl(Kernel.Hot)]
    private static void ToBytes(Words<W> words, Span<byte> bytes, int width)
    {
        for (nint x = 0; x < width; x += W.Count)
            W.StoreBytes(words[x] * (short)(32768 / WordPlanes.Level), bytes, x);
    }

    [MethodImpl(Kernel.Hot)]
    private void FromLevels(Frame source, int plane, int y, Span<ushort> words, int width)
    {
        Vectors<V> levels = _levels.AsSpan(), sums = _sums.AsSpan();
        Array.Fill(_sums, _isRgb && plane > 0 ? WordPlanes.Grey : 0);
        for (int from = _isRgb ? 0 : plane; from < (_isRgb ? 3 : plane + 1); from++)
        {
            source[from].ReadRow<V>(y, _levels);
            V weight = V.All(WordPlanes.Level * (_isRgb ? FromRgb[plane][from] : 1));
            for (nint x = 0; x < width; x += V.Count)
                sums[x] = V.MultiplyAdd(levels[x], weight, sums[x]);
        }

        for (nint x = 0; x < width; x += V.Count)
            V.Min(sums[x], V.All<float>(WordPlanes.White)).StoreRounded(words, x);
    }

    [MethodImpl(Kernel.Hot)]
    private void AddCorrection(Span<short> result, float weight, Span<float> row, int width)
    {
        ReadOnlySpan<ushort> before = MemoryMarshal.Cast<short, ushort>(_noisy), after = MemoryMarshal.Cast<short, ushort>(result);
        Vectors<V> levels = row;
        for (nint x = 0; x < width; x += V.Count)
            levels[x] = V.MultiplyAdd(V.LoadAsFloats(after, x) - V.LoadAsFloats(before, x), V.All(weight / WordPlanes.Level), levels[x]);
    }
}
