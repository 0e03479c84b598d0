using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media.Live;

public sealed partial class LiveSource
{
    /// <summary>False for a file, and for text that names nothing. A file wins over a camera of the same name.</summary>
    public static bool IsCameraOrStream(string source) =>
        StreamAddress.TryParse(source) is not null
        || CameraList.IsDevice(source)
        || (!Path.Exists(source)
            && (CameraList.IsIndexOrDevice(source) || (!LooksLikeFile(source) && CameraList.Named(CameraList.All(), source) is not null)));

    /// <summary>Opens a camera, a stream, or a file that is played as a camera would give it.</summary>
    /// <param name="source">A camera's index, device or name, a URL, or a path. Null is the first camera.</param>
    /// <param name="options">The size and rate to ask for.</param>
    /// <param name="stop">Gives up the wait for a stream, or for permission to use a camera.</param>
    /// <exception cref="LiveRestoreException">It cannot be opened. Only a source that has worked is connected again.</exception>
    public static LiveSource Open(string? source = null, LiveSourceOptions? options = null, CancellationToken stop = default)
    {
        (ModeRequest request, bool loop) = (options?.Mode ?? new ModeRequest(), options?.Loop ?? false);
        var pool = new FramePool();
        if (source is not null && StreamAddress.TryParse(source) is { } address)
        {
            var stream = StreamInput.Open(address, request, pool, stop);
            return new LiveSource(stream, token => StreamInput.Open(address, request, pool, token), pool);
        }

        if (source is null || CameraList.IsDevice(source) || !(Path.Exists(source) || LooksLikeFile(source)))
            return OpenCamera(CameraList.Find(source is null ? null : StreamAddress.Hide(source)), request, pool, stop);
        if (loop && (source == Inputs.StandardStream || Posix.Status(source) is { IsSpecial: true }))
            throw new LiveRestoreException("A pipe cannot be played again. Leave out --loop, or name a file.");
        return new LiveSource(FileInput.Open(source, request, loop, pool, stop), reconnect: null, pool) { File = source };
    }

    /// <summary>Plays a short, plain clip with a camera's faults, which <paramref name="degrade"/> adds as it plays.</summary>
    /// <exception cref="LiveRestoreException">It cannot be opened.</exception>
    public static LiveSource OpenDegraded(string path, Stage degrade, LiveSourceOptions options, CancellationToken stop = default)
    {
        var pool = new FramePool();
        var input = FileInput.OpenDegraded(path, degrade, options.Mode, options.Loop, pool, stop);
        return new LiveSource(input, reconnect: null, pool) { File = path };
    }

    // A camera's name may hold dots and slashes too, but does not end as a file's does.
    private static bool LooksLikeFile(string source) => source == Inputs.StandardStream
        || (Path.GetExtension(source) is ['.', >= 'A', _, ..] and { Length: <= 6 } && !source.EndsWith(')'));

    private static LiveSource OpenCamera(CameraInfo camera, ModeRequest request, FramePool pool, CancellationToken stop)
    {
        CameraInfo[] others = [.. CameraList.All().Where(other => other.Index != camera.Index)];
        var input = new CameraInput(camera, request, pool, stop);
        return new LiveSource(input, token => new CameraInput(FindAgain(), request, pool, token), pool);

        // A camera that the system does not list by name can only be tried under its old number.
        CameraInfo FindAgain() => CameraList.FindAgain(camera, others, CameraList.All())
            ?? (camera is { Path: null, Name: CameraList.Unnamed }
                ? camera
                : throw new LiveRestoreException($"{camera.Name} is not connected."));
    }
}
