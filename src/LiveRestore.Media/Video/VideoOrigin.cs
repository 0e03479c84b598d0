using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>What a back end knows of its input beyond the frames: sound, subtitles, chapters, tags, a colour profile.</summary>
internal abstract record VideoOrigin
{
    /// <summary>The frames were saved as pictures, not as a video.</summary>
    public virtual bool IsPicture => false;

    /// <summary>The frames that are written for each one that was read.</summary>
    public Rational RateFactor { get; init; } = Rational.One;

    /// <summary>In words, all that an output of bare frames leaves out.</summary>
    public virtual IEnumerable<string> OtherParts => [];
}
