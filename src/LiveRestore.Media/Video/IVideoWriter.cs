using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>How an output is to be written.</summary>
internal sealed record VideoWriterOptions
{
    /// <summary>Null takes the first that suits the container and holds the picture.</summary>
    public string? Codec { get; init; }

    public double? Crf { get; init; }

    public bool Lossless { get; init; }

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
            throw new LiveRestoreException($"{holder} cannot hold {before} without loss. {advice}");
        Warn($"{holder} cannot hold {before}, so it is written as {after}. {advice}");
    }
}

/// <summary>Writes frames of one format. Disposing it before it is finished leaves no file behind.</summary>
internal interface IVideoWriter : IDisposable
{
    /// <summary>Takes a borrowed frame.</summary>
    void Write(Frame frame);

    /// <summary>Completes the output, after at least one frame, and gives it its name.</summary>
    void Finish();

    /// <summary>Ends an interrupted output. Returns the name under which it is kept, or null if there is nothing to keep.</summary>
    string? KeepPartial();
}
