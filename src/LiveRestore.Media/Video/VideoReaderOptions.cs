using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media;

/// <summary>Which part of an input to read, and how.</summary>
public sealed record VideoReaderOptions
{
    /// <summary>Where to begin. Frame times count from here.</summary>
    public TimeSpan Start { get; init; }

    /// <summary>How much to read; null reads to the end.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Turns interlaced frames into progressive ones, one for one, with <see cref="Filters.DeinterlaceStage"/>.</summary>
    public bool Deinterlace { get; init; }

    /// <summary>Frames a second for numbered pictures, which have no rate of their own.</summary>
    public double SequenceFrameRate { get; init; } = 25;

    /// <summary>
    /// Frames a second for any input without times of its own: a raw stream, or numbered pictures in place of
    /// <see cref="SequenceFrameRate"/>. Other videos keep their own.
    /// </summary>
    public double? FrameRate { get; init; }

    /// <summary>Where the frames' memory comes from; null gives the reader a pool of its own.</summary>
    public FramePool? Pool { get; init; }

    /// <summary>Receives a line for the user about anything that cannot be read as it is.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>What an earlier reading of the same input found. This one gives frames of the same format.</summary>
    internal VideoInfo? Like { get; init; }

    /// <summary>What to say of an undamaged input that gave no frame.</summary>
    public string NoFramesIn(string name) => Start > TimeSpan.Zero || Duration is not null
        ? $"There is no frame in that part of {name}. Give an earlier start or a longer duration."
        : $"There is no frame in {name}. Check that it plays.";
}
