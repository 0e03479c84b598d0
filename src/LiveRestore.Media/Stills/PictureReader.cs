using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>Reads a still, or numbered pictures as a video. The first picture sets the size and the depth.</summary>
internal sealed class PictureReader : VideoReader
{
    private readonly string[] _paths;
    private readonly FormatConverter _converter;
    private Frame? _first;
    private long _next;
    private bool _warnedOfSize;

    public PictureReader(StillFile still, VideoReaderOptions options)
        : this([still.Path], still, firstNumber: null, options)
    {
    }

    private PictureReader(string[] paths, StillFile first, long? firstNumber, VideoReaderOptions options)
        : base(options)
    {
        (_paths, _converter) = (paths, new FormatConverter(Pool));
        _first = Decode(first);
        FrameFormat format = _first.Format;

        // Some programs save a black opening frame as grey.
        if (format.Model == ColorModel.Gray && paths.Skip(1).Any(MayHaveColor))
            format = format with { Model = ColorModel.Rgb };
        var rate = Rational.FromRate(options.FrameRate ?? options.SequenceFrameRate);
        Info = new VideoInfo(format, rate)
        {
            Duration = rate.Inverse.Times(paths.Length),
            Origin = first.Header,
            FirstNumber = firstNumber,
        };
        _next = FrameAt(options.Start);
    }

    internal override VideoInfo Info { get; }

    public static VideoReader OpenSequence(string name, NumberedName pattern, VideoReaderOptions options, CancellationToken stop)
    {
        long[] numbers = pattern.FindAll();
        if (numbers.Length == 0)
            throw new LiveRestoreException($"There is no file '{name}', nor a numbered one such as '{pattern.PathOf(1)}'. Check the name.");
        if (numbers[^1] - numbers[0] + 1 - numbers.Length is > 0 and var missing)
            options.Warn?.Invoke($"The numbers of '{name}' have gaps ({missing} missing). The pictures follow each other without a pause.");
        string[] paths = [.. numbers.Select(pattern.PathOf)];
        return StillFormat.ForPath(name) is null
            ? new ScanReader(name, paths, numbers[0], options, stop)
            : new PictureReader(paths, StillFile.Load(paths[0]), numbers[0], options);
    }

    private protected override Frame? ReadNext(CancellationToken stop)
    {
        while (_next < _paths.Length && !IsPastTheEnd(_next))
        {
            stop.ThrowIfCancellationRequested();
            long number = _next++;
            using Frame? picture = number == 0 ? Interlocked.Exchange(ref _first, null) : TryDecode(_paths[number]);
            if (picture is null)
                continue;
            if ((picture.Format.Width, picture.Format.Height) != (Format.Width, Format.Height) && !_warnedOfSize)
            {
                Options.Warn?.Invoke($"The size changes at '{_paths[number]}'. Every picture is scaled to {Format.Width}x{Format.Height}.");
                _warnedOfSize = true;
            }

            using Frame fitted = _converter.Convert(picture, Format);
            return fitted.Lease(StampOf(number));
        }

        return null;
    }

    private protected override void Close() => _first?.Dispose();

    private static bool MayHaveColor(string path)
    {
        try
        {
            return StillFile.Load(path).Header is { IsGray: false } or { IsGray: null, Format: not Bmp };
        }
        catch (LiveRestoreException)
        {
            return false;
        }
    }

    private Frame Decode(StillFile file)
    {
        // What is said of the first of many pictures holds for the rest.
        Frame picture = file.Decode(Pool, file.Path == _paths[0] ? Options.Warn : null);
        Damage ??= file.Damage is null ? null : $"{(_paths.Length > 1 ? $"'{file.Path}'" : "it")} {file.Damage}";
        return picture;
    }

    private Frame? TryDecode(string path)
    {
        try
        {
            return Decode(StillFile.Load(path));
        }
        catch (LiveRestoreException)
        {
            Damage ??= $"'{path}' cannot be read";
            return null;
        }
    }
}
