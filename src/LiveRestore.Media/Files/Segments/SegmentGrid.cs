namespace LiveRestore.Media.Files.Segments;

/// <summary>Cuts a video's time into segments of one length. Each frame belongs to one, by its own time; a segment may have none.</summary>
/// <param name="Length">Of a segment.</param>
/// <param name="FrameRate">The video's nominal rate.</param>
internal sealed record SegmentGrid(TimeSpan Length, double FrameRate)
{
    /// <summary>Stands for the end of the video, wherever that is.</summary>
    public const int End = int.MaxValue;

    public int IndexOf(TimeSpan time) => (int)Math.Clamp(time.Ticks / Length.Ticks, 0, End - 1);

    public TimeSpan StartOf(int index) => TimeSpan.FromTicks(long.CreateSaturating((Int128)index * Length.Ticks));

    /// <summary>A part's segments, from the first to before the last. The last part takes whatever lies beyond the stated length.</summary>
    public (int From, int To) ShareOf(JobPart part, TimeSpan duration)
    {
        long count = IndexOf(duration - TimeSpan.FromSeconds(0.5 / FrameRate)) + 1L;
        return ((int)((part.Number - 1) * count / part.Count), part.Number == part.Count ? End : (int)(part.Number * count / part.Count));
    }
}
