using System.Diagnostics;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Files.Segments;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Files;

/// <summary>One run of a job. Reading, restoring and writing each have a thread, and wait for each other.</summary>
internal sealed class FileRun(FileJob job, Action<FileProgress>? progress, CancellationToken stop)
{
    // Two frames of slack even out the threads; huge frames get one, to spare memory.
    private const long LargeFrameBytes = 32 << 20;

    // Another part gives the output its name just before its receipt.
    private static readonly TimeSpan ReceiptPatience = TimeSpan.FromSeconds(2), ReceiptPolling = TimeSpan.FromMilliseconds(100);

    private static readonly Sink Sink = new("writing");

    private readonly FramePool _pool = job.Reading.Pool ?? new FramePool();
    private readonly List<string> _warnings = [];
    private readonly Stopwatch _working = new();
    private readonly OutputWatch _output = new(job.Output);
    private IReadOnlyList<Stage> _stages = [];
    private JobReceipt? _receipt;
    private long _restored;

    public FileJob Job => job;

    public CancellationToken Stop => stop;

    public FramePool Pool => _pool;

    /// <summary>Another part, or another run of the same job, has finished the output since this run began.</summary>
    public bool IsFinishedElsewhere => _output.HasChanged && AwaitReceipt();

    public string OutputName => job.Output == Inputs.StandardStream ? "standard output" : $"'{job.Output}'";

    // A pipe's reader may be waiting for each frame.
    private bool MayLookAhead => job.Input != Inputs.StandardStream;

    private string InputName => job.Input == Inputs.StandardStream ? "standard input" : $"'{job.Input}'";

    public FileJobResult Interrupted(IReadOnlyList<string> kept, string more = "")
    {
        _receipt?.MarkPartial(kept);
        string where = kept switch
        {
            [] => "",
            [var only] => $" What was done is in '{only}'.",
            _ => $" What was done is in '{kept[0]}' to '{kept[^1]}'.",
        };
        return new(FileJobOutcome.Interrupted, $"Interrupted.{where}{more}") { PartialOutput = kept.Count > 0 ? kept[0] : null };
    }

    public FileJobResult Complete()
    {
        FileJobResult result;
        try
        {
            result = Restore();
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            result = Interrupted([]);
        }
        catch (LiveRestoreException) when (job.Part is not null && _restored == 0 && IsFinishedElsewhere)
        {
            result = FinishedElsewhere();
        }

        (result.Frames, result.Warnings) = (_restored, _warnings);
        return result;
    }

    /// <summary>Says a line once. Safe on any thread.</summary>
    public void Warn(string line)
    {
        lock (_warnings)
        {
            if (_warnings.Contains(line))
                return;
            _warnings.Add(line);
            (job.Warn + job.Reading.Warn + job.Writing.Warn)?.Invoke(line);
        }
    }

    /// <summary>What the chosen stages make of the input.</summary>
    public ChainDescription Describe(VideoReader reader) => new(_stages, new StageInput(reader.Stream, MayLookAhead));

    /// <summary>Restores a run of segments, and returns the frame that follows it, if one does.</summary>
    /// <param name="frames">From a little before the run.</param>
    /// <param name="segments">The run.</param>
    /// <param name="write">Takes each frame as it was read, and what is to be written for it.</param>
    /// <param name="place">Tells, for the end of the latest frame, how much of how much is done.</param>
    public FrameMark? Pump(
        FrameSupply frames, SegmentRun segments, Action<Frame, Frame> write, Func<TimeSpan, (TimeSpan Done, TimeSpan? Length)> place)
    {
        using var chain = new StageChain(_stages, new RestoreOptions
        {
            Threads = job.Threads,
            LookAhead = MayLookAhead,
            Log = job.Log,
            Notify = job.Warn,
            Pool = _pool,
            TimeOrigin = frames.Reader.TimeOriginFor(job.Reading.Start),
            ReadImage = StillImage.Read,
        });
        StreamFormat output = Describe(frames.Reader).Output;
        long largest = Math.Max(RawFrames.SizeOf(frames.Reader.Format), RawFrames.SizeOf(output.Frame));
        var delivery = DeliveryPolicy.Blocking(largest > LargeFrameBytes ? 1 : 2);
        var aligner = new BeforeAligner();
        using var restorer = new SegmentChain(chain, frames, segments, stop);
        restorer.Restore(FrameSource.Capture(frames.ReadAll, stop).HandOff(delivery)).DeliverTo(Sink, delivery, pair =>
        {
            using Frame? before = job.SideBySide ? aligner.Align(pair) : null;
            using Frame? both = before is null ? null : SideBySide.Compose(before, pair.After, _pool);
            write(pair.Before, both ?? pair.After);
            Report(place(pair.Stamp.MediaTime + output.AssumedFrameRate.Inverse.Times(1)), output.AssumedFrameRate.Value);
        }).GetAwaiter().GetResult();
        return restorer.Beyond;
    }

    /// <summary>Call once the output has its name.</summary>
    /// <param name="isShared">Whether parts may come later, and ask whether the output is their job's.</param>
    public void Conclude(bool isShared)
    {
        if (isShared)
            _receipt?.MarkOutput();
        _receipt?.RemovePartials();
    }

    public FileJobResult Finished(long frames, string? damage, bool isStill = false)
    {
        string count = frames == 1 ? "1 frame" : $"{frames} frames";
        return damage is null
            ? new(FileJobOutcome.Done, isStill ? $"Wrote {OutputName}." : $"Wrote {count} to {OutputName}.")
            : new(FileJobOutcome.Damaged,
                $"{InputName} is truncated or damaged: {damage}. What could be read, {count}, went to {OutputName}.");
    }

