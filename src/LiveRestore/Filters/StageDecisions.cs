using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Decides once what stages leave to the footage, so that segments, parts and previews all use the same values.</summary>
public static class StageDecisions
{
    /// <summary>The stages, each that <see cref="Stage.IsUndecided"/> replaced by what it decides.</summary>
    /// <param name="stages">The chain.</param>
    /// <param name="sample">
    /// Runs of consecutive frames of the input, which are disposed here. It is enumerated anew for each undecided stage.
    /// </param>
    public static IReadOnlyList<Stage> DecidedFrom(this IEnumerable<Stage> stages, IEnumerable<Frame> sample)
    {
        List<Stage> decided = [];
        foreach (Stage stage in stages)
        {
            using FilterHost? host = stage.IsUndecided ? new(Environment.ProcessorCount) : null;
            decided.Add(host is null
                ? stage
                : Decide(stage, decided.Aggregate(Borrowed(sample), (frames, earlier) => Borrowed(Reshaped(frames, earlier, host)))));
        }

        return decided;
    }

    // A stage with a range goes by that range, unless the sample misses it.
    private static Stage Decide(Stage stage, IEnumerable<Frame> sample) =>
        stage.DecideFrom((stage.From ?? stage.To) is not null && sample.Any(IsCovered(stage)) ? sample.Where(IsCovered(stage)) : sample);

    private static Func<Frame, bool> IsCovered(Stage stage) => frame => stage.Covers(frame.Stamp.MediaTime);

    private static IEnumerable<Frame> Borrowed(IEnumerable<Frame> frames)
    {
        foreach (Frame frame in frames)
        {
            using (frame)
                yield return frame;
        }
    }

    // Only the shape of the earlier stages' results matters, so those that keep it are left out, and the others do the least.
    private static IEnumerable<Frame> Reshaped(IEnumerable<Frame> frames, Stage stage, FilterHost host)
    {
        using var runner = new StageRunner(stage, host);
        int? level = null;
        foreach (Frame frame in frames)
        {
            level ??= runner.BypassLevel - (new StageSetup(stage, new StageInput(frame.Stream)).Reshapes ? 1 : 0);
            runner.Push(frame, level.Value);
            while (runner.IsDue)
            {
                foreach (StageResult result in runner.Take())
                    yield return result.Frame;
            }
        }

        foreach (Frame last in runner.Process([]))
            yield return last;
    }
}
