using LiveRestore.Filters;

namespace LiveRestore.Presets;

/// <summary>The kinds of damage that a diagnosis finds. Later versions may add more.</summary>
public enum DamageKind
{
    /// <summary>Grain, or a camera's noise.</summary>
    Noise,

    /// <summary>Single white or black pixels.</summary>
    Impulses,

    /// <summary>A periodic pattern, or stripes.</summary>
    Interference,

    /// <summary>Even the sharpest edges are soft.</summary>
    Blur,

    /// <summary>Interlacing, which gives moving edges teeth.</summary>
    Combing,

    /// <summary>The brightness jumps from frame to frame.</summary>
    Flicker,

    /// <summary>Light and dark bands roll over the picture.</summary>
    Bands,

    /// <summary>Dust, blotches, dropouts or scratches.</summary>
    Dirt,

    /// <summary>The picture is underexposed.</summary>
    Darkness,

    /// <summary>The picture is tinted.</summary>
    ColorCast,

    /// <summary>An encoder has left its blocks.</summary>
    Compression,

    /// <summary>Film is spread over the fields of the video.</summary>
    Telecine,

    /// <summary>Progressive video is marked as interlaced.</summary>
    FalseInterlacing,

    /// <summary>Black borders, or a tape's ragged lower lines.</summary>
    Borders,

    /// <summary>The pixels are oblong.</summary>
    NonSquarePixels,

    /// <summary>A tape has shifted the lines sideways.</summary>
    Jitter,

    /// <summary>The colour lies beside its outlines.</summary>
    LateColor,

    /// <summary>Frames repeat the one before while the scene moves.</summary>
    RepeatedFrames,

    /// <summary>The file is cut short, or a part of it cannot be decoded.</summary>
    DamagedFile,

    /// <summary>The camera shakes, or film weaves in its gate.</summary>
    Shake,
}

/// <summary>One thing that is wrong with some footage.</summary>
public sealed class Finding
{
    internal Finding(DamageKind kind, string summary, params IReadOnlyList<Stage> remedy) =>
        (Kind, Summary, Remedy) = (kind, summary, remedy);

    /// <summary>What it is.</summary>
    public DamageKind Kind { get; }

    /// <summary>One sentence for anyone, which names no stage.</summary>
    public string Summary { get; }

    /// <summary>The stages that mend it. There are none if no stage does, or if those of an earlier finding do.</summary>
    public IReadOnlyList<Stage> Remedy { get; }

    /// <summary>No stage mends it, neither one of its own nor one of an earlier finding's. Say so, rather than that all is well.</summary>
    public bool HasNoRemedy => Remedy.Count == 0 && !SharesRemedy;

    /// <summary>It may be meant, as a dark scene may, so the automatic chain leaves its remedy out.</summary>
    public bool IsSuggestion { get; internal init; }

    /// <summary>
    /// Its remedy changes the size, the rate, the framing or the fields of the frames, so it is part of
    /// <see cref="Diagnosis.FullRemedy"/> only.
    /// </summary>
    public bool Reshapes { get; internal init; }

    /// <summary>When it was seen, if only in a part of the footage; else empty.</summary>
    public IReadOnlyList<(TimeSpan Start, TimeSpan End)> Times { get; internal init; } = [];

    /// <summary>If it has no stages, an earlier finding's mend it.</summary>
    internal bool SharesRemedy { get; init; }

    /// <summary>The summary.</summary>
    public override string ToString() => Summary;
}
