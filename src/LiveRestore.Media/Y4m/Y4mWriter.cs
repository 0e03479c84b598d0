using System.Text;
using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Y4m;

/// <summary>Writes Y4M to a file or to standard output.</summary>
internal sealed class Y4mWriter : IJoiningWriter
{
    private readonly string _path;
    private readonly VideoInfo _info;
    private readonly VideoWriterOptions _options;
    private readonly bool _converts;
    private readonly FrameClock _clock;
    private OutputFile? _file;
    private Encoder? _encoder;
    private bool _isJoined;

    public Y4mWriter(string path, VideoInfo info, VideoWriterOptions options)
    {
        FrameFormat format = Y4mHeader.Nearest(info.Format);
        options.NoteConversion("Y4M", info.Format, format, "A lossless .mkv keeps it as it is.");
        ColorTags color = format.Model == info.Format.Model ? info.Color : new ColorTags { Range = "tv" };
        (_path, _info, _options) = (path, info with { Format = format, Color = color }, options);
        _converts = format != info.Format with { HasAlpha = format.HasAlpha };
        _clock = new FrameClock(info.FrameRate.Inverse, allowsGaps: false);
        if (path != StandardStreams.Name)
            OutputFile.Prepare(path, options.Overwrite, options.Inputs, options.Warn);
        if (color.BeyondAssumed(format).ToArray() is [_, ..] lost)
            options.Warn($"Y4M cannot mark the {string.Join(", ", lost)}, so players will show other colours. A .mkv or a .mp4 can.");
    }

    public string? SegmentExtension => _path == StandardStreams.Name ? null : ".y4m";

    public string SegmentFormat => Y4mHeader.Format(_info).TrimEnd();

    private string Name => _path == StandardStreams.Name ? "to standard output" : $"'{_path}'";

    public ISegmentEncoder BeginSegment(string path, TimeSpan origin) => new Encoder(this, () => OutputFile.OpenStream(path));

    public void Write(Frame frame)
    {
        _clock.Next(frame.Stamp.MediaTime);
        (_encoder ??= Begin(folder: null)).Write(frame);
    }

    public void Append(EncodedSegment segment)
    {
        foreach (TimeSpan time in segment.Times)
            _clock.Next(time);
        (_encoder ??= Begin(Path.GetDirectoryName(segment.Path))).Copy(segment.Path);
        _isJoined = true;
    }

    public void Finish(TimeSpan? lastFrame, CancellationToken stop)
    {
        _encoder?.Finish();
        _file?.Commit(durably: _isJoined);
        _clock.Report("Y4M", _info.FrameRate, lastFrame, _options.Warn);
    }

    public IReadOnlyList<string> KeepPartial()
    {
        _encoder?.Finish();
        return _file is null ? [] : [_file.KeepPartial()];
    }

    public void Dispose()
    {
        _encoder?.Dispose();
        _file?.Dispose();
    }

    private Encoder Begin(string? folder)
    {
        _file = _path == StandardStreams.Name ? null : OutputFile.Begin(_path, _options.Overwrite, folder);
        return new Encoder(this, () => _file is null ? StandardStreams.OpenOutput() : OutputFile.OpenStream(_file.TemporaryPath));
    }

    private sealed class Encoder(Y4mWriter owner, Func<FileStream> open) : ISegmentEncoder
    {
        private readonly byte[] _header = Encoding.Latin1.GetBytes(Y4mHeader.Format(owner._info));
        private readonly FormatConverter? _converter = owner._converts ? new FormatConverter(new FramePool()) : null;
        private FileStream? _stream;

        public void Write(Frame frame)
        {
            using Frame? converted = _converter?.Convert(frame, owner._info.Format);
            Add(stream =>
            {
                stream.Write("FRAME\n"u8);
                RawFrames.Write(stream, converted ?? frame, owner._info.Format.HasAlpha);
            });
        }

        public void Copy(string segment) => Add(stream =>
        {
            using FileStream frames = File.OpenRead(segment);
            frames.Position = _header.Length;
            frames.CopyTo(stream, 1 << 20);
        });

        public void Finish() => _stream?.Dispose();

        public void Dispose() => _stream?.Dispose();

        private void Add(Action<FileStream> write) => FileErrors.Writing(owner.Name, () =>
        {
            if (_stream is null)
                (_stream = open()).Write(_header);
            write(_stream);
        });
    }
}
