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
    private readonly Lock _writing = new();
    private Frame? _black;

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
        if (!OperatingSystem.IsWindows() && !OperatingSystem.IsLinux())
            throw new LiveRestoreException("There is no way to a virtual camera here.") { Cause = FailureCause.NoVirtualCamera };
        bool isObs = device.Equals(Obs, StringComparison.OrdinalIgnoreCase);
        string? problem =
            OperatingSystem.IsWindows() ? isObs ? ObsOutlet.Problem() : $"On Windows the virtual camera is '{Obs}', not '{device}'."
            : isObs ? "OBS's virtual camera can be fed on Windows only. Here, name a v4l2loopback device, such as /dev/video10."
            : null;
        if (problem is not null)
            throw new LiveRestoreException(problem);
        if (OperatingSystem.IsLinux())
            LoopbackOutlet.Check(device);
    }

    /// <summary>As <see cref="Check"/>, for a camera that is to be fed only while it is read.</summary>
    /// <exception cref="LiveRestoreException">It cannot be used, or its readers cannot be seen.</exception>
    public static void CheckOnDemand(string device)
    {
        if (!OperatingSystem.IsLinux() || device.Equals(Obs, StringComparison.OrdinalIgnoreCase))
            throw new LiveRestoreException("OBS's virtual camera does not tell whether a program reads it, so it cannot be fed on demand. "
                + "Only a v4l2loopback device on Linux can.");
        Check(device);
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
            Write(converted);
        });
    }

    /// <summary>Gives the device up.</summary>
    public void Dispose()
    {
        _outlet.Dispose();
        _black?.Dispose();
    }

    /// <summary>For the caller to dispose, before this is.</summary>
    internal LoopbackReaders WatchReaders() => ((LoopbackOutlet)_outlet).WatchReaders();

    /// <summary>Keeps the camera listed while there are no pictures. Safe on any thread.</summary>
    internal void ShowBlack() => Write(_black ??= Black());

    private Frame Black()
    {
        Frame black = new FramePool().Rent(Format);
        (double level, _, double neutral, _) = YuvMatrix.Ranges(Format);
        for (int plane = 0; plane < Format.PlaneCount; plane++)
            black[plane].Memory.Span.Fill((byte)(plane == 0 ? level : neutral));
        return black;
    }

    private void Write(Frame frame)
    {
        lock (_writing)
            _outlet.Write(frame);
    }

    private static ICameraOutlet Open(string device, FrameFormat format, double frameRate)
    {
        Check(device);
        return OperatingSystem.IsWindows() ? ObsOutlet.Open(format, frameRate) : new LoopbackOutlet(device, format, frameRate);
    }
}
