using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Cameras;

/// <summary>Feeds a v4l2loopback device with what browsers and call programs take: limited-range BT.601 YU12 of an even size.</summary>
public sealed class VirtualCamera : IDisposable
{
    private const string CreateHint = "Create one with 'sudo modprobe v4l2loopback exclusive_caps=1 video_nr=10', and name /dev/video10.";

    private static readonly Sink Sink = new("virtual camera");

    private readonly string _path;
    private readonly V4l2Device _device;
    private readonly Yuv420Converter _converter = new(new FramePool());
    private readonly byte[] _picture;

    /// <summary>Takes the device, for pictures like <paramref name="source"/>. Other programs can choose it from now on.</summary>
    /// <exception cref="LiveRestoreException">The device is missing, forbidden, no loopback, or taken.</exception>
    public VirtualCamera(string device, FrameFormat source, double frameRate)
    {
        (_path, _device) = (device, OpenFree(device));
        Format = FrameFormat.Yuv420(Math.Max(2, source.Width & ~1), Math.Max(2, source.Height & ~1)) with { Matrix = ColorMatrix.Bt601 };
        if (!_device.TrySetOutput(Format.Width, Format.Height, frameRate))
        {
            Dispose();
            throw new LiveRestoreException(
                $"{device} does not take {Format.Width}x{Format.Height} now. Close the programs that use it, or give their --size.");
        }

        _picture = new byte[RawFrames.SizeOf(Format)];
    }

    /// <summary>What other programs get. Every frame is brought to it.</summary>
    public FrameFormat Format { get; }

    /// <summary>The devices that could be taken now.</summary>
    public static IReadOnlyList<string> Available() => !OperatingSystem.IsLinux()
        ? []
        : [.. Directory.EnumerateFiles("/dev", "video*").Order(StringComparer.Ordinal).Where(path =>
        {
            using V4l2Device? device = V4l2Device.TryOpen(path, out _);
            return device is { IsLoopback: true, CanOutput: true };
        })];

    /// <summary>Refuses what cannot serve, before any camera is turned on.</summary>
    /// <exception cref="LiveRestoreException">The device is missing, forbidden, no loopback, or taken.</exception>
    public static void Check(string device) => OpenFree(device).Dispose();

    /// <summary>Shows the restored frames until their stream ends, on a thread of its own. When it is slow, it skips some.</summary>
    public Task ShowAsync(IObservable<FramePair> frames) => frames.DeliverTo(Sink, DeliveryPolicy.NewestWins, pair => Write(pair.After));

    /// <summary>Gives the device up.</summary>
    public void Dispose()
    {
        _device.Dispose();
        _converter.Dispose();
    }

    private void Write(Frame frame)
    {
        using Frame converted = _converter.Convert(frame, Format);
        RawFrames.Write(new MemoryStream(_picture), converted);
        if (_device.Write(_picture) is not 0 and int error)
            throw new LiveRestoreException($"Cannot write to {_path}: {Marshal.GetPInvokeErrorMessage(error)}.");
    }

    private static V4l2Device OpenFree(string path)
    {
        if (!OperatingSystem.IsLinux())
            throw new LiveRestoreException("--virtual-camera needs Linux. Here, use --serve with OBS's Browser Source and its camera.");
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
