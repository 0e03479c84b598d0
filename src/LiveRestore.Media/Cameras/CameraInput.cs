using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.Cameras;

/// <summary>An open camera. Uncompressed pictures are taken as the driver gives them; OpenCV decodes the others.</summary>
internal sealed class CameraInput : ILiveInput
{
    public const double UsualRate = 30;

    // Some cameras take seconds over their first picture, or begin with broken ones.
    private const int FirstPictureAttempts = 3;

    private readonly CameraInfo _camera;
    private readonly FramePool _pool;
    private readonly VideoCapture _capture;
    private readonly Grabber _grabber;
    private readonly Mat _picture;
    private readonly BgrToYuv420 _converter;
    private readonly CaptureTimes _times = new();
    private readonly CameraMode _mode;
    private readonly bool _raw;

    /// <exception cref="LiveRestoreException">The camera is missing, busy or forbidden, or gives no pictures.</exception>
    public CameraInput(CameraInfo camera, ModeRequest request, FramePool pool, CancellationToken stop)
    {
        // OpenCV would wait ten seconds for a camera that has stalled.
        Posix.SetDefaultVariable("OPENCV_VIDEOIO_V4L_SELECT_TIMEOUT", "3");
        OpenCvRuntime.Load();
        (_camera, _pool, _picture, _converter) = (camera, pool, new Mat(), new BgrToYuv420(pool));
        _capture = new VideoCapture();
        _grabber = new Grabber(_capture.Grab, () => _capture.Retrieve(_picture) && !_picture.Empty(), OperatingSystem.IsWindows());
        CameraMode? mode = Open(stop) ? Negotiate(CameraMode.Choose(camera.Modes, request)) : null;
        if (camera.Path is not null)
            V4l2Device.KeepFromChildren(camera.Path);
        FrameFormat? raw = mode is not null && camera.Path is not null ? RawPictures.FormatOf(mode) : null;
        _raw = raw is not null && _capture.Set(VideoCaptureProperties.ConvertRgb, 0);
        if (mode is null || !Enumerable.Range(0, FirstPictureAttempts).Any(_ => TryRead(out long _)))
        {
            Dispose();
            throw CameraErrors.GivesNoPictures(camera);
        }

        _mode = _raw ? mode : mode with { Width = _picture.Width, Height = _picture.Height };
        Format = _raw ? WithDriverColors(raw!) : FrameFormat.Yuv420(_mode.Width, _mode.Height) with { Matrix = ColorMatrix.Bt601 };
        Description = $"{camera}, {_mode}{(request.IsMetBy(_mode) ? "" : $", the nearest that it has to {request}")}";
    }

    public string Description { get; }

    public FrameFormat Format { get; }

    public double FrameRate => _mode.FrameRate > 0 ? _mode.FrameRate : UsualRate;

    public CaptureClock Clock => _times.Clock;

    public void CatchUp(CancellationToken stop) => Backlog.Skip(() => Tolerate(_grabber.Skip), FrameRate, stop);

    public Frame Read(CancellationToken stop)
    {
        long started = Stopwatch.GetTimestamp(), captured;
        // A damaged picture fails at once and the next is usually sound; a stall fails after the driver's time-out.
        for (int failures = 1; !TryRead(out captured) || !IsWhole(); failures++)
        {
            stop.ThrowIfCancellationRequested();
            if (failures > FrameRate || Stopwatch.GetElapsedTime(started) > TimeSpan.FromSeconds(Math.Max(2, 3 / FrameRate)))
                throw new LiveRestoreException($"{_camera} has stopped giving pictures.");
        }

        var stamp = new FrameStamp(0, Stopwatch.GetElapsedTime(0, captured), captured);
        if (!_raw)
            return _converter.Convert(_picture, Format, stamp);
        Frame frame = _pool.Rent(Format, stamp);
        using Mat bytes = _picture.Reshape(1);
        RawPictures.Unpack(_mode.PixelFormat, bytes.AsSpan<byte>(), frame);
        return frame;
    }

    public void Dispose()
    {
        _capture.Dispose();
        _picture.Dispose();
        _converter.Dispose();
    }

    private static T? Tolerate<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OpenCVException)
        {
            return default;
        }
    }

    // DirectShow opens at once where Media Foundation can take 20 s, and numbers cameras as the list does.
    private bool Open(CancellationToken stop) =>
        _camera.Path is { } path ? _capture.Open(path, VideoCaptureAPIs.V4L2)
        : OperatingSystem.IsMacOS() ? MacPermission.Open(() => _capture.Open(_camera.Index), MacPermission.Access, stop)
        : _capture.Open(_camera.Index, VideoCaptureAPIs.DSHOW);

    /// <summary>Asks for a mode and returns the one in force: drivers ignore what they cannot do, without a word.</summary>
    private CameraMode Negotiate(CameraMode wanted)
    {
        // Video4Linux needs the pixel format before the size, and DirectShow forgets it whenever the size or rate is set.
        uint code = FourCc.Code(wanted.PixelFormat);
        _capture.Set(VideoCaptureProperties.FourCC, code);
        _capture.Set(VideoCaptureProperties.FrameWidth, wanted.Width);
        _capture.Set(VideoCaptureProperties.FrameHeight, wanted.Height);
        // A virtual camera's rate is its producer's to set.
        if (wanted.FrameRate > 0 && !_camera.Virtual)
            _capture.Set(VideoCaptureProperties.Fps, Math.Max(1, Math.Round(wanted.FrameRate)));
        if (OperatingSystem.IsWindows())
            _capture.Set(VideoCaptureProperties.FourCC, code);
        string pixelFormat = FourCc.Name((uint)(long)_capture.Get(VideoCaptureProperties.FourCC));
        return new CameraMode(pixelFormat, _capture.FrameWidth, _capture.FrameHeight, Math.Max(0, _capture.Fps));
    }

    private bool TryRead(out long captured)
    {
        long? arrival = Tolerate(_grabber.Read);
        captured = arrival is null ? 0 : _times.Of(_capture.Get(VideoCaptureProperties.PosMsec), arrival.Value);
        return arrival is not null;
    }

    private bool IsWhole() =>
        _raw ? _picture.Total() * _picture.ElemSize() >= RawFrames.SizeOf(Format) : _picture.Type() == MatType.CV_8UC3;

    private FrameFormat WithDriverColors(FrameFormat format)
    {
        using V4l2Device? device = format.Model == ColorModel.Yuv ? V4l2Device.TryOpen(_camera.Path!, out _) : null;
        return device?.CaptureColors() is { } colors ? format with { Matrix = colors.Matrix, FullRange = colors.FullRange } : format;
    }
}
