namespace LiveRestore.Media;

/// <summary>How far a <see cref="FileJob"/> has come.</summary>
public readonly record struct FileProgress
{
    /// <summary>The frames that this run has restored.</summary>
    public long Frames { get; init; }

    /// <summary>The footage that is done, earlier runs' included.</summary>
    public TimeSpan Done { get; init; }

    /// <summary>The footage that there is to do in all, if the input tells.</summary>
    public TimeSpan? Length { get; init; }

    /// <summary>The time since this run's first frame, without what the receiver of progress took.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>The footage's own frames a second.</summary>
    public double FrameRate { get; init; }

    /// <summary>From 0 to 1, if the length is known.</summary>
    public double? Fraction => Length is { Ticks: > 0 } whole ? Math.Clamp(Done / whole, 0, 1) : null;

    /// <summary>The frames restored in a second, once two have been.</summary>
    public double? Speed => Frames > 1 && Elapsed > TimeSpan.Zero ? (Frames - 1) / Elapsed.TotalSeconds : null;

    /// <summary>How long the rest will take at this speed.</summary>
    public TimeSpan? TimeLeft => Length * (1 - Fraction) * FrameRate / Speed;
}
