using LiveRestore.Frames;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Cameras;

/// <summary>
/// Offers pictures to browsers and call programs as a camera: a v4l2loopback device on Linux, and OBS's virtual camera, named
/// <c>obs</c>, on Windows. They get limited-range BT.601 4:2:0 of an even size.
/// </summary>
public sealed class VirtualCamera : IDisposable
{
    private const string Obs = "obs";

    private static readonly Sink Sink = new("virtual camera");

    private readonly ICameraOutlet _outlet;

    /// <summary>Takes the device, for pictures like <paramref name="source"/>. Other programs can choose it from now on.</summary>
    /// <exception cref="LiveRestoreException">The device is missing, forbidden, of another kind, or taken.</exception>
    public VirtualCamera(string device, FrameFormat source, double frameRate) : this(source, format => Open(device, format, frameRate))
    {
    }

    internal VirtualCamera(FrameFormat source, Func<FrameFormat, ICameraOutlet> open)
    {
        Format = FrameFormat.Yuv420(Math.Max(2, source.Width & ~1), Math.Max(2, source.Height & ~1)) with { Matrix = ColorMatrix.Bt601 };
        _outlet = open(Format);
    }

    /// <summary>What other programs get. Every frame is brought to it, with bars if its shape changes.</summary>
    public FrameFormat Format { get; }

    /// <summary>The devices that could be taken now.</summary>
    public static IReadOnlyList<string> Available() =>
        OperatingSystem.IsLinux() ? [.. LoopbackOutlet.Free()] : OperatingSystem.IsWindows() && ObsOutlet.Problem() is null ? [Obs] : [];

    /// <summary>Refuses what cannot serve, before any camera is turned on.</summary>
    /// <exception cref="LiveRestoreException">The device is missing, forbidden, of another kind, or taken.</exception>
    public static void Check(string device)
    {
        bool isObs = device.Equals(Obs, StringComparison.OrdinalIgnoreCase);
        string? problem =
            OperatingSystem.IsWindows() ? isObs ? ObsOutlet.Problem() : $"On Windows the virtual camera is '{Obs}', not '{device}'."
            : !OperatingSystem.IsLinux() ? "There is no way to a virtual camera here. Use --serve with OBS's Browser Source and its camera."
            : isObs ? "OBS's virtual camera can be fed on Windows only. Here, name a v4l2loopback device, such as /dev/video10."
            : null;
        if (problem is not null)
            throw new LiveRestoreException(problem);
        if (OperatingSystem.IsLinux())
            LoopbackOutlet.Check(device);
    }

    /// <summary>Shows the restored frames until their stream ends, on a thread of its own. When it is slow, it skips some.</summary>
    public Task ShowAsync(IObservable<FramePair> frames)
    {
        var pool = new FramePool();
        var converter = new FormatConverter(pool);
        StreamFormat? shape = null;
        return frames.DeliverTo(Sink, DeliveryPolicy.NewestWins, pair =>
        {
            shape ??= pair.After.Stream with { Frame = Format };
            using Frame converted = Letterbox.Fit(pair.After, shape, converter, pool);
            _outlet.Write(converted);
        });
    }

    /// <summary>Gives the device up.</summary>
    public void Dispose() => _outlet.Dispose();

    private static ICameraOutlet Open(string device, FrameFormat format, double frameRate)
    {
        Check(device);
        return OperatingSystem.IsWindows() ? ObsOutlet.Open(format, frameRate) : new LoopbackOutlet(device, format, frameRate);
    }
}