    public LiveRestoreException NoResult() => new($"The chain drops every frame of {InputName}, so there is nothing to write.");

    public FileJobResult FinishedElsewhere() => new(FileJobOutcome.Done, $"{OutputName} is already complete, so nothing is left to do.");

    // A picture has no room for the frame of its second field.
    private static Stage ForOnePicture(Stage stage) =>
        stage is DeinterlaceStage deinterlace ? deinterlace with { Rate = DeinterlaceRate.Frame } : stage;

    private FileJobResult Restore()
    {
        // What cannot be cut falls to the last part.
        bool isMine = job.Part is not { } part || part.Number == part.Count;
        var notMine = new FileJobResult(FileJobOutcome.PartDone, $"Part {job.Part} has nothing to do: {InputName} is done in one piece.");
        if (!isMine && MediaFormats.IsPicture(job.Input) && File.Exists(job.Input) && NumberedName.Parse(job.Output) is null)
            return notMine;

        VideoReaderOptions reading = job.Reading with { Pool = _pool, Warn = Warn };
        using FrameSupply frames = FrameSupply.Open(job.Input, reading, InputName, stop);
        VideoReader reader = frames.Reader;
        if (reading.FrameRate is not null && reader.Info.Origin is not ({ IsPicture: true } or SourceFile { IsRawStream: true }))
            Warn("The video has a frame rate of its own, and keeps it.");
        bool isLong = job.CanBeResumed && !reader.IsStill && !(reader.Duration <= job.Segment);
        if (!isLong && !isMine)
            return notMine;

        _stages = (job.ChooseStages?.Invoke(frames.Sample(stop)) ?? job.Stages).DecidedFrom(frames.Sample(stop));
        if (MediaFormats.IsPicture(job.Output) && (reader.IsStill || NumberedName.Parse(job.Output) is null))
            _stages = [.. _stages.Select(ForOnePicture)];
        _receipt = new JobReceipt(job, _stages, reader.FrameRate);
        if (job.Part is not null && !job.Writing.Overwrite && _output.Exists)
        {
            string refusal = $"{OutputName} already exists, and is not the result of this job. Choose another name.";
            return AwaitReceipt() ? FinishedElsewhere() : throw new InvalidJobException(refusal) { Cause = FailureCause.OutputExists };
        }

        VideoWriterOptions writing = job.Writing with { Inputs = (job with { Stages = _stages }).ProtectedFiles, Warn = Warn };

        // Numbered pictures that an interrupted join has begun to name are this job's, as their segments show.
        writing = writing with { Overwrite = writing.Overwrite || (job.Part is not null && NumberedName.Parse(job.Output) is not null) };
        VideoInfo info = reader.Info.Becoming(Describe(reader).Output);
        using IVideoWriter writer = Outputs.Create(job.Output, job.SideBySide ? SideBySide.InfoFor(reader.Format, info) : info, writing);
        if (isLong && writer is IJoiningWriter { SegmentExtension: { } extension } joining)
        {
            var folder = new SegmentFolder(job.Output, JobRecord.Of(job, _stages, reader.FrameRate, joining.SegmentFormat), extension);
            return new SegmentedRun(this, frames, joining, folder, _output).Complete();
        }

        return isMine ? InOnePiece(frames, writer) : notMine;
    }

    private FileJobResult InOnePiece(FrameSupply frames, IVideoWriter writer)
    {
        VideoReader reader = frames.Reader;
        TimeSpan lastTime = TimeSpan.Zero;
        Pump(frames, SegmentRun.Whole(reader.FrameRate), Write, end => (end, reader.Duration));

        // Ctrl+C also stops a program that feeds us, so an input that has ended may still be only a part.
        if (stop.IsCancellationRequested)
            return Interrupted(job.KeepsPartial && job.Part is null ? writer.KeepPartial() : []);
        if (job.Part is not null && IsFinishedElsewhere)
            return FinishedElsewhere();
        if (_restored == 0)
            throw NoResult();
        writer.Finish(frames.End - lastTime, CancellationToken.None);
        Conclude(isShared: job.Part is not null);
        if (job.CanBeResumed && Directory.Exists(SegmentFolder.For(job.Output)))
        {
            Warn("Segments that an earlier run made from different settings or another input were not used, and are deleted.");
            job.DiscardSegments();
        }

        return Finished(_restored, reader.Damage, reader.IsStill);

        void Write(Frame source, Frame picture)
        {
            writer.Write(picture);
            lastTime = picture.Stamp.MediaTime;
        }
    }

    private bool AwaitReceipt()
    {
        for (var waited = Stopwatch.StartNew(); _receipt is { IsOnOutput: false }; Thread.Sleep(ReceiptPolling))
        {
            if (waited.Elapsed > ReceiptPatience || !Directory.Exists(SegmentFolder.For(job.Output)))
                return _receipt.IsOnOutput;
        }

        return _receipt is not null;
    }

    private void Report((TimeSpan Done, TimeSpan? Length) place, double frameRate)
    {
        _restored++;
        _working.Stop();
        progress?.Invoke(new FileProgress
        {
            Frames = _restored,
            Done = place.Done,
            Length = place.Length,
            Elapsed = _working.Elapsed,
            FrameRate = frameRate,
        });
        _working.Start();
    }
}
