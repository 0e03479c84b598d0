using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// Finds the margin that minimises gᵀAg, where A = K/(|H|² + K) is the blurred picture's precision. After a transform along
/// the lines, that is one small Toeplitz system for each frequency. A strip of the lines near the two edges stands for the picture.
/// </summary>
internal sealed class SeamSolver<V> where V : struct, ILanes<V>
{
    // Keeps the systems well enough conditioned for single precision.
    private const float LeastPrecision = 1e-5f;

    private readonly FloatPlane _margin;
    private readonly int _known;
    private readonly WorkerPool _workers;
    private readonly RealFft<V> _stripFft;
    private readonly RealFft<V> _marginFft;
    private readonly Spectrum _transfer;
    private readonly Spectrum _strip;
    private readonly Spectrum _correction;
    private readonly PenaltyBlocks<V> _penalties;
    private readonly FloatPlane _scratch;

    public SeamSolver(Blur blur, FloatPlane margin, int known, int height, WorkerPool workers)
    {
        (_margin, _known, _workers) = (margin, known, workers);
        (_stripFft, _marginFft) = (new(margin.Width, height, workers), new(margin.Width, margin.Height, workers));
        (_transfer, _strip, _correction) = (blur.Transfer(_stripFft), new(_stripFft.Layout), new(_marginFft.Layout));
        _penalties = new PenaltyBlocks<V>(_stripFft.Layout, workers);
        _scratch = new FloatPlane(Math.Max(margin.Width, (height + margin.Height) * ComplexLanes<V>.Size), workers.ThreadCount);
    }

    /// <summary>The strip's lines, the margin's among them.</summary>
    public int Height => _stripFft.Height;

    /// <summary>line ← a·line + b·other, over whole vectors of the shorter.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Mix(Span<float> line, float a, ReadOnlySpan<float> other, float b)
    {
        for (int x = 0; x < Math.Min(line.Length, other.Length); x += V.Count)
            ((V.Load<float>(line, x) * a) + (V.Load(other, x) * b)).Store(line, x);
    }

    /// <summary>
    /// The share of the Wiener filter's error that is still correlated across half the strip. It is too short unless that is tiny.
    /// </summary>
    public double Tail(Penalty noiseToSignal)
    {
        var energies = new (double Far, double All)[_stripFft.Layout.Blocks];
        _workers.For(energies.Length, (block, worker) => energies[block] = Tail(noiseToSignal, block, worker));
        return energies.Sum(energy => energy.Far) / energies.Sum(energy => energy.All);
    }

    public void Correct(RowWork readLine, Penalty noiseToSignal)
    {
        _stripFft.ForwardRows((i, line, worker) => ReadStrip(readLine, i, line, worker), _strip);
        _workers.For(_stripFft.Layout.Blocks, (block, worker) => Solve(noiseToSignal, block, worker));

        // The inverse divides by the number of lines, though nothing was transformed across them.
        _marginFft.InverseRows(_correction, (i, line, _) => Mix(_margin.Row(i), 1, line, -_margin.Height));
    }

    // The picture's first lines fade into its last, and the margin follows.
    private void ReadStrip(RowWork readLine, int i, Span<float> line, int worker)
    {
        int kept = Height - _margin.Height;
        if (i >= kept)
        {
            _margin.Row(i - kept).CopyTo(line);
            return;
        }

        float progress = kept == _known ? 0 : Math.Clamp((2 * (i + 0.5f) / kept) - 0.5f, 0, 1);
        float share = progress * progress * (3 - (2 * progress));
        readLine(share < 1 ? i : _known - kept + i, line, worker);
        if (share is > 0 and < 1)
        {
            readLine(_known - kept + i, _scratch.Row(worker), worker);
            Mix(line, 1 - share, _scratch.Row(worker), share);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Solve(Penalty penalty, int block, int worker)
    {
        Span<float> bins = _strip.Block(block), precision = _scratch.Row(worker)[..bins.Length], solution = _correction.Block(block);
        ReadOnlySpan<float> transfer = _transfer.Block(block), penalties = _penalties.Evaluate(penalty, block, worker);
        _stripFft.ForwardColumns(bins, worker);

        // The mean is no surprise, whatever it is.
        if (block == 0)
            bins[0] = 0;
        for (int at = 0; at < penalties.Length; at += V.Count)
        {
            V k = V.Load(penalties, at) + V.All(1e-12f);
            V a = (k / (ComplexLanes<V>.Load(transfer, 2 * at).Power() + k)) + V.All(LeastPrecision);
            new ComplexLanes<V>(a, V.Zero).Store(precision, 2 * at);
            (ComplexLanes<V>.Load(bins, 2 * at) * a).Store(bins, 2 * at);
        }

        _stripFft.InverseColumns(bins, worker);
        _stripFft.InverseColumns(precision, worker);
        Toeplitz.Solve<V>(precision, bins[^solution.Length..], solution, _scratch.Row(worker)[bins.Length..]);
    }

    [MethodImpl(Kernel.Hot)]
    private (double Far, double All) Tail(Penalty penalty, int block, int worker)
    {
        Span<float> errors = _strip.Block(block);
        ReadOnlySpan<float> transfer = _transfer.Block(block), penalties = _penalties.Evaluate(penalty, block, worker);
        for (int at = 0; at < penalties.Length; at += V.Count)
        {
            V divisor = ComplexLanes<V>.Load(transfer, 2 * at).Power() + V.Load(penalties, at) + V.All(1e-9f);
            new ComplexLanes<V>(V.All(1f) / divisor, V.Zero).Store(errors, 2 * at);
        }

        _stripFft.InverseColumns(errors, worker);
        V far = V.Zero, all = V.Zero;
        for (int line = 0; line < Height; line++)
        {
            V energy = ComplexLanes<V>.Load(errors, line * ComplexLanes<V>.Size).Power();
            (far, all) = (8 * Math.Min(line, Height - line) >= 3 * Height ? far + energy : far, all + energy);
        }

        return (far.Sum(), all.Sum());
    }
}
