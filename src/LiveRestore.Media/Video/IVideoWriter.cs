using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>Writes frames of one format. Disposing it before it is finished leaves no file behind.</summary>
internal interface IVideoWriter : IDisposable
{
    /// <summary>Takes a borrowed frame.</summary>
    void Write(Frame frame);

    /// <summary>Completes the output, after at least one frame, and gives it its name.</summary>
    /// <param name="lastFrame">How long the last frame is shown, if the input tells.</param>
    /// <param name="stop">Gives up, and leaves no output.</param>
    void Finish(TimeSpan? lastFrame, CancellationToken stop);

    /// <summary>Ends an interrupted output. Returns the files that are kept, if there is anything to keep.</summary>
    IReadOnlyList<string> KeepPartial();
}
