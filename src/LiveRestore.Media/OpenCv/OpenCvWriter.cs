using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Writing;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>Writes the picture of a video where FFmpeg is not installed: as 8-bit MPEG-4, at a constant rate.</summary>
internal sealed class OpenCvWriter : IVideoWriter
{
    private readonly OutputFile _file;
    private readonly FrameConverter _converter;
    private readonly VideoWriter _writer;
    private readonly Mat _picture;
    private readonly Rect _evenPart;
    private long _frames;

    public OpenCvWriter(string path, Container container, VideoInfo info, VideoWriterOptions options)
    {
        if (options is not { Codec: null, Encoder: null, Crf: null, Lossless: false })
            FfmpegInstallation.Require("Choosing the codec or the quality");
        _evenPart = new Rect(0, 0, info.Format.Width & ~1, info.Format.Height & ~1);
        if (container.Muxer is not ("mp4" or "mov" or "matroska" or "avi") || OpenCvRuntime.Problem is not null)
            FfmpegInstallation.Require($"Writing {container.Name}");
        OutputFile.Prepare(path, options.Overwrite, options.Inputs, options.Warn);
        (_file, _converter, _picture) = (OutputFile.Begin(path, options.Overwrite), new FrameConverter(), new Mat());

        // MPEG-4 counts at most 65535 ticks a second, which a rate with three decimals can pass.
        double rate = Math.Round(info.FrameRate.Value, 2);
        _writer = new VideoWriter(
            FfmpegInstallation.FileUrl(_file.TemporaryPath), VideoCaptureAPIs.FFMPEG, FourCC.FromString("mp4v"), rate, _evenPart.Size);
        if (!_writer.IsOpened())
        {
            Dispose();
            throw new LiveRestoreException(
                $"OpenCV cannot write '{path}' at this size and rate. Write a .y4m, or {OpenCvReader.InstallFfmpeg}");
        }

        string cropped = _evenPart.Size == new Size(info.Format.Width, info.Format.Height)
            ? ""
            : $", cropped to {_evenPart.Width}x{_evenPart.Height}";
        options.Warn(
            $"FFmpeg is not on the PATH, so OpenCV writes 8-bit MPEG-4 without tags{cropped}. For better, {OpenCvReader.InstallFfmpeg}");
    }

    public void Write(Frame frame)
    {
        _converter.ToBgr(frame, _picture);
        using Mat even = _picture[_evenPart];
        _writer.Write(even);
        _frames++;
    }

    public void Finish(TimeSpan? lastFrame, CancellationToken stop)
    {
        Close();
        _file.Commit();
    }

    public IReadOnlyList<string> KeepPartial()
    {
        if (_frames == 0)
            return [];
        Close();
        return [_file.KeepPartial()];
    }

    public void Dispose() => Array.ForEach<IDisposable>([_writer, _picture, _converter, _file], part => part.Dispose());

    // OpenCV reports no failure to write, so the only proof is to read the file back.
    private void Close()
    {
        _writer.Release();
        using var written = new VideoCapture(FfmpegInstallation.FileUrl(_file.TemporaryPath), VideoCaptureAPIs.FFMPEG);
        long found = 0;
        while (written.IsOpened() && written.Grab())
            found++;
        if (found < _frames)
            throw FileErrors.CannotWrite(
                $"'{_file.FinalPath}'", $"only {found} of {_frames} frames reached the disk", "Check that it is not full.");
    }
}
