using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>A stage whose every output sample depends on a window of the frame around it.</summary>
public abstract record WindowStage : VectorizedStage
{
    private static readonly string[][] LevelNames = [["full"], ["full", "faster"], ["full", "faster", "fastest"]];

    private protected WindowStage()
    {
    }

    private protected sealed override bool FollowsTheFootage => true;

    /// <summary>How many times the filter is applied, each time to its own result.</summary>
    [Parameter("Times that the filter is applied, each to the last one's result", Min = 1, Max = 100)]
    public int Iterations { get; init; } = 1;

    /// <summary>What lies beyond the frame's edge.</summary>
    [Parameter("What lies beyond the frame's edge")]
    public Border Border { get; init; }

    /// <inheritdoc/>
    public sealed override IReadOnlyList<string> Levels => LevelNames[Ladder().Count() - 1];

    internal sealed override FrameFilter CreateFilter<V>(FilterContext context) =>
        new FilterLadder([.. Ladder().Select(stage => new Lazy<FrameFilter>(() => new FilterGroup([.. stage.CreateParts<V>(context)])))]);

    /// <summary>The filters for exactly these settings. Most stages answer with <see cref="EachPlane"/>.</summary>
    private protected abstract IEnumerable<FrameFilter> CreateParts<V>(FilterContext context) where V : struct, ILanes<V>;

    /// <summary>Settings that take markedly less time for a similar result, if there are any. Iterations are halved first.</summary>
    private protected virtual WindowStage? Cheaper() => null;

    /// <summary>Filters each colour plane by itself, with the streams that <paramref name="build"/> joins to it.</summary>
    private protected IEnumerable<FrameFilter> EachPlane<V, T>(FilterContext context, Func<PlaneRows<V, T>, Rows<T>> build)
        where V : struct, ILanes<V> where T : unmanaged =>
        Enumerable.Range(0, context.Format.ColorPlaneCount)
            .Select(plane => new WindowFilter<V, T>(context, this, [plane], planes => [build(planes[0])]));

    /// <summary>Filters together the colour planes that have one size: all three, or subsampled chroma apart from luma.</summary>
    private protected IEnumerable<FrameFilter> PlanesTogether<V>(FilterContext context, Func<PlaneRows<V, float>[], Rows<float>[]> build)
        where V : struct, ILanes<V> =>
        Enumerable.Range(0, context.Format.ColorPlaneCount)
            .GroupBy(plane => (context.Format.PlaneWidth(plane), context.Format.PlaneHeight(plane)))
            .Select(planes => new WindowFilter<V, float>(context, this, [.. planes], build));

    private IEnumerable<WindowStage> Ladder()
    {
        WindowStage? stage = this;
        for (int level = 0; stage is not null && level < LevelNames.Length; level++)
        {
            yield return stage;
            stage = stage.Iterations > 1 ? stage with { Iterations = stage.Iterations / 2 } : stage.Cheaper();
        }
    }
}
