using LiveRestore.Frames;

namespace LiveRestore.Analysis;

/// <summary>Parts a sample of some footage into its runs of consecutive frames.</summary>
internal static class FrameRuns
{
    /// <summary>A longer run is cut into several. Each is borrowed until the next is taken, as are the sample's frames.</summary>
    public static IEnumerable<IReadOnlyList<Frame>> InRuns(this IEnumerable<Frame> sample, int longest)
    {
        List<Frame> run = [];
        try
        {
            foreach (Frame frame in sample)
            {
                if (run is [.., var last] && (run.Count == longest || frame.Format != last.Format || frame.Stamp.Discontinuity
                    || frame.Stamp.Sequence != last.Stamp.Sequence + 1))
                {
                    yield return run;
                    run.ForEach(held => held.Dispose());
                    run.Clear();
                }

                run.Add(frame.Lease());
            }

            if (run.Count > 0)
                yield return run;
        }
        finally
        {
            run.ForEach(held => held.Dispose());
        }
    }
}
