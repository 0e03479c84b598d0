using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media;

/// <summary>How an output is to be written.</summary>
public sealed record VideoWriterOptions
{
    /// <summary>Such as h264, hevc or ffv1. Null takes the first that suits the container and holds the picture.</summary>
    public string? Codec { get; init; }

    /// <summary>Any of FFmpeg's encoders, such as h264_nvenc, in place of <see cref="Codec"/>. It is tried before the work.</summary>
    public string? Encoder { get; init; }

    /// <summary>The quality on the encoder's own scale; lower is better. Null is good enough to keep what was restored.</summary>
    public double? Crf { get; init; }

    /// <summary>Keeps every sample exactly, or refuses if the format cannot.</summary>
    public bool Lossless { get; init; }

    /// <summary>
    /// Writes H.264, HEVC, VP9 and AV1 as every player takes them: 4:2:0 of 8 bits, or 10 for HDR, without an odd last row or column.
    /// A warning says what that changes. <see cref="Lossless"/> overrules it.
    /// </summary>
    public bool PlaysEverywhere { get; init; }

    /// <summary>Replaces an output that exists, once the new one is complete.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Files that must not be replaced, even with <see cref="Overwrite"/>.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>Receives a line for the user about anything that is converted or lost.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Says what a conversion loses, or refuses it if nothing may be lost.</summary>
    internal void NoteConversion(string holder, FrameFormat from, FrameFormat to, string advice)
    {
        (string before, string after) = (PixelFormats.InWords(from), PixelFormats.InWords(to));
        if (before == after)
            return;
        if (Lossless)
            throw new LiveRestoreException($"{holder} cannot hold {before} without loss. {advice}") { Cause = FailureCause.Encoding };
        Warn($"{holder} cannot hold {before}, so it is written as {after}. {advice}");
    }
}
