using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>Measures the power of tiles of a picture in <see cref="PolarBins"/>, scaled so that white noise gives its variance.</summary>
internal interface ITileSpectra
{
    PolarBins Bins { get; }

    /// <summary>A spectrum for each of at most so many tiles, but for those that reach into a black border.</summary>
    /// <param name="frame">Its brightness is measured.</param>
    /// <param name="most">How many.</param>
    /// <param name="turn">Picks other tiles of a large picture.</param>
    float[][] Measure(Frame frame, int most, long turn);

    static ITileSpectra For(FrameFormat format, WorkerPool workers, VectorWidth width) =>
        width == VectorWidth.Bits128 ? new TileSpectra<Lanes128>(format, workers) : new TileSpectra<Lanes256>(format, workers);
}

internal sealed class TileSpectra<V> : ITileSpectra where V : struct, ILanes<V>
{
    // A large picture has wider blurs, which take larger tiles to see.
    private const int SmallSide = 64, LargeSide = 128, LargePicture = 700;

    // In levels above black.
    private const float BorderLevel = 4;

    private static readonly Lazy<PolarBins> SmallBins = new(() => new(SmallSide)), LargeBins = new(() => new(LargeSide));

    private readonly WorkerPool _workers;
    private readonly (int Left, int Top)[] _corners;
    private readonly Scratch[] _scratch;
    private readonly float[] _window;
    private readonly int[] _binOf;
    private readonly float _windowPower;

    public TileSpectra(FrameFormat format, WorkerPool workers)
    {
        (_workers, Bins) = (workers, (Math.Min(format.Width, format.Height) < LargePicture ? SmallBins : LargeBins).Value);
        int side = Bins.Side;
        _corners = [.. from top in Starts(format.Height) from left in Starts(format.Width) select (left, top)];
        _window = [.. Enumerable.Range(0, side).Select(i => MathF.Pow(float.SinPi((i + 0.5f) / side), 2))];
        _windowPower = MathF.Pow(_window.Sum(weight => weight * weight), 2);
        _scratch = workers.PerWorker(() => new Scratch(new(side, side, new WorkerPool(1))));
        SpectrumLayout layout = _scratch[0].Fft.Layout;
        _binOf = [.. from block in Enumerable.Range(0, layout.Blocks)
                     from down in layout.Down
                     from lane in Enumerable.Range(0, V.Count)
                     select Bins.BinOf(down, (block * V.Count) + lane)];

        IEnumerable<int> Starts(int length)
        {
            int step = side * 3 / 4, count = length < side ? 0 : 1 + ((length - side) / step);
            return Enumerable.Range(0, count).Select(i => (i * step) + ((length - side) % step / 2));
        }
    }

    public PolarBins Bins { get; }

    public float[][] Measure(Frame frame, int most, long turn)
    {
        // Steps of the golden ratio spread the tiles evenly, with no pattern that a row's length could fall in with.
        const double Golden = 0.6180339887;
        var spectra = new float[]?[Math.Min(most, _corners.Length)];
        _workers.For(spectra.Length, (tile, worker) =>
        {
            int corner = spectra.Length == _corners.Length ? tile : (int)(((turn % 4096 * most) + tile) * Golden % 1 * _corners.Length);
            spectra[tile] = Measure(frame, _corners[corner].Left, _corners[corner].Top, _scratch[worker]);
        });
        return [.. spectra.OfType<float[]>()];
    }

    [MethodImpl(Kernel.Hot)]
    private float[]? Measure(Frame frame, int left, int top, Scratch scratch)
    {
        (FloatPlane tile, int side) = (scratch.Tile, Bins.Side);
        for (int y = 0; y < side; y++)
            frame[frame.Format.MainPlane()].ReadPart<V>(left, top + y, tile.Row(y)[..side]);
        if (TouchesBorder(tile, frame.Format.BlackLevel(0) + BorderLevel))
            return null;

        Vectors<V> samples = tile.Samples;
        V sum = V.Zero;
        for (nint at = 0; at < tile.Samples.Length; at += V.Count)
            sum += samples[at];
        float mean = sum.Sum() / (side * side);
        float[] power = new float[Bins.All.Length];
        scratch.Fft.Forward((y, row, _) => Window(tile.Row(y), mean, _window[y], row), scratch.Spectrum, (block, bins, _) =>
        {
            Transforms.Bins.Power<V>(bins, scratch.Power);
            Collect(scratch.Power, _binOf.AsSpan(block * scratch.Power.Length, scratch.Power.Length), power);
        });
        for (int bin = 0; bin < power.Length; bin++)
            power[bin] /= _windowPower * Bins.All[bin].Count;
        return power;
    }

    // A border has a perfectly sharp edge, whatever the picture's blur.
    private static bool TouchesBorder(FloatPlane tile, float black)
    {
        (float top, float bottom, float left, float right, int last) = (0, 0, 0, 0, tile.Width - 1);
        for (int i = 0; i <= last; i++)
        {
            (top, bottom) = (Math.Max(top, tile.Row(0)[i]), Math.Max(bottom, tile.Row(last)[i]));
            (left, right) = (Math.Max(left, tile.Row(i)[0]), Math.Max(right, tile.Row(i)[last]));
        }

        return Math.Min(Math.Min(top, bottom), Math.Min(left, right)) < black;
    }

    [MethodImpl(Kernel.Hot)]
    private static void Collect(ReadOnlySpan<float> power, ReadOnlySpan<int> binOf, Span<float> sums)
    {
        for (int i = 0; i < power.Length; i++)
        {
            if (binOf[i] >= 0)
                sums[binOf[i]] += power[i];
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Window(Span<float> row, float mean, float weight, Span<float> result)
    {
        Vectors<V> from = row, to = result, window = _window.AsSpan();
        for (nint x = 0; x < _window.Length; x += V.Count)
            to[x] = (from[x] - V.All(mean)) * window[x] * weight;
    }

    private sealed record Scratch(RealFft<V> Fft)
    {
        public FloatPlane Tile { get; } = new(Fft.Width, Fft.Height);

        public Spectrum Spectrum { get; } = new(Fft.Layout);

        public float[] Power { get; } = new float[Fft.Height * V.Count];
    }
}
