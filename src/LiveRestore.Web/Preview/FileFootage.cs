using System.Collections.Concurrent;
using System.Globalization;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Pictures;

namespace LiveRestore.Web.Preview;

/// <summary>What the page shows of an open file. Times are in seconds.</summary>
internal sealed record FileState(
    string Kind, string Name, string Path, bool IsCopy, int Width, int Height, double PixelAspect, double FrameRate, double Length,
    bool HasSound, double? In, double? Out, double? End, ThumbnailProgress Thumbnails, IReadOnlyList<string> Warnings);

internal sealed record ThumbnailProgress(int Ready, int Count);

/// <summary>An open video or still. In the background it is examined and mended, and then given its thumbnails.</summary>
internal sealed class FileFootage : Footage, IDisposable
{
    private const int ThumbnailCount = 12, ThumbnailHeight = 96;

    private readonly CancellationTokenSource _closing = new();
    private readonly ConcurrentQueue<string> _warnings;
    private readonly ConcurrentQueue<byte[]> _thumbnails = new();
    private readonly FileExaminer _examiner;
    private readonly Task _background;

    private FileFootage(
        FileOrigin origin, Clip clip, ChainEditor editor, ConcurrentQueue<string> warnings, FileExaminer examiner, PreviewPriority priority)
        : base(editor)
    {
        (Origin, Clip, _warnings, _examiner, Priority) = (origin, clip, warnings, examiner, priority);
        (Closing, Length) = (_closing.Token, clip.Length ?? 0);
        editor.Decide = stages => stages.DecidedFrom(FootageSample.Read(clip.Path, new VideoReaderOptions(), Closing));
        Examined = ExamineAsync();
        _background = Examined
            .ContinueWith(_ => FillTimeline(), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
    }

    public FileOrigin Origin { get; }

    public Clip Clip { get; }

    /// <summary>Ends, without an error, when the remedy is applied or there is none.</summary>
    public Task Examined { get; }

    public PreviewPriority Priority { get; }

    /// <summary>In seconds. If the file does not tell, it grows while the file is read through.</summary>
    public double Length { get; private set; }

    public CancellationToken Closing { get; }

    public override StreamFormat Stream => Clip.Stream;

    public override SourceColors Colors => Clip.Colors;

    protected override bool ReshapesUnasked => true;

    /// <summary>Opens a file with the edits that it last had, or else with the remedy that its examination finds.</summary>
    /// <exception cref="LiveRestoreException">It cannot be read.</exception>
    public static FileFootage Open(FileOrigin origin, FileExaminer examiner, EditStore store, PreviewPriority priority)
    {
        var warnings = new ConcurrentQueue<string>();
        var clip = Clip.Open(origin.Path, warnings.Enqueue);
        string key = EditStore.KeyOfFile(origin.Path);
        RememberedEdits? remembered = store.Load(key);
        var editor = new ChainEditor(() => clip.Stream, initial: remembered?.Edits) { AwaitsRemedy = remembered?.AwaitsRemedy ?? true };
        editor.Remember = edits => store.Save(key, origin.Name, new RememberedEdits(edits, editor.AwaitsRemedy));
        return new FileFootage(origin, clip, editor, warnings, examiner, priority);
    }

    public byte[]? Thumbnail(int number) => _thumbnails.ElementAtOrDefault(number);

    public override Frame OriginalAt(double time)
    {
        using var frames = new FrameCache(Clip, capacity: 2, Closing);
        return frames.At(Clip.IsStill || !(time > 0) ? 0 : Math.Min(time, Marks.MostSeconds), Closing);
    }

    /// <summary>Makes the frame at a time the export's first or last; given neither, clears both. A mark on the wrong side goes.</summary>
    public void Mark(double? first, double? last)
    {
        if (Clip.IsStill || !new Marks(first, last).IsSound)
            throw new LiveRestoreException("That time is not in the video.");
        using var frames = new FrameCache(Clip, capacity: 4, Closing);
        double? start = first is { } from ? TimeOf(frames.At(from, Closing)) : null;
        double? final = last is { } to ? TimeOf(frames.At(to, Closing)) : null;
        double? end = final is { } time ? TimeOf(frames.After(time, Closing)) : null;
        Editor.Change(edits => edits with
        {
            Marks = (start, final, edits.Marks) switch
            {
                ({ } newIn, null, { Out: { } oldOut } old) when newIn - Clip.Tolerance <= oldOut =>
                    old with { In = Math.Min(newIn, oldOut) },
                (null, { } newOut, { In: { } oldIn }) when oldIn - Clip.Tolerance <= newOut => new(Math.Min(oldIn, newOut), newOut, end),
                _ => new Marks(start, final, end),
            },
        });

        static double? TimeOf(Frame? frame)
        {
            using (frame)
                return frame is null ? null : FrameCache.TimeOf(frame);
        }
    }

    public void Dispose()
    {
        Editor.Remember = null;
        _closing.Cancel();
        _background.ContinueWith(_ => _closing.Dispose(), TaskScheduler.Default);
    }

    protected override string Command(Edits edits)
    {
        VideoReaderOptions reading = Clip.Part(edits.Marks);
        string output = Origin.OutputStem + (Clip.IsStill ? ".png" : ".mp4");

        // The app's copy of a dropped file will be deleted, so the command is for the folder of the user's own.
        string folder = !Origin.IsCopy ? Origin.OutputFolder : Origin.Name.StartsWith('-') ? "." : "";
        string[] words =
        [
            "liverestore", "restore", Path.Join(folder, Origin.Name), "-o", Path.Join(folder, output),
            .. Option("--start", reading.Start), .. Option("--duration", reading.Duration),
        ];
        return $"{string.Join(' ', words.Select(ChainText.Quote))} {ChainText.Arguments(edits.Stages)}";

        static string[] Option(string name, TimeSpan? time) =>
            time is { Ticks: > 0 } given ? [name, given.TotalSeconds.ToString("0.####", CultureInfo.InvariantCulture)] : [];
    }

    protected override object DescribeSource(Edits edits, long notice, long frame) => new FileState(
        Clip.IsStill ? "still" : "video", Origin.Name, Clip.Path, Origin.IsCopy, Clip.Format.Width, Clip.Format.Height,
        Clip.Stream.PixelAspect.Value, Clip.FrameRate, Length, HasSound: Clip.Sound is not null,
        edits.Marks.In, edits.Marks.Out, edits.Marks.End, new ThumbnailProgress(_thumbnails.Count, ThumbnailCount),
        [.. _warnings.Distinct().Select(Origin.InMessage)]);

    protected override IReadOnlyList<OfferedFinding> Diagnose() => _examiner.Examine(Clip.Path, Closing);

    private void FillTimeline()
    {
        try
        {
            if (Clip.IsStill)
                return;
            if (Clip.Length is null)
                MeasureLength();
            MakeThumbnails();
        }
        catch (Exception failure)
        {
            _warnings.Enqueue(Refusals.Describe(failure));
        }
    }

    private void MeasureLength()
    {
        using VideoReader reader = VideoReader.Open(Clip.Path, stop: Closing);
        foreach (Frame frame in reader.ReadAll(Closing))
        {
            using (frame)
                Length = FrameCache.TimeOf(frame) + Clip.Interval;
            Priority.WaitForPreview();
        }
    }

    private void MakeThumbnails()
    {
        using var frames = new FrameCache(Clip, capacity: 2, Closing);
        var pictures = new BrowserPictures(Clip.Colors);
        for (int number = 0; number < ThumbnailCount; number++)
        {
            Priority.WaitForPreview();
            double time = Math.Max(0, Math.Min((number + 0.5) * Length / ThumbnailCount, Length - Clip.Interval));
            using Frame? frame = frames.From(time, Closing);
            if (frame is null)
            {
                // The sound may well outlast the picture by a little.
                if (Length - time > 1)
                    _warnings.Enqueue("The picture ends sooner than the file says, so the file may be cut short or damaged.");
                return;
            }

            _thumbnails.Enqueue(pictures.Jpeg(frame, Clip.Stream.PixelAspect.Value, ThumbnailHeight));
        }
    }
}
