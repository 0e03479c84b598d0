using System.Collections.Concurrent;
using System.Diagnostics;
using LiveRestore.Filters;
using LiveRestore.Frames;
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

    private readonly ConcurrentQueue<string> _warnings = new();
    private readonly Stopwatch _working = new();
    private long _written;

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

        (result.Frames, result.Warnings) = (_written, [.. _warnings]);
        return result;
    }

    private static FileJobResult Interrupted(IReadOnlyList<string> kept) => new(FileJobOutcome.Interrupted, kept switch
    {
        [] => "Interrupted.",
        [var only] => $"Interrupted. What was done is in '{only}'.",
        _ => $"Interrupted. What was done is in '{kept[0]}' to '{kept[^1]}'.",
    })
    {
        PartialOutput = kept.Count > 0 ? kept[0] : null,
    };

    private FileJobResult Restore()
    {
        FramePool pool = job.Reading.Pool ?? new FramePool();
        VideoReaderOptions reading = job.Reading with { Pool = pool, Warn = Warn };
        using VideoReader reader = VideoReader.Open(job.Input, reading, stop);
        using var frames = new FrameSupply(reader);
        IReadOnlyList<Stage> stages = job.ChooseStages?.Invoke(frames.Sample(job.Input, reading with { Warn = null }, stop)) ?? job.Stages;

        VideoWriterOptions writing = job.Writing with { Inputs = job.ProtectedFiles, Warn = Warn };
        using IVideoWriter writer = Outputs.Create(job.Output, job.SideBySide ? SideBySide.InfoFor(reader.Info) : reader.Info, writing);
        var delivery = DeliveryPolicy.Blocking(RawFrames.SizeOf(reader.Format) > LargeFrameBytes ? 1 : 2);
        var options = new RestoreOptions
        {
            Threads = job.Threads,
            Delivery = delivery,
            LookAhead = job.Input != Inputs.StandardStream,
            Log = job.Log,
            Pool = pool,
            ReadImage = StillImage.Read,
        };
        using var chain = new StageChain(stages, options);
        FrameSource.Capture(frames.ReadAll, stop).Through(chain).DeliverTo(Sink, delivery, pair =>
        {
            using Frame? both = job.SideBySide ? SideBySide.Compose(pair.Before, pair.After, pool) : null;
            writer.Write(both ?? pair.After);
            _written++;
            _working.Stop();
            progress?.Invoke(new FileProgress
            {
                Frames = _written,
                Done = pair.Stamp.MediaTime + reader.Info.FrameRate.Inverse.Times(1),
                Length = reader.Duration,
                Elapsed = _working.Elapsed,
                FrameRate = reader.FrameRate,
            });
            _working.Start();
        }).GetAwaiter().GetResult();

        // Ctrl+C also stops a program that feeds us, so an input that has ended may still be only a part.
        return stop.IsCancellationRequested ? Interrupted(job.KeepsPartial ? writer.KeepPartial() : []) : Finish(reader, writer);
    }

    private FileJobResult Finish(VideoReader reader, IVideoWriter writer)
    {
        string input = job.Input == Inputs.StandardStream ? "standard input" : $"'{job.Input}'";
        string output = job.Output == Inputs.StandardStream ? "standard output" : $"'{job.Output}'";
        if (_written == 0)
        {
            throw new LiveRestoreException(reader.Damage is null
                ? job.Reading.NoFramesIn(input)
                : $"No frame of {input} can be read: {reader.Damage}. Copy or export it again.");
        }

        writer.Finish();
        string count = _written == 1 ? "1 frame" : $"{_written} frames";
        return reader.Damage is null
            ? new(FileJobOutcome.Done, reader.IsStill ? $"Wrote {output}." : $"Wrote {count} to {output}.")
            : new(FileJobOutcome.Damaged, $"{input} is truncated or damaged: {reader.Damage}. What could be read, {count}, went to {output}.");
    }

    private void Warn(string line)
    {
        _warnings.Enqueue(line);
        job.Warn?.Invoke(line);
        (job.Reading.Warn + job.Writing.Warn)?.Invoke(line);
    }
}
