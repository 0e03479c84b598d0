using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>What a deblurring stage takes the scene to be beyond the frame's edge.</summary>
public enum SceneBorder
{
    /// <summary>Unseen, as in any real picture: the stage estimates it.</summary>
    Unknown,

    /// <summary>The opposite side of the frame, as in textbook examples.</summary>
    Periodic,
}

/// <summary>A stage that undoes a known blur. Given only the blur, it chooses how far to go from the noise.</summary>
public abstract record DeblurStage : KnownBlurStage
{
    private protected DeblurStage()
    {
    }

    private protected sealed override bool FollowsTheFootage => true;

    /// <summary>The noise's standard deviation in 8-bit levels; null estimates it.</summary>
    [Parameter("Standard deviation of the noise; more gives a softer, cleaner result", Unit = "levels", Min = 0, Max = 255,
        Automatic = "estimated")]
    public double? Sigma { get; init; }

    /// <summary>What lies beyond the frame's edge.</summary>
    [Parameter("What lies beyond the frame's edge; periodic is for textbook examples")]
    public SceneBorder Border { get; init; }

    /// <inheritdoc/>
    public sealed override IReadOnlyList<string> Levels => [.. Efforts.Select(effort => effort.Name)];

    private protected virtual IReadOnlyList<Effort> Efforts => Effort.OfOnePass;

    internal sealed override FrameFilter CreateFilter<V>(FilterContext context)
    {
        BlurGrid<V>[] grids = ForEachPlane(context, (blur, width, height) => new BlurGrid<V>(blur, width, height, Border, context.Workers));
        return new Filter<V>([.. grids.Select((grid, plane) => CreateDeblurrer(grid, context, plane))], Efforts, context.Format);
    }

    private protected abstract PlaneDeblurrer<V> CreateDeblurrer<V>(BlurGrid<V> grid, FilterContext context, int plane)
        where V : struct, ILanes<V>;

    private sealed class Filter<V>(PlaneDeblurrer<V>[] planes, IReadOnlyList<Effort> efforts, FrameFormat format) : FrameFilter
        where V : struct, ILanes<V>
    {
        public override void Process(Frame source, Frame destination, int level)
        {
            for (int i = 0; i < planes.Length; i++)
            {
                if (efforts[level].SkipsChroma && format.IsChroma(i))
                    source[i].CopyTo(destination[i]);
                else
                    planes[i].Process(source[i], destination[i], efforts[level]);
            }
        }

        public override void Reset() => Array.ForEach(planes, plane => plane.Reset());
    }
}
