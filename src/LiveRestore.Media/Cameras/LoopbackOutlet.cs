using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Cameras;

/// <summary>Writes YU12 to a v4l2loopback device.</summary>
internal sealed class LoopbackOutlet : ICameraOutlet
{
    private const string CreateHint = "Create one with 'sudo modprobe v4l2loopback exclusive_caps=1 video_nr=10', and name /dev/video10.";

    private readonly string _path;
    private readonly V4l2Device _device;
    private readonly byte[] _picture;

    /// <exception cref="LiveRestoreException">The device is missing, forbidden, no loopback, or taken.</exception>
    public LoopbackOutlet(string path, FrameFormat format, double frameRate)
    {
        (_path, _device, _picture) = (path, OpenFree(path), new byte[RawFrames.SizeOf(format)]);
        if (_device.TrySetOutput(format.Width, format.Height, frameRate))
            return;
        Dispose();
        throw new LiveRestoreException(
            $"{path} does not take {format.Width}x{format.Height} now. Close the programs that use it, or ask for their size.")
        {
            Cause = FailureCause.CameraMode,
        };
    }

    public static IEnumerable<string> Free() => Directory.EnumerateFiles("/dev", "video*").Order(StringComparer.Ordinal).Where(path =>
    {
        using V4l2Device? device = V4l2Device.TryOpen(path, out _);
        return device is { IsLoopback: true, CanOutput: true };
    });

    public static void Check(string path) => OpenFree(path).Dispose();

    public void Write(Frame frame)
    {
        RawFrames.Write(new MemoryStream(_picture), frame);
        if (_device.Write(_picture) is not 0 and int error)
            throw new LiveRestoreException($"Cannot write to {_path}: {Marshal.GetPInvokeErrorMessage(error)}.");
    }

    /// <summary>For the caller to dispose, before this is.</summary>
    public LoopbackReaders WatchReaders() => new(_path, _device);

    public void Dispose() => _device.Dispose();

    private static V4l2Device OpenFree(string path)
    {
        V4l2Device device = V4l2Device.TryOpen(path, out int error) ?? throw (error == V4l2Device.NoSuchFile
            ? new LiveRestoreException($"There is no virtual camera {path}. {CreateHint}")
            : CameraErrors.CannotOpen(path, error));
        if (device is { IsLoopback: true, CanOutput: true })
            return device;
        device.Dispose();
        throw new LiveRestoreException(device.IsLoopback
            ? $"Another program already writes to {path}. Stop it, or choose another virtual camera."
            : $"{path} is not a v4l2loopback device. {CreateHint}");
    }
}
