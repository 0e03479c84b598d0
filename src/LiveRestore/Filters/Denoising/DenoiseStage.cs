using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>How much time <see cref="DenoiseStage"/> spends on a frame.</summary>
public enum DenoiseQuality
{
    /// <summary>For a slow CPU or a large frame.</summary>
    Fast,

    /// <summary>For live video.</summary>
    Balanced,

    /// <summary>For recorded files and stills.</summary>
    Best,

    /// <summary>For a busy CPU, or for 4K: one pass that blends each sample with its past, and follows no motion.</summary>
    Fastest,
}

/// <summary>A motion-compensated recursive denoiser that learns the noise by itself, and looks ahead where it may.</summary>
[Stage("denoise", "Follows motion and averages over time and space; learns the noise by itself",
    Purpose = StagePurpose.Denoise, Suits = "sensor noise and grain of any strength, in video or a still: try it first")]
public sealed record DenoiseStage : VectorizedStage
{
    // What the frames that wait may take by default. It holds 4K to a dozen or so, and leaves smaller video as many as are of use.
    private const long WaitingBytes = 760 << 20;

    // An average remembers at most so many frames, since a new one always counts for 1/64. Later frames fill it as earlier ones do.
    private const int LongestMemory = 64, LeastHistory = 32;

    private static readonly DenoiseQuality[] BestFirst =
        [DenoiseQuality.Best, DenoiseQuality.Balanced, DenoiseQuality.Fast, DenoiseQuality.Fastest];
    private static readonly string[] Names = ["best", "balanced", "fast", "fastest"];

    /// <summary>The best level to use. A live run steps down from it when the budget demands.</summary>
    [Parameter("Picture against time; a live run steps down from it under load")]
    public DenoiseQuality Quality { get; init; } = DenoiseQuality.Balanced;

    /// <summary>1 is neutral. More is a factor on the noise's standard deviation; less is the share of the noise that is removed.</summary>
    [Parameter("Factor on the noise level: above 1 is smoother, below 1 keeps some grain", Min = 0, Max = 4)]
    public double Strength { get; init; } = 1;

    /// <summary>The standard deviation of white noise in 8-bit levels, in place of the estimate.</summary>
    [Parameter("Standard deviation of white noise, in place of the estimate", Unit = "levels",
        Min = 0, Max = 128, Automatic = "learned from the video")]
    public double? Sigma { get; init; }

    /// <summary>How many later frames to use, and so to wait for. Left out, it is none unless the chain's options allow a delay.</summary>
    [Parameter("Later frames to use; each delays the picture by one", Unit = "frames", Min = 0, Max = 64,
        Automatic = "in a file, up to 16 at balanced and 24 at best; otherwise 0")]
    public int? Lookahead { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => new ArraySegment<string>(Names).Slice(Math.Max(0, Array.IndexOf(BestFirst, Quality)));

    internal IDenoiseObserver? Observer { get; init; }

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) => base.Describe(input) with
    {
        Delay = DelayIn(input),
        History = Math.Max(LeastHistory, LongestMemory - DelayIn(input)),
        Keeps = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion,
        KeepsFractions = true,
    };

    internal DenoiseQuality QualityAt(int level) => BestFirst[Array.IndexOf(BestFirst, Quality) + level];

    internal int DelayIn(FilterContext context) => DelayIn(new StageInput(context.Stream, context.MayLookAhead));

    private int DelayIn(StageInput input)
    {
        FrameFormat format = input.Stream.Frame;
        long samples = Enumerable.Range(0, format.ColorPlaneCount).Sum(i => (long)format.PlaneWidth(i) * format.PlaneHeight(i));
        // Each has its source and perhaps its result, and an estimate of two bytes a sample at three scales.
        long affordable = WaitingBytes / (samples * ((2 * format.BytesPerSample) + 3));
        int useful = Quality switch { DenoiseQuality.Best => 24, DenoiseQuality.Balanced => 16, _ => 0 };
        return Lookahead ?? (input.MayLookAhead ? (int)Math.Min(affordable, useful) : 0);
    }

    internal override FrameFilter CreateFilter<V>(FilterContext context) => context.VectorWidth switch
    {
        VectorWidth.Bits512 => new DenoiseFilter<V, Words512, Words256>(this, context),
        VectorWidth.Bits256 => new DenoiseFilter<V, Words256, Words256>(this, context),
        _ => new DenoiseFilter<V, Words128, Words128>(this, context),
    };
}
