using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// A stage whose result, in each plane, is the picture that minimises its distance from the input plus λ times its roughness.
/// </summary>
public abstract record EnergyStage : VectorizedStage
{
    private protected EnergyStage()
    {
    }

    private protected sealed override bool FollowsTheFootage => true;

    /// <summary>The solver stops once the energy is sure to be within this fraction of its minimum.</summary>
    [Parameter("The solver stops once the energy is sure to be within this fraction of its minimum", Min = 0, Max = 1,
        Automatic = "0.0001 for tikhonov; for tv, 0.001 on a still and 0.01 on frames that follow another")]
    public double? Tolerance { get; init; }

    /// <summary>The solver stops after this many iterations at the latest.</summary>
    [Parameter("The solver stops after this many iterations at the latest", Min = 1, Max = 100_000)]
    public int Iterations { get; init; } = 1000;

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => SolverLimits.LevelNames;

    private protected static FrameFilter EachPlane(FilterContext context, Func<int, FrameFilter> filterFor) =>
        new FilterGroup([.. Enumerable.Range(0, context.Format.ColorPlaneCount).Select(filterFor)]);

    private protected FrameFilter Solver<V, TPenalty>(FilterContext context, Func<PlaneNoise, Func<float>> lambda, double cold, double warm)
        where V : struct, ILanes<V> where TPenalty : struct, IPenalty<V> =>
        EachPlane(context, plane =>
            new PrimalDualSolver<V, TPenalty>(context, plane, lambda, new SolverLimits(Tolerance ?? cold, Tolerance ?? warm, Iterations)));
}

/// <summary>When a solver stops, after a cold or a warm start. The cheaper quality levels allow it fewer iterations.</summary>
internal sealed record SolverLimits(double ColdTolerance, double WarmTolerance, int Iterations)
{
    public static readonly string[] LevelNames = ["full", "faster", "fastest"];

    public int IterationsAt(int level) => level == 0 ? Iterations : Math.Min(Iterations, level == 1 ? 8 : 4);
}
