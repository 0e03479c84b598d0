using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Files;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

public sealed partial class LiveSource
{
    /// <summary>False for a file, and for text that names nothing. A file wins over a camera of the same name.</summary>
    public static bool IsCameraOrStream(string source) =>
        StreamAddress.TryParse(source) is not null
        || CameraList.IsDevice(source)
        || (!Path.Exists(source)
            && (CameraList.IsIndexOrDevice(source) || (!LooksLikeFile(source) && CameraList.Named(CameraList.All(), source) is not null)));

    /// <summary>Whether a source is standard input or a named pipe, for which <see cref="Open"/> may wait for ever.</summary>
    public static bool NamesPipe(string source) => !CameraList.IsDevice(source) && !Inputs.CanBeReadAgain(source);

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
            return OpenCamera(CameraList.Find(source is null ? null : StreamAddress.Hide(source)), options ?? new(), pool, stop);
        bool isPipe = NamesPipe(source);
        if (loop && isPipe)
            throw new LiveRestoreException("A pipe cannot be played again. Name a file.") { Cause = FailureCause.InputIsPipe };
        return new LiveSource(FileInput.Open(source, request, loop, pool, stop), reconnect: null, pool) { File = source, IsPipe = isPipe };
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

    private static LiveSource OpenCamera(CameraInfo camera, LiveSourceOptions options, FramePool pool, CancellationToken stop)
    {
        OpenCvRuntime.Load();
        CameraInfo[] others = [.. CameraList.All().Where(other => other.Index != camera.Index)];
        ILiveInput input = options.StartsClosed
            ? new ClosedCamera(camera, CameraMode.Choose(camera.Modes, options.Mode))
            : new CameraInput(camera, options.Mode, pool, stop);
        return new LiveSource(input, token => new CameraInput(FindAgain(), options.Mode, pool, token), pool);

        // A camera that the system does not list by name can only be tried under its old number.
        CameraInfo FindAgain() => CameraList.FindAgain(camera, others, CameraList.All())
            ?? (camera is { Path: null, Name: CameraList.Unnamed }
                ? camera
                : throw new LiveRestoreException($"{camera.Name} is not connected."));
    }
}
