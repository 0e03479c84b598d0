using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Analysis;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Transforms;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>The planes of one pass.</summary>
/// <param name="Input">What is corrected.</param>
/// <param name="Output">The result.</param>
/// <param name="Prediction">What the input is averaged with; null when it is shrunk.</param>
/// <param name="Guide">The result at half the size.</param>
/// <param name="Pilot">A plane whose coefficients tell where the detail is.</param>
/// <param name="State">Takes the new state of the cells, unless the input is shrunk.</param>
internal readonly record struct PassPlanes(
    MarginPlane<short> Input, MarginPlane<short> Output, MarginPlane<short>? Prediction = null, MarginPlane<short>? Guide = null,
    MarginPlane<short>? Pilot = null, CellState? State = null);

/// <summary>A plane of cells as a network's input: its logarithm if it holds a variance, less an offset.</summary>
internal readonly record struct CellInput(MarginPlane<short> Cells, bool IsVariance, short Offset);

/// <summary>What made a pass's input. The value is one of the network's inputs.</summary>
internal enum InputOrigin
{
    /// <summary>A blend, or a prediction that followed no motion.</summary>
    Approximate = -1,
    ForwardFilter = 0,
    Smoother = 1,
}

/// <summary>What the tiles of one layer share during one pass over it. It is prepared anew for each.</summary>
internal sealed class Pass(Layer layer, BlockPlan plan)
{
    // Both limits lie beyond the tails of a camera's noise. A prediction's own errors add to those, and an encoder's in clean footage.
    private const float ShrinkLimitInSigmas = 5, ShrinkLimitInLevels = 1, ChangeInSigmas = 8.5f, ChangeInLevels = 8;

    // A history whose blocks always lay in the same place would come to show their edges.
    private static readonly (int X, int Y)[] Shifts = [(0, 0), (4, 4), (2, 6), (6, 2)];

    private readonly List<CellInput> _cells = [];

    public Layer Layer { get; } = layer;

    public BlockPlan Plan { get; } = plan;

    public Whitener Whitener { get; } = new(plan.Gains.Bands);

    /// <summary>The number of the frame.</summary>
    public long Frame { get; private set; }

    public NoiseModel Noise { get; private set; } = new();

    public PassPlanes Planes { get; private set; }

    /// <summary>The regions that need no blocks.</summary>
    public RestingRegions? Resting { get; private set; }

    /// <summary>Their prediction, in a pass over time. It may be the output itself.</summary>
    public MarginPlane<short>? Unmoved { get; private set; }

    /// <summary>This frame's offset of all the grids.</summary>
    public (int X, int Y) Shift { get; private set; }

    /// <summary>The most that shrinking moves a sample, or the distance from its prediction that is a change. In 64ths.</summary>
    public short Limit { get; private set; }

    /// <summary>The inputs that all blocks share, and the first biases that follow from them.</summary>
    public float[] Context { get; } = new float[GainNetwork.ContextSize];

    public Splat[] Biases { get; } = new Splat[Network.Widest];

    /// <summary>A prediction's state comes first, and for the smoother the forward state next: the new state is made from those.</summary>
    public ReadOnlySpan<CellInput> Cells => CollectionsMarshal.AsSpan(_cells);

    /// <summary>Sees every vector of blocks.</summary>
    public IDenoiseObserver? Observer { get; init; }

    /// <summary>Averages a new frame with its prediction, into an estimate whose noise is known.</summary>
    public void PrepareToFilter(long frame, Observation observation, Prediction predicted, Estimate estimate)
    {
        PassPlanes planes = new(observation.Noisy, estimate.Mean, predicted.Mean, Pilot: IfPiloted(predicted.Mean), State: estimate.State);
        Prepare(frame, estimate, planes, predicted.IsAtRest ? InputOrigin.Approximate : InputOrigin.ForwardFilter);
        AddPrediction(predicted, estimate);
        _cells.Add(new(observation.FrameDifference, false, Octaves(estimate.Noise.LogFine)));
        if (Rests(estimate.Resting))
            RestingBlend.State(predicted.State, estimate.State);
    }

    /// <summary>Averages a forward estimate with the next frame's smoothed one, which is the same where that frame rests.</summary>
    public void PrepareToSmooth(long frame, Estimate estimate, Prediction predicted, Average smoothed, RestingRegions? resting)
    {
        PassPlanes planes = new(estimate.Mean, smoothed.Mean, predicted.Mean, Pilot: IfPiloted(predicted.Mean), State: smoothed.State);
        Prepare(frame, estimate, planes);
        AddPrediction(predicted, estimate, estimate.State);
        if (Rests(resting))
            RestingBlend.State(predicted.State, smoothed.State);
    }

