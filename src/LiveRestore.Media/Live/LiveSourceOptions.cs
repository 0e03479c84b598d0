using LiveRestore.Media.Cameras;

namespace LiveRestore.Media.Live;

/// <summary>What to ask of a live source.</summary>
public sealed record LiveSourceOptions
{
    /// <summary>The size to ask of a camera; by default the nearest to 1280x720. A file or a stream is scaled to it.</summary>
    public (int Width, int Height)? Size { get; init; }

    /// <summary>The rate to ask of a camera; by default 30. A file is played at it.</summary>
    public double? FrameRate { get; init; }

    /// <summary>Whether a file starts again at its end.</summary>
    public bool Loop { get; init; }

    /// <summary>
    /// Leaves a camera off until its first frame is needed, as <see cref="LiveSession.AttachVirtualCameraOnDemand"/> wants it. One that is
    /// busy is then tried again, as one that is lost is.
    /// </summary>
    public bool StartsClosed { get; init; }

    internal ModeRequest Mode => new(Size, FrameRate);
}
