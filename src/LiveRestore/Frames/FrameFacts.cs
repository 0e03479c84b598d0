using System.Numerics;

namespace LiveRestore.Frames;

/// <summary>The kinds of <see cref="FrameFacts"/>.</summary>
[Flags]
public enum FactKinds
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary><see cref="FrameFacts.IsCut"/>.</summary>
    Cuts = 1,

    /// <summary><see cref="FrameFacts.IsRepeat"/>.</summary>
    Repeats = 2,

    /// <summary><see cref="FrameFacts.Motion"/>.</summary>
    Motion = 4,

    /// <summary><see cref="FrameFacts.Noise"/>.</summary>
    Noise = 8,
}

/// <summary>How the scene has moved since the frame before.</summary>
public abstract class FrameMotion
{
    /// <summary>The offset, in pixels, from a point of this frame to the same part of the scene in the frame before.</summary>
    public abstract Vector2 ToEarlier(Vector2 point);
}

/// <summary>
/// What is known of a frame. A chain finds each fact once, for the first stage that needs it, and it then travels with the frame for as
/// long as it holds. Null is not known.
/// </summary>
public sealed record FrameFacts
{
    /// <summary>Nothing is known.</summary>
    public static FrameFacts None { get; } = new();

    /// <summary>It is the first of a shot, or of the stream.</summary>
    public bool? IsCut { get; init; }

    /// <summary>It shows the frame before once more, perhaps encoded anew.</summary>
    public bool? IsRepeat { get; init; }

    /// <summary>Its motion. At a cut that means nothing.</summary>
    public FrameMotion? Motion { get; init; }

    /// <summary>The standard deviation of the noise in its brightness, in 8-bit levels.</summary>
    public float? Noise { get; init; }

    /// <summary>In interlaced video, the facts of the even rows and of the odd, each as a stream of its own.</summary>
    internal (FrameFacts Even, FrameFacts Odd)? Fields { get; init; }

    internal FactKinds Known => (IsCut is null ? 0 : FactKinds.Cuts) | (IsRepeat is null ? 0 : FactKinds.Repeats)
        | (Motion is null ? 0 : FactKinds.Motion) | (Noise is null ? 0 : FactKinds.Noise);

    internal FrameFacts Only(FactKinds kinds) => Fields is null && (Known & ~kinds) == 0 ? this : new()
    {
        IsCut = kinds.HasFlag(FactKinds.Cuts) ? IsCut : null,
        IsRepeat = kinds.HasFlag(FactKinds.Repeats) ? IsRepeat : null,
        Motion = kinds.HasFlag(FactKinds.Motion) ? Motion : null,
        Noise = kinds.HasFlag(FactKinds.Noise) ? Noise : null,
        Fields = Fields is var (even, odd) ? (even.Only(kinds), odd.Only(kinds)) : null,
    };
}
