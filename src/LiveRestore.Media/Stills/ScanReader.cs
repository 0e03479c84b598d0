using System.Text;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>Reads numbered pictures of a kind that only FFmpeg knows, such as a film scanner's DPX. The first sets the format.</summary>
internal sealed class ScanReader : VideoReader
{
    private readonly FfmpegReader _decoder;
    private readonly string[] _paths;
    private long _next;

    public ScanReader(string name, string[] paths, long firstNumber, VideoReaderOptions options, CancellationToken stop)
        : base(options)
    {
        SourceFile first = new SourceProbe(FfmpegInstallation.Require($"Reading '{name}'"), paths[0], stop).Describe(TimeSpan.Zero, null);
        if (first.Tiles is not null)
            throw new LiveRestoreException($"The pictures of '{name}' are stored in tiles. Restore their folder to PNG first.");
        var rate = Rational.FromRate(options.FrameRate ?? options.SequenceFrameRate);
        FrameFormat format = new DecodingPlan(first, deinterlace: false).Info.Format;
        var plan = new DecodingPlan(first, deinterlace: false, (format.Width, format.Height));
        Info = new VideoInfo(format, rate)
        {
            Duration = rate.Inverse.Times(paths.Length),
            PixelAspect = plan.Info.PixelAspect,
            Color = plan.Info.Color,
            Origin = new Scan([.. first.OtherParts]),
            FirstNumber = firstNumber,
        };
        (_paths, _next) = (paths, FrameAt(options.Start));
        if (_next >= paths.Length || IsPastTheEnd(_next))
            throw new LiveRestoreException(options.NoFramesIn($"'{name}'")) { Cause = FailureCause.EmptyRange };
        if (plan.IsRounded)
            options.Warn?.Invoke($"The floating-point samples of '{name}' are rounded to 16 bits, and those beyond 0 to 1 are clipped.");

        // A list, unlike FFmpeg's own patterns, goes on past a gap in the numbers.
        string list = string.Concat(paths.Skip((int)_next).TakeWhile((_, i) => !IsPastTheEnd(_next + i))
            .Select(path => $"file '{FfmpegInstallation.FileUrl(path).Replace("'", @"'\''")}'\nduration 0.04\n"));
        _decoder = new FfmpegReader(
            $"'{name}'",
            new VideoInfo(format, VideoInfo.DefaultRate),
            ["-noautorotate", "-f", "concat", "-safe", "0", "-protocol_whitelist", "file,pipe", "-i", "pipe:0", .. plan.Output],
            new VideoReaderOptions { Pool = Pool, Warn = options.Warn },
            pipe => ChildProcess.SendAndClose(pipe, Encoding.UTF8.GetBytes(list)),
            stop,
            plan.Watcher);
    }

    internal override VideoInfo Info { get; }

    private protected override Frame? ReadNext(CancellationToken stop)
    {
        using Frame? frame = _decoder.Read(stop);
        if (frame is null)
        {
            Damage ??= _next < _paths.Length && !IsPastTheEnd(_next) ? $"'{_paths[_next]}' cannot be read" : _decoder.Damage;
            return null;
        }

        // The decoder counts the list at its own rate, so a picture that it passes over shows as a gap.
        long number = Math.Max(_next, FrameAt(Options.Start) + VideoInfo.DefaultRate.Inverse.TicksIn(frame.Stamp.MediaTime));
        Damage ??= number > _next ? $"'{_paths[Math.Min(_next, _paths.Length - 1)]}' cannot be read" : null;
        _next = number + 1;
        return frame.Lease(StampOf(number));
    }

    private protected override void Close() => _decoder.Dispose();

    private sealed record Scan(string[] Extras) : VideoOrigin
    {
        public override bool IsPicture => true;

        public override IEnumerable<string> OtherParts => Extras;
    }
}
