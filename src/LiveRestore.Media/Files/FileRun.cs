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

    private static readonly Sink Sink = new("writing");

    private readonly FramePool _pool = job.Reading.Pool ?? new FramePool();
    private readonly List<string> _warnings = [];
    private readonly Stopwatch _working = new();
    private IReadOnlyList<Stage> _stages = [];
    private long _restored;

    public FileJob Job => job;

    public CancellationToken Stop => stop;

    public string OutputName => job.Output == Inputs.StandardStream ? "standard output" : $"'{job.Output}'";

    private string InputName => job.Input == Inputs.StandardStream ? "standard input" : $"'{job.Input}'";

    public static FileJobResult Interrupted(IReadOnlyList<string> kept, string more = "") => new(FileJobOutcome.Interrupted, kept switch
    {
        [] => $"Interrupted.{more}",
        [var only] => $"Interrupted. What was done is in '{only}'.{more}",
        _ => $"Interrupted. What was done is in '{kept[0]}' to '{kept[^1]}'.{more}",
    })
    {
        PartialOutput = kept.Count > 0 ? kept[0] : null,
    };

    public FileJobResult Complete()
    {
        FileJobResult result;
        var output = new OutputWatch(job.Output);
        try
        {
            result = job.Part is not null && !job.Writing.Overwrite && output.Exists ? FinishedElsewhere() : Restore(output);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            result = Interrupted([]);
        }
        catch (LiveRestoreException) when (job.Part is not null && output.HasChanged && _restored == 0)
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

    /// <summary>Restores a run of segments, and returns the frame that follows it, if one does.</summary>
    /// <param name="frames">From a little before the run.</param>
    /// <param name="grid">The segments.</param>
    /// <param name="range">The first of them, and the one after the last.</param>
    /// <param name="write">Takes each frame as it was read, and what is to be written for it.</param>
    /// <param name="place">Tells, for the end of the latest frame, how much of how much is done.</param>
    public FrameMark? Pump(
        FrameSupply frames, SegmentGrid grid, (int From, int To) range, Action<Frame, Frame> write,
        Func<TimeSpan, (TimeSpan Done, TimeSpan? Length)> place)
    {
        var options = new RestoreOptions
        {
            Threads = job.Threads,
            LookAhead = job.Input != Inputs.StandardStream,
            Log = job.Log,
            Pool = _pool,
            ReadImage = StillImage.Read,
        };
        var delivery = DeliveryPolicy.Blocking(RawFrames.SizeOf(frames.Reader.Format) > LargeFrameBytes ? 1 : 2);
        var chains = new SegmentChains(_stages, options, grid, frames.Origin, range);
        chains.Restore(FrameSource.Capture(frames.ReadAll, stop).HandOff(delivery)).DeliverTo(Sink, delivery, pair =>
        {
            using Frame? both = job.SideBySide ? SideBySide.Compose(pair.Before, pair.After, _pool) : null;
            write(pair.Before, both ?? pair.After);
            Report(place(pair.Stamp.MediaTime + TimeSpan.FromSeconds(1 / grid.FrameRate)), grid.FrameRate);
        }).GetAwaiter().GetResult();
        return chains.Beyond;
    }

    public FileJobResult Finished(long frames, string? damage, bool isStill = false)
    {
        string count = frames == 1 ? "1 frame" : $"{frames} frames";
        return damage is null
            ? new(FileJobOutcome.Done, isStill ? $"Wrote {OutputName}." : $"Wrote {count} to {OutputName}.")
            : new(FileJobOutcome.Damaged,
                $"{InputName} is truncated or damaged: {damage}. What could be read, {count}, went to {OutputName}.");
    }

    public FileJobResult FinishedElsewhere() => new(FileJobOutcome.Done, $"{OutputName} is already complete, so nothing is left to do.");

    private FileJobResult Restore(OutputWatch output)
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

        _stages = job.ChooseStages?.Invoke(frames.Sample(stop)) ?? job.Stages;
        VideoWriterOptions writing = job.Writing with { Inputs = (job with { Stages = _stages }).ProtectedFiles, Warn = Warn };

        // An output that appears while a part works is the same one, from another part.
        writing = writing with { Overwrite = writing.Overwrite || job.Part is not null };
        using IVideoWriter writer = Outputs.Create(job.Output, job.SideBySide ? SideBySide.InfoFor(reader.Info) : reader.Info, writing);
        if (isLong && writer is IJoiningWriter { SegmentExtension: { } extension } joining)
        {
            var folder = new SegmentFolder(job.Output, JobRecord.Of(job, _stages, reader.FrameRate, joining.SegmentFormat), extension);
            return new SegmentedRun(this, frames, joining, folder, output).Complete();
        }

        return isMine ? InOnePiece(frames, writer, output) : notMine;
    }

    private FileJobResult InOnePiece(FrameSupply frames, IVideoWriter writer, OutputWatch output)
    {
        VideoReader reader = frames.Reader;
        Pump(frames, SegmentGrid.Whole(reader.FrameRate), (0, 1), (_, picture) => writer.Write(picture), end => (end, reader.Duration));

        // Ctrl+C also stops a program that feeds us, so an input that has ended may still be only a part.
        if (stop.IsCancellationRequested)
            return Interrupted(job.KeepsPartial && job.Part is null ? writer.KeepPartial() : []);
        if (job.Part is not null && output.HasChanged)
            return FinishedElsewhere();
        writer.Finish(reader.LastFrame?.Length, CancellationToken.None);
        if (job.CanBeResumed && Directory.Exists(SegmentFolder.For(job.Output)))
        {
            Warn("Segments that an earlier run made from different settings or another input were not used, and are deleted.");
            job.DiscardSegments();
        }

        return Finished(_restored, reader.Damage, reader.IsStill);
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
