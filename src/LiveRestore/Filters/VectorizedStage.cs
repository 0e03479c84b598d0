using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>A built-in stage, whose one kernel is compiled for the widest vectors that the CPU has.</summary>
public abstract record VectorizedStage : Stage
{
    // A measured value moves 6% of the way to each new measurement, so this many frames leave a twentieth of where it began.
    private const int SettlingFrames = 48;

    private protected VectorizedStage()
    {
    }

    /// <summary>Whether the stage measures the values that are left out, and smooths them from frame to frame.</summary>
    private protected virtual bool FollowsTheFootage => false;

    private bool LeavesAValueOut => Definition.Parameters.Any(parameter =>
        parameter.Automatic is not null && !parameter.IsOfEveryStage && parameter.Read(this) is null);

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) => new(input.Stream)
    {
        History = FollowsTheFootage && LeavesAValueOut ? SettlingFrames : 0,
        Keeps = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion,

        // A sharpener leaves smooth gradients as they are, so it draws no bands, and is not worth the slower 16-bit paths.
        Amplifies = Definition.Purpose is StagePurpose.Relight or StagePurpose.Deblur,
        KeepsFractions = Definition.Purpose is StagePurpose.RemoveFlicker or StagePurpose.Stabilize or StagePurpose.AlignChroma
            or StagePurpose.RemoveInterference or StagePurpose.Denoise or StagePurpose.Relight or StagePurpose.Deblur
            or StagePurpose.Sharpen or StagePurpose.Resize,
    };

    /// <inheritdoc/>
    protected internal sealed override FrameFilter CreateFilter(FilterContext context) => context.VectorWidth switch
    {
        VectorWidth.Bits512 => CreateFilter<Lanes512>(context),
        VectorWidth.Bits256 => CreateFilter<Lanes256>(context),
        _ => CreateFilter<Lanes128>(context),
    };

    internal abstract FrameFilter CreateFilter<V>(FilterContext context) where V : struct, ILanes<V>;
}
