namespace LiveRestore.Media.Files.Segments;

/// <summary>What is known of a finished segment. It is stored beside the segment, and last, so it vouches for it.</summary>
/// <param name="Index">Its place in the grid.</param>
/// <param name="First">Its first frame, as that was read.</param>
/// <param name="Next">The frame after its last. Null at the end of the video.</param>
/// <param name="Steps">Each result's time after the one before, in ticks of 100 ns; the first's after zero. There may be none.</param>
internal sealed record SegmentRecord(int Index, FrameMark First, FrameMark? Next, long[] Steps)
{
    /// <summary>Where the reading that it came from began, in ticks. Only one from zero is sure to have the right times.</summary>
    public long ReadFrom { get; init; }

    /// <summary>When the video's last frame ends, in ticks.</summary>
    public long? End { get; init; }

    /// <summary>A hash of the encoder's stream headers, where the output can hold only one set of them.</summary>
    public string? Headers { get; init; }

    /// <summary>What was wrong with the input up to here.</summary>
    public string? Damage { get; init; }

    /// <summary>What the reader said while it was made.</summary>
    public string[] Warnings { get; init; } = [];

    public long Bytes { get; init; }

    /// <summary>Of the segment's bytes and the rest of this record.</summary>
    public string Hash { get; init; } = "";

    public static long[] StepsOf(IReadOnlyList<TimeSpan> times) =>
        [.. times.Select((time, i) => time.Ticks - (i > 0 ? times[i - 1].Ticks : 0))];

    public TimeSpan[] Times()
    {
        long time = 0;
        return [.. Steps.Select(step => TimeSpan.FromTicks(time += step))];
    }
}
