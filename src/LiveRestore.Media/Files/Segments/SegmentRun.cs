namespace LiveRestore.Media.Files.Segments;

/// <summary>Consecutive segments that are restored from one reading.</summary>
/// <param name="Grid">All the segments.</param>
/// <param name="From">The first of them.</param>
/// <param name="To">The one after the last.</param>
internal sealed record SegmentRun(SegmentGrid Grid, int From, int To)
{
    /// <summary>Keeps the frames about a seam. A run of one segment needs none.</summary>
    public FrameSpool? Spool { get; init; }

    /// <summary>Is told each segment's first frame, before any of its results.</summary>
    public Action<FrameMark>? Begins { get; init; }

    /// <summary>All of a video in one piece.</summary>
    public static SegmentRun Whole(double frameRate) => new(new SegmentGrid(TimeSpan.MaxValue, frameRate), 0, 1);
}
