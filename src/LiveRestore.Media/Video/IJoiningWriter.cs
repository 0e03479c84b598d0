using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>A run of frames in a file of its own, encoded as the output will hold them.</summary>
/// <param name="Path">The file.</param>
/// <param name="Times">Each frame's time in the whole video.</param>
internal sealed record EncodedSegment(string Path, IReadOnlyList<TimeSpan> Times);

/// <summary>Encodes one segment. It warns of nothing, and leaves its file to the caller whatever happens.</summary>
internal interface ISegmentEncoder : IDisposable
{
    /// <summary>Takes a borrowed frame.</summary>
    void Write(Frame frame);

    /// <summary>Returns when the file is complete.</summary>
    void Finish();
}

/// <summary>A writer that can also make its output from segments, encoded at any time and anywhere, in place of frames.</summary>
internal interface IJoiningWriter : IVideoWriter
{
    /// <summary>What a segment's name ends in. Null if this output cannot be made of segments after all.</summary>
    string? SegmentExtension { get; }

    /// <summary>All that decides a segment's bytes beside its frames, in words.</summary>
    string SegmentFormat { get; }

    /// <param name="path">A new file.</param>
    /// <param name="origin">The time of the whole video's first frame.</param>
    ISegmentEncoder BeginSegment(string path, TimeSpan origin);

    /// <summary>What a finished segment must have in common with all the others, beyond its settings. Null if nothing.</summary>
    string? HeadersOf(string segment) => null;

    /// <summary>Adds the next segment. All lie in one folder under plain names, and stay there until the writer is done.</summary>
    void Append(EncodedSegment segment);
}
