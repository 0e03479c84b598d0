using System.Text;
using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Y4m;

/// <summary>Writes Y4M to a file or to standard output. Only a layout that Y4M has no name for needs native code.</summary>
internal sealed class Y4mWriter : IVideoWriter
{
    private readonly VideoInfo _info;
    private readonly VideoWriterOptions _options;
    private readonly FrameConverter? _converter;
    private readonly FramePool _pool = new();
    private readonly FrameClock _clock;
    private readonly OutputFile? _file;
    private readonly string _name;
    private FileStream? _stream;

    public Y4mWriter(string path, VideoInfo info, VideoWriterOptions options)
    {
        FrameFormat format = Y4mHeader.Nearest(info.Format);
        options.NoteConversion("Y4M", info.Format, format, "A .mkv with --lossless keeps it as it is.");
        ColorTags color = format.Model == info.Format.Model ? info.Color : new ColorTags { Range = "tv" };
        (_info, _options) = (info with { Format = format, Color = color }, options);
        _converter = format == info.Format with { HasAlpha = format.HasAlpha } ? null : new FrameConverter();
        _clock = new FrameClock(info.FrameRate.Inverse, allowsGaps: false);
        _file = path == StandardStreams.Name ? null : OutputFile.Create(path, options.Overwrite, options.Inputs);
        _name = _file is null ? "to standard output" : $"'{path}'";
    }

    public void Write(Frame frame)
    {
        _clock.Next(frame.Stamp.MediaTime);
        using Frame? converted = _converter?.ToYuv444(frame, _info.Format, _pool);
        try
        {
            _stream ??= Begin();
            _stream.Write("FRAME\n"u8);
            RawFrames.Write(_stream, converted ?? frame, _info.Format.HasAlpha);
        }
        catch (Exception failure) when (FileErrors.IsOneOfWriting(failure))
        {
            throw FileErrors.CannotWrite(_name, failure);
        }
    }

    public void Finish()
    {
        _stream?.Dispose();
        _file?.Commit();
        _clock.Report("Y4M", _info.FrameRate, _options.Warn);
    }

    public IReadOnlyList<string> KeepPartial()
    {
        _stream?.Dispose();
        return _stream is null || _file is null ? [] : [_file.KeepPartial()];
    }

    public void Dispose()
    {
        _stream?.Dispose();
        _file?.Dispose();
        _converter?.Dispose();
    }

    private FileStream Begin()
    {
        _stream = _file is null
            ? StandardStreams.OpenOutput()
            : new FileStream(_file.TemporaryPath, FileMode.Open, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
        _stream.Write(Encoding.Latin1.GetBytes(Y4mHeader.Format(_info)));
        return _stream;
    }
}
