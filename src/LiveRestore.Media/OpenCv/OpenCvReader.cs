using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>Reads the picture of a video file where FFmpeg is not installed: as 8-bit RGB, at a constant rate.</summary>
internal sealed class OpenCvReader : VideoReader
{
    private readonly VideoCapture _capture;
    private readonly Mat _picture = new();
    private readonly FormatConverter _converter;
    private readonly double _countedFrames;
    private long _next;

    private OpenCvReader(string path, VideoReaderOptions options)
        : base(options)
    {
        _converter = new FormatConverter(Pool);
        _capture = new VideoCapture(FfmpegInstallation.FileUrl(path), VideoCaptureAPIs.FFMPEG);
        try
        {
            if (!_capture.IsOpened())
                throw new LiveRestoreException($"'{path}' is not a video that OpenCV can read. If it plays, {InstallFfmpeg}");
            _capture.Set(VideoCaptureProperties.OrientationAuto, 1);
            var format = new FrameFormat(_capture.FrameWidth, _capture.FrameHeight, ColorModel.Rgb);
            format.Validate();
            Rational rate = _capture.Fps is > 0 and < 1000 ? Rational.FromRate(_capture.Fps) : VideoInfo.DefaultRate;
            _countedFrames = _capture.Get(VideoCaptureProperties.FrameCount);
            Info = new VideoInfo(format, rate)
            {
                Duration = _countedFrames is > 0 and < 1e9 ? rate.Inverse.Times((long)_countedFrames) : null,
            };
        }
        catch
        {
            Close();
            throw;
        }
    }

    public static string InstallFfmpeg => $"install FFmpeg: {FfmpegInstallation.HowToInstall}";

    internal override VideoInfo Info { get; }

    public static OpenCvReader OpenFile(string path, VideoReaderOptions options)
    {
        if (OpenCvRuntime.Problem is not null)
            FfmpegInstallation.Require($"Reading '{path}'");
        var reader = new OpenCvReader(path, options);
        options.Warn?.Invoke("FFmpeg is not on the PATH, so OpenCV reads the video. Sound, subtitles, chapters, tags, colour tags, "
            + $"aspect ratio, variable timing and depth beyond 8 bits are lost. To keep them, {InstallFfmpeg}");
        return reader;
    }

    private protected override Frame? ReadNext(CancellationToken stop)
    {
        while (!IsPastTheEnd(_next))
        {
            stop.ThrowIfCancellationRequested();
            if (!_capture.Grab())
            {
                // The count is only an estimate from the file's length, so a small shortfall means nothing.
                if (_countedFrames - _next > Math.Max(FrameRate, _countedFrames / 10))
                    Damage = $"only {_next} of about {_countedFrames:0} frames could be read";
                break;
            }

            if (_next++ >= FrameAt(Options.Start) && _capture.Retrieve(_picture))
            {
                using Frame decoded = FrameMats.ToFrame(_picture, Pool);
                using Frame fitted = _converter.Convert(decoded, Format);
                return fitted.Lease(StampOf(_next - 1));
            }
        }

        return null;
    }

    private protected override void Close()
    {
        _capture.Dispose();
        _picture.Dispose();
    }
}
