using System.Collections.Concurrent;
using System.Globalization;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Pictures;

namespace LiveRestore.Web.Preview;

/// <summary>An open video or still. In the background it is examined and mended, and then given its thumbnails.</summary>
internal sealed class FileFootage : Footage, IDisposable
{
    private const int ThumbnailCount = 12, ThumbnailHeight = 96;

    private readonly CancellationTokenSource _closing = new();
    private readonly ConcurrentQueue<string> _warnings;
    private readonly ConcurrentQueue<byte[]> _thumbnails = new();
    private readonly Task _background;

    private FileFootage(Clip clip, ConcurrentQueue<string> warnings, Precedence precedence, string outputFolder)
        : base(new ChainEditor(() => clip.Format))
    {
        (Clip, _warnings, Precedence, OutputFolder, Closing) = (clip, warnings, precedence, outputFolder, _closing.Token);
        Length = clip.Length ?? 0;
        Examined = ExamineAsync(mends: true);
        _background = Examined
            .ContinueWith(_ => Survey(), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
    }

    public Clip Clip { get; }

    /// <summary>Ends, without an error, when the mend is applied or there is none.</summary>
    public Task Examined { get; }

    public Precedence Precedence { get; }

    /// <summary>Where its export goes unless the user says otherwise.</summary>
    public string OutputFolder { get; }

    /// <summary>In seconds. If the file does not tell, it grows while the file is read through.</summary>
    public double Length { get; private set; }

    public CancellationToken Closing { get; }

    /// <summary>The name of its export, without an extension.</summary>
    public string OutputStem => $"{Path.GetFileNameWithoutExtension(Clip.Path).Replace("%", "", StringComparison.Ordinal)}-restored";

    protected override bool CanDeinterlace => !Clip.IsStill;

    /// <exception cref="LiveRestoreException">It cannot be read.</exception>
    public static FileFootage Open(string path, string outputFolder, Precedence precedence)
    {
        var warnings = new ConcurrentQueue<string>();
        return new FileFootage(Clip.Open(path, warnings.Enqueue), warnings, precedence, outputFolder);
    }

    public byte[]? Thumbnail(int number) => _thumbnails.ElementAtOrDefault(number);

    /// <summary>Sets where the export begins or ends; given neither, clears both. A mark on the wrong side of a new one goes.</summary>
    public void Mark(double? first, double? last)
    {
        if (Clip.IsStill || first > last || new[] { first, last }.Any(time => time is < 0 or > Clip.MostSeconds))
            throw new LiveRestoreException("That time is not in the video.");
        Editor.Change(edits => edits with
        {
            In = first ?? (last + Clip.Tolerance >= edits.In ? edits.In : null),
            Out = last ?? (first - Clip.Tolerance <= edits.Out ? edits.Out : null),
        });
    }

    public VideoReaderOptions Reading(Edits edits) => Clip.Part(edits.In, edits.Out) with { Deinterlace = edits.Deinterlace };

    public void Dispose()
    {
        _closing.Cancel();
        _background.ContinueWith(_ => _closing.Dispose(), TaskScheduler.Default);
    }

    protected override string Command(Edits edits)
    {
        VideoReaderOptions reading = Reading(edits);
        string[] words =
        [
            "liverestore", "restore", Clip.Path, "-o", Path.Join(OutputFolder, OutputStem + (Clip.IsStill ? ".png" : ".mp4")),
            .. Option("--start", reading.Start), .. Option("--duration", reading.Duration),
            .. edits.Deinterlace ? ["--deinterlace"] : Array.Empty<string>(),
        ];
        return $"{string.Join(' ', words.Select(ChainText.Quote))} {ChainText.Arguments(edits.Stages)}";

        static string[] Option(string name, TimeSpan? time) =>
            time is { Ticks: > 0 } given ? [name, given.TotalSeconds.ToString("0.####", CultureInfo.InvariantCulture)] : [];
    }

    protected override object DescribeSource(Edits edits, long notice, long frame) => new
    {
        kind = Clip.IsStill ? "still" : "video",
        name = Path.GetFileName(Clip.Path),
        Clip.Path,
        Clip.Format.Width,
        Clip.Format.Height,
        Clip.PixelAspect,
        Clip.FrameRate,
        Length,
        edits.In,
        edits.Out,
        thumbnails = new { ready = _thumbnails.Count, count = ThumbnailCount },
        warnings = _warnings.Distinct(),
    };

    protected override Diagnosis Diagnose() => FootageSample.Diagnose(Clip.Path, new VideoReaderOptions(), flat: null, Closing)
        ?? throw new LiveRestoreException($"No frame of '{Clip.Path}' can be read. Check that it plays.");

    private void Survey()
    {
        try
        {
            if (Clip.IsStill)
                return;
            if (Clip.Length is null)
                Measure();
            MakeThumbnails();
        }
        catch (Exception failure)
        {
            _warnings.Enqueue(Refusals.Describe(failure));
        }
    }

    private void Measure()
    {
        using VideoReader reader = VideoReader.Open(Clip.Path, stop: Closing);
        foreach (Frame frame in reader.ReadAll(Closing))
        {
            using (frame)
                Length = FrameCache.TimeOf(frame) + Clip.Interval;
            Precedence.Yield();
        }
    }

    private void MakeThumbnails()
    {
        using var frames = new FrameCache(Clip, deinterlace: false, capacity: 2, Closing);
        using var encoder = new PictureEncoder();
        for (int number = 0; number < ThumbnailCount; number++)
        {
            Precedence.Yield();
            double time = Math.Max(0, Math.Min((number + 0.5) * Length / ThumbnailCount, Length - Clip.Interval));
            using Frame? frame = frames.From(time, Closing);
            if (frame is null)
            {
                // The sound may well outlast the picture by a little.
                if (Length - time > 1)
                    _warnings.Enqueue("The picture ends sooner than the file says, so the file may be cut short or damaged.");
                return;
            }

            _thumbnails.Enqueue(encoder.Jpeg(frame, Clip.PixelAspect, ThumbnailHeight));
        }
    }
}
