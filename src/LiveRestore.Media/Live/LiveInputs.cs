using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media.Live;

/// <summary>Opens what a user names as a live source: a stream's URL, a camera's index, device or name, or a file.</summary>
internal static class LiveInputs
{
    /// <summary>False for a file, and for text that names nothing. A file wins over a camera of the same name.</summary>
    public static bool IsCameraOrStream(string source) =>
        StreamAddress.TryParse(source) is not null
        || CameraList.IsDevice(source)
        || (!Path.Exists(source)
            && (CameraList.IsIndexOrDevice(source) || (!LooksLikeFile(source) && CameraList.Named(CameraList.All(), source) is not null)));

    /// <param name="source">Null is the first camera.</param>
    /// <param name="request">The size and rate to ask for.</param>
    /// <param name="loop">Whether a file starts again at its end.</param>
    /// <param name="stop">Gives up the wait for a stream.</param>
    /// <exception cref="LiveRestoreException">It cannot be opened. Only a source that has worked is connected again.</exception>
    public static LiveSource Open(string? source, ModeRequest request, bool loop, CancellationToken stop)
    {
        var pool = new FramePool();
        if (source is not null && StreamAddress.TryParse(source) is { } address)
        {
            var stream = new StreamInput(address, request, pool, stop);
            return new LiveSource(stream, token => new StreamInput(address, request, pool, token), pool);
        }

        if (source is null || CameraList.IsDevice(source) || !(Path.Exists(source) || LooksLikeFile(source)))
            return OpenCamera(CameraList.Find(source), request, pool);
        if (loop && (source == Inputs.StandardStream || Posix.Status(source) is { IsSpecial: true }))
            throw new LiveRestoreException("A pipe cannot be played again. Leave out --loop, or name a file.");
        var file = FileInput.Open(source, request, pool, stop);
        file.Loops = loop;
        return new LiveSource(file, reconnect: null, pool);
    }

    /// <summary>A few consecutive frames of a camera or a stream, for the caller to dispose.</summary>
    public static List<Frame> Grab(string? source, int count, CancellationToken stop)
    {
        using LiveSource opened = Open(source, new ModeRequest(), loop: false, stop);
        return opened.Sample(count, stop);
    }

    // A camera's name may hold dots and slashes too, but does not end as a file's does.
    private static bool LooksLikeFile(string source) => source == Inputs.StandardStream
        || (Path.GetExtension(source) is ['.', >= 'A', _, ..] and { Length: <= 6 } && !source.EndsWith(')'));

    private static LiveSource OpenCamera(CameraInfo camera, ModeRequest request, FramePool pool)
    {
        CameraInfo[] others = [.. CameraList.All().Where(other => other.Index != camera.Index)];
        return new LiveSource(new CameraInput(camera, request, pool), _ => new CameraInput(FindAgain(), request, pool), pool);

        // A camera that the system does not list by name can only be tried under its old number.
        CameraInfo FindAgain() => CameraList.FindAgain(camera, others, CameraList.All())
            ?? (camera is { Path: null, Name: CameraList.Unnamed }
                ? camera
                : throw new LiveRestoreException($"{camera.Name} is not connected."));
    }
}
