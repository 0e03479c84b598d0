using System.Formats.Tar;
using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>Writes a still, or a video as numbered pictures. None of them takes its name before all are written.</summary>
internal sealed class PictureWriter : IJoiningWriter
{
    private readonly string _path;
    private readonly VideoInfo _info;
    private readonly VideoWriterOptions _options;
    private readonly StillFormat _format;
    private readonly NumberedName? _pattern;
    private readonly FrameClock _clock;
    private readonly FormatConverter _converter = new(new FramePool());
    private readonly List<OutputFile> _files = [];
    private readonly long[] _taken = [];
    private readonly long _firstNumber;
    private readonly bool _madeFolder;
    private bool _isJoined;

    public PictureWriter(string path, VideoInfo info, VideoWriterOptions options)
    {
        (_path, _info, _options, _firstNumber, _format) = (path, info, options, info.FirstNumber ?? 1, StillFormat.ForPath(path)!);
        _clock = new FrameClock(info.FrameRate.Inverse, allowsGaps: false);
        NoteLosses(_format);
        _pattern = info.IsStill ? null : NumberedName.Parse(path);
        if (_pattern is null)
        {
            OutputFile.Prepare(path, options.Overwrite, options.Inputs, options.Warn);
            return;
        }

        _taken = _pattern.FindAll();
        CheckTaken(_pattern);
        _madeFolder = _pattern.Folder.Length > 0 && OutputFile.CreateFolder(_pattern.Folder);
        OutputFile.Create(_pattern.PathOf(_firstNumber), options.Overwrite).Dispose();
        Leftovers.Remove(_pattern.Folder, name => _pattern.NumberOf(name) is not null, options.Inputs, options.Warn);
    }

    public string? SegmentExtension => _pattern is null ? null : ".tar";

    public string SegmentFormat => $"{_format.Name}{(_options.Lossless ? ", lossless" : "")}";

    public ISegmentEncoder BeginSegment(string path, TimeSpan origin) => new Archive(this, path);

    public void Write(Frame frame) => Add(Encode(frame, _converter), frame.Stamp.MediaTime, folder: null);

    public void Append(EncodedSegment segment)
    {
        using var archive = new TarReader(File.OpenRead(segment.Path));
        foreach (TimeSpan time in segment.Times)
        {
            Stream entry = archive.GetNextEntry()!.DataStream!;
            byte[] picture = new byte[entry.Length];
            entry.ReadExactly(picture);
            Add(picture, time, Path.GetDirectoryName(segment.Path));
        }

        _isJoined = true;
    }

    public void Finish(TimeSpan? lastFrame, CancellationToken stop)
    {
        _files.ForEach(file => file.Commit(durably: _isJoined));
        if (_pattern is not null)
            _clock.Report("a run of pictures", _info.FrameRate, lastFrame, _options.Warn);
        if (_taken.Count(number => number < _firstNumber || number >= _firstNumber + _files.Count) is > 0 and var older)
            _options.Warn($"Pictures from before also match '{_path}' ({older} of them). They were left as they are.");
    }

    public IReadOnlyList<string> KeepPartial() => [.. _files.Select(file => file.KeepPartial())];

    public void Dispose()
    {
        _files.ForEach(file => file.Dispose());
        if (_madeFolder)
            OutputFile.RemoveIfEmpty(_pattern!.Folder);
    }

    private byte[] Encode(Frame frame, FormatConverter converter) =>
        StillImage.Encode(frame, _path, _info.Origin as StillHeader, _options.Lossless, converter);

    private void NoteLosses(StillFormat still)
    {
        // Going from YUV to RGB is no news, unless every sample must be kept.
        FrameFormat has = _info.Format;
        FrameFormat shown = has.Model == ColorModel.Yuv ? has with { Model = ColorModel.Rgb } : has;
        FrameFormat held = shown with { BitDepth = still.HoldsSixteenBits ? has.BitDepth : 8, HasAlpha = has.HasAlpha && still.HoldsAlpha };
        string advice = $"A {(_info.Origin is not StillHeader ? "lossless .mkv" : ".png")} keeps it as it is.";
        _options.NoteConversion(still.Name, _options.Lossless ? has : shown, held, advice);
        if (_info.Color.IsHdr)
            _options.Warn($"The video is HDR, and as {still.Name} it will look washed out. A .mp4 or a .mkv keeps it as it is.");
        if (_info.PixelAspect is { Value: < 0.99 or > 1.01 } aspect)
            _options.Warn($"The video's pixels are not square ({aspect}), so the pictures will look stretched.");
        if (!_info.Color.IsHdr && _info.Color.BeyondAssumed(shown).ToArray() is [_, ..] lost)
            _options.Warn($"{still.Name} is written without the {string.Join(", ", lost)}, so viewers will show other colours.");
        if (has.FieldOrder != FieldOrder.Progressive)
            _options.Warn("The video is interlaced, which pictures cannot say: each holds two fields. Deinterlacing merges them.");
    }

    private void CheckTaken(NumberedName pattern)
    {
        IEnumerable<string> inputs = _options.Inputs.SelectMany(input =>
            !File.Exists(input) && NumberedName.Parse(input) is { } numbered ? numbered.FindAll().Select(numbered.PathOf) : [input]);
        HashSet<string> identities = _taken.Length > 0 ? [.. inputs.Select(FileIdentity.Of)] : [];
        foreach (string path in _taken.Select(pattern.PathOf))
            OutputFile.Check(path, _options.Overwrite, identities.Contains(FileIdentity.Of(path)) ? [path] : []);
    }

    private void Add(byte[] picture, TimeSpan time, string? folder)
    {
        if (_pattern is null && _files.Count > 0)
        {
            throw new LiveRestoreException(
                $"The input has several frames, and '{_path}' holds one. Name a video, or numbered pictures such as frames/%04d.png.");
        }

        string path = _pattern?.PathOf(_firstNumber + _files.Count) ?? _path;
        _files.Add(_files is [var first, ..] ? first.CreateSibling(path) : OutputFile.Begin(path, _options.Overwrite, folder));
        _files[^1].Write(picture);
        _clock.Next(time);

        // What the first picture holds is read back, so that nothing can be lost unnoticed.
        if (_files.Count == 1 && _info.Origin is StillHeader original
            && original.Contents.Except(_format.ReadHeader(picture)?.Contents ?? []).ToArray() is [_, ..] lost)
            _options.Warn($"Left out, since it cannot be written to this {_format.Name}: {string.Join(", ", lost)}.");
    }

    private sealed class Archive(PictureWriter owner, string path) : ISegmentEncoder
    {
        private readonly FormatConverter _converter = new(new FramePool());
        private TarWriter? _archive;
        private int _count;

        public void Write(Frame frame)
        {
            using var picture = new MemoryStream(owner.Encode(frame, _converter));
            string name = $"{++_count:000000}{owner._format.Extensions[0]}";
            var entry = new UstarTarEntry(TarEntryType.RegularFile, name) { DataStream = picture };
            FileErrors.Writing($"'{owner._path}'", () => (_archive ??= new TarWriter(OutputFile.OpenStream(path))).WriteEntry(entry));
        }

        public void Finish() => FileErrors.Writing($"'{owner._path}'", () => Interlocked.Exchange(ref _archive, null)?.Dispose());

        public void Dispose()
        {
            try
            {
                _archive?.Dispose();
            }
            catch (IOException)
            {
                // The archive's closing blocks do not fit either, which the failure in hand already says.
            }
        }
    }
}
