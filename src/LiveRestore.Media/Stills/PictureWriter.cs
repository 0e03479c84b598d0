using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>Writes a still, or a video as numbered pictures. None of them takes its name before all are written.</summary>
internal sealed class PictureWriter : IVideoWriter
{
    private readonly string _path;
    private readonly VideoInfo _info;
    private readonly VideoWriterOptions _options;
    private readonly NumberedName? _pattern;
    private readonly List<OutputFile> _files = [];
    private readonly long[] _taken = [];
    private readonly long _firstNumber;
    private readonly bool _madeFolder;
    private int _written;

    public PictureWriter(string path, VideoInfo info, VideoWriterOptions options)
    {
        (_path, _info, _options, _firstNumber) = (path, info, options, info.FirstNumber ?? 1);
        NoteLosses(StillFormat.ForPath(path)!);
        OpenCvRuntime.Load();
        _pattern = info.IsStill ? null : NumberedName.Parse(path);
        if (_pattern is not null)
        {
            _taken = _pattern.FindAll();
            CheckTaken(_pattern);
            _madeFolder = _pattern.Folder.Length > 0 && OutputFile.CreateFolder(_pattern.Folder);
        }

        AddFile();
    }

    public void Write(Frame frame)
    {
        if (_written == _files.Count)
            AddFile();
        _files[_written].Write(StillImage.Encode(frame, _path, _info.Origin as StillHeader, _options.Lossless));
        _written++;
    }

    public void Finish()
    {
        _files.ForEach(file => file.Commit());
        if (_taken.Count(number => number < _firstNumber || number >= _firstNumber + _written) is > 0 and var older)
            _options.Warn($"Pictures from before also match '{_path}' ({older} of them). They were left as they are.");
    }

    public IReadOnlyList<string> KeepPartial() => [.. _files.Take(_written).Select(file => file.KeepPartial())];

    public void Dispose()
    {
        _files.ForEach(file => file.Dispose());
        if (_madeFolder)
            OutputFile.RemoveIfEmpty(_pattern!.Folder);
    }

    private void NoteLosses(StillFormat still)
    {
        // Going from YUV to RGB is no news, unless every sample must be kept.
        FrameFormat has = _info.Format;
        FrameFormat shown = has.Model == ColorModel.Yuv ? has with { Model = ColorModel.Rgb } : has;
        FrameFormat held = shown with { BitDepth = still.HoldsSixteenBits ? has.BitDepth : 8, HasAlpha = has.HasAlpha && still.HoldsAlpha };
        string advice = $"A {(_info.Origin is not StillHeader ? ".mkv with --lossless" : ".png")} keeps it as it is.";
        _options.NoteConversion(still.Name, _options.Lossless ? has : shown, held, advice);
        if (_info.Color.IsHdr)
            _options.Warn($"The video is HDR, and as {still.Name} it will look washed out. A .mp4 or a .mkv keeps it as it is.");
        if (_info.PixelAspect is { Value: < 0.99 or > 1.01 } aspect)
            _options.Warn($"The video's pixels are not square ({aspect}), so the pictures will look stretched.");
        if (_info.Origin is StillHeader { Profile: not null } && still is Bmp)
            _options.Warn("The colour profile is left out of a BMP. A .png keeps it.");
    }

    private void CheckTaken(NumberedName pattern)
    {
        IEnumerable<string> inputs = _options.Inputs.SelectMany(input =>
            !File.Exists(input) && NumberedName.Parse(input) is { } numbered ? numbered.FindAll().Select(numbered.PathOf) : [input]);
        HashSet<string> identities = _taken.Length > 0 ? [.. inputs.Select(FileIdentity.Of)] : [];
        foreach (string path in _taken.Select(pattern.PathOf))
            OutputFile.Check(path, _options.Overwrite, identities.Contains(FileIdentity.Of(path)) ? [path] : []);
    }

    private void AddFile()
    {
        if (_pattern is null && _files.Count > 0)
        {
            throw new LiveRestoreException(
                $"The input has several frames, and '{_path}' holds one. Name a video, or numbered pictures such as frames/%04d.png.");
        }

        _files.Add(_pattern is null
            ? OutputFile.Create(_path, _options.Overwrite, _options.Inputs)
            : OutputFile.Create(_pattern.PathOf(_firstNumber + _files.Count), _options.Overwrite));
    }
}