    /// <summary>Shrinks the noise that is left in an average: the estimate's own, or a smoothed one.</summary>
    public void PrepareToShrink(
        long frame, Estimate estimate, Average average, MarginPlane<short> clean, MarginPlane<short>? guide, MarginPlane<short>? pilot)
    {
        Prepare(frame, estimate, new(average.Mean, clean, Guide: guide, Pilot: IfPiloted(pilot)),
            average != estimate ? InputOrigin.Smoother : estimate.IsBlended ? InputOrigin.Approximate : InputOrigin.ForwardFilter);
        AddState(average.State, estimate.State, estimate.Noise);
        _cells.Add(new(estimate.NoiseGain, false, 0));
    }

    /// <summary>Leaves the resting regions out of the prepared pass, and tells whether this layer has any.</summary>
    public bool Rests(RestingRegions? regions) => (Resting = Layer.CanRest ? regions : null) is not null;

    /// <summary>A single picture's cells have no history, so these take the place of their state.</summary>
    public void UseSurroundings(MarginPlane<short>[] surroundings)
    {
        for (int i = 0; i < surroundings.Length; i++)
            _cells[i] = new(surroundings[i], false, 0);
    }

    /// <summary>Completes the margins, once every tile is done.</summary>
    public void Finish()
    {
        Planes.Output.MirrorEnds(WordPlanes.Reach);
        foreach (MarginPlane<short> cells in Planes.State?.Planes ?? [])
            cells.Mirror(1);
        Observer?.Finished(this);
    }

    private static short Octaves(float log) => (short)(log * Fixed.Octave);

    private MarginPlane<short>? IfPiloted(MarginPlane<short>? pilot) => Plan.Gains.UsesPilot ? pilot : null;

    [MethodImpl(Kernel.Hot)]
    private void Prepare(long frame, Estimate estimate, in PassPlanes planes, InputOrigin origin = InputOrigin.ForwardFilter)
    {
        (Frame, Planes, Noise, Resting, Unmoved) = (frame, planes, estimate.Noise, null, null);
        Shift = Plan.Gains.Kind == PassKind.Shrink ? default : Shifts[(frame + (int)Plan.Gains.Kind) & 3];
        Span<float> sigmas = stackalloc float[BlockDct.Size];
        estimate.Noise.Spectrum(sigmas);
        Whitener.Set(sigmas);
        float strongestSigma = MathF.Sqrt(Noise.Variance) * float.Exp2(Math.Max(0, Noise.LogGains.Max()));
        float limit = Planes.Prediction is null
            ? (ShrinkLimitInSigmas * strongestSigma) + ShrinkLimitInLevels
            : (ChangeInSigmas * strongestSigma) + ChangeInLevels;
        Limit = (short)Math.Min(WordPlanes.White, WordPlanes.Level * limit);
        estimate.Noise.Describe(Layer.Scale, Context);
        ReadOnlySpan<float> facts =
            [Layer.Scale > 0 ? 1 : 0, Layer.Scale > 1 ? 1 : 0, Layer.Plane > 0 ? 1 : 0, 1f / Plan.Grids.Length, (int)origin];
        facts.CopyTo(Context.AsSpan(NoiseModel.ContextSize));
        Plan.Network.Prepare(Context, Biases);
        _cells.Clear();
    }

    private void AddPrediction(Prediction predicted, Estimate estimate, CellState? forward = null)
    {
        Unmoved = predicted.Unmoved;
        AddState(predicted.State, predicted.State, estimate.Noise);
        if (forward is not null)
            AddState(forward, forward, estimate.Noise);
        _cells.Add(new(predicted.Speed, false, 0));
        _cells.Add(new(predicted.CoarserVariance, true, 0));
        _cells.Add(new(estimate.NoiseGain, false, 0));
        _cells.Add(new(estimate.Activity, false, Octaves(estimate.Noise.LogFine + 1)));
    }

    private void AddState(CellState variances, CellState innovations, NoiseModel noise)
    {
        _cells.Add(new(variances.Planes[CellState.CoarseVariance], true, 0));
        _cells.Add(new(variances.Planes[CellState.FineVariance], true, 0));
        _cells.Add(new(innovations.Planes[CellState.CoarseInnovation], false, Octaves(noise.LogCoarse)));
        _cells.Add(new(innovations.Planes[CellState.FineInnovation], false, Octaves(noise.LogFine)));
    }
}
