using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// Over-relaxed ADMM on the split z = ∇f. One field v = z + d holds both z and the multiplier d, which is v cut to the
/// length λ/ρ. A frame starts from its own Wiener estimate, which is as near as the last frame's answer and leaves no ghost.
/// </summary>
internal sealed class TvDeblurrer<V>(BlurGrid<V> grid, TvDeblurStage settings) : PlaneDeblurrer<V>(grid, settings.Sigma)
    where V : struct, ILanes<V>
{
    private const float Relaxation = 1.7f;

    // λ is σ² over the scale of the scene's gradients, as under a Laplace prior, and the threshold is a part of that scale.
    private const double LambdaFactor = 1.7;

    // With next to no noise, the errors of the model itself still want some smoothing.
    private const double ModelVariance = 0.25;
    private const double ThresholdShare = 0.25;

    private readonly Spectrum _blurred = new(grid.Fft.Layout);
    private readonly FloatPlane _estimate = new(grid.Fft.Width + Aligned.Floats, grid.Fft.Height);
    private readonly FloatPlane _down = new(grid.Fft.Width, grid.Fft.Height), _across = new(grid.Fft.Width, grid.Fft.Height);
    private readonly FloatPlane _scratch = new(grid.Fft.Width + Aligned.Floats, grid.Workers.ThreadCount);
    private float _threshold;

    protected override void Deblur(Plane destination, Effort effort)
    {
        double gradientScale = 1 / Math.Sqrt(Model.Precision.At(0.5, 0.5));
        _threshold = (float)(ThresholdShare * gradientScale);
        double rho = (settings.Lambda ?? (LambdaFactor * (Model.NoiseVariance + ModelVariance) / gradientScale)) / _threshold;
        var coupling = new Penalty(Down: rho, Across: rho);

        Grid.Fft.Filter(Grid.ReadRow, Grid.Scratch, Start, Keep);
        for (int i = 0, count = effort.Iterations(settings.Iterations); i < count; i++)
        {
            bool isFirst = i == 0;
            Grid.Workers.For(_down.Height, (y, _) => UpdateField(y, isFirst));
            Grid.Fft.Filter(
                Divergence,
                Grid.Scratch,
                (block, bins, worker) => Solve(block, bins, Grid.Penalties.Evaluate(coupling, block, worker), (float)rho),
                i + 1 < count ? Keep : BlurGrid<V>.Writer(destination));
        }
    }

    private void Start(int block, Span<float> bins, int worker)
    {
        Observe(block, bins);
        bins.CopyTo(_blurred.Block(block));
        Gains.Apply<V, WienerGain>(default, bins, Grid.Transfer.Block(block), Grid.Penalties.Evaluate(Model.NoiseToSignal, block, worker));
    }

    private void Keep(int y, Span<float> row, int worker)
    {
        row[.._down.Width].CopyTo(_estimate.Row(y));
        _estimate.Row(y)[_down.Width] = row[0];
    }

    // d/v.
    [MethodImpl(Kernel.Inline)]
    private static V MultiplierShare(V down, V across, V threshold) =>
        threshold / V.Max(V.Sqrt(V.MultiplyAdd(down, down, V.MultiplyAdd(across, across, V.All(1e-20f)))), threshold);

    // v ← v + ω(∇f − z), or at first ∇f.
    [MethodImpl(Kernel.Hot)]
    private void UpdateField(int y, bool isFirst)
    {
        ReadOnlySpan<float> row = _estimate.Row(y), below = _estimate.Row((y + 1) % _down.Height);
        Span<float> downs = _down.Row(y), acrosses = _across.Row(y);
        V threshold = V.All(_threshold), ofField = V.All(isFirst ? 0f : 1f), ofGradient = V.All(isFirst ? 1 : Relaxation);
        for (int x = 0, width = _down.Width; x < width; x += V.Count)
        {
            V here = V.Load(row, x), down = V.Load<float>(downs, x), across = V.Load<float>(acrosses, x);
            V kept = (V.All(1 - Relaxation) + (MultiplierShare(down, across, threshold) * Relaxation)) * ofField;
            V.MultiplyAdd(down, kept, (V.Load(below, x) - here) * ofGradient).Store(downs, x);
            V.MultiplyAdd(across, kept, (V.Load(row, x + 1) - here) * ofGradient).Store(acrosses, x);
        }
    }

    // ∇ᵀ(z − d).
    [MethodImpl(Kernel.Hot)]
    private void Divergence(int y, Span<float> row, int worker)
    {
        (V threshold, V one, int width, int above) = (V.All(_threshold), V.All(1f), _down.Width, (y + _down.Height - 1) % _down.Height);
        ReadOnlySpan<float> downs = _down.Row(y), acrosses = _across.Row(y), downsAbove = _down.Row(above);
        ReadOnlySpan<float> acrossesAbove = _across.Row(above);
        Span<float> fromLeft = _scratch.Row(worker);
        for (int x = 0; x < width; x += V.Count)
        {
            V down = V.Load(downs, x), across = V.Load(acrosses, x), downAbove = V.Load(downsAbove, x);
            V share = one - (MultiplierShare(down, across, threshold) * 2);
            V shareAbove = one - (MultiplierShare(downAbove, V.Load(acrossesAbove, x), threshold) * 2);
            (across * share).Store(fromLeft, x + 1);
            ((downAbove * shareAbove) - ((down + across) * share)).Store(row, x);
        }

        fromLeft[0] = fromLeft[width];
        for (int x = 0; x < width; x += V.Count)
            (V.Load<float>(row, x) + V.Load<float>(fromLeft, x)).Store(row, x);
    }

    // F = (conj(H)·G + ρ·∇ᵀ(z − d))/(|H|² + ρ|∇|²).
    [MethodImpl(Kernel.Hot)]
    private void Solve(int block, Span<float> bins, ReadOnlySpan<float> penalties, float rho)
    {
        ReadOnlySpan<float> transfer = Grid.Transfer.Block(block), blurred = _blurred.Block(block);
        for (int at = 0; at < penalties.Length; at += V.Count)
        {
            ComplexLanes<V> blur = ComplexLanes<V>.Load(transfer, 2 * at);
            ComplexLanes<V> sum =
                ComplexLanes<V>.Load(blurred, 2 * at).TimesConjugate(blur) + (ComplexLanes<V>.Load(bins, 2 * at) * V.All(rho));
            (sum * (V.All(1f) / (blur.Power() + V.Load(penalties, at) + V.All(1e-12f)))).Store(bins, 2 * at);
        }
    }
}
