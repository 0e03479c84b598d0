using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Files;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Restore;

/// <summary>
/// Takes one file at a time through the chain. Reading, restoring and writing each have a thread, and wait for each other.
/// </summary>
internal sealed class FileRestorer(RestoreRequest request, LatencyLog log, ProgressLine terminal, CancellationToken stop)
{
    // Two frames of slack even out the threads; huge frames get one, to spare memory.
    private const long LargeFrameBytes = 32 << 20;

    private static readonly Sink Sink = new("writing");

    /// <exception cref="LiveRestoreException">Nothing was written.</exception>
    public FileOutcome Restore(FileJob job, string label)
    {
        var pool = new FramePool();
        Action<string> warn = line => terminal.Tell(label.Length > 0 ? $"{job.Input}: {line}" : line);
        VideoReaderOptions reading = request.Reading with { Pool = pool, Warn = warn };
        using VideoReader reader = VideoReader.Open(job.Input, reading, stop);
        using var frames = new FrameSupply(reader);
        IReadOnlyList<Stage> stages = request.Chain.ResolveStages(() => frames.Sample(job.Input, reading with { Warn = null }, stop), warn);

        VideoWriterOptions writing = BatchPlan.OptionsFor(job.Output, request.Writing) with { Inputs = job.ProtectedFiles, Warn = warn };
        using IVideoWriter writer = Outputs.Create(job.Output, request.SideBySide ? SideBySide.InfoFor(reader.Info) : reader.Info, writing);
        var delivery = DeliveryPolicy.Blocking(RawFrames.SizeOf(reader.Format) > LargeFrameBytes ? 1 : 2);
        var options = new RestoreOptions
        {
            Threads = request.Chain.Threads,
            Delivery = delivery,
            Log = log,
            Pool = pool,
            ReadImage = StillImage.Read,
        };
        using var chain = new StageChain(stages, options);

        long written = 0;
        terminal.Begin(label, reader.Duration, reader.FrameRate);
        FrameSource.Capture(frames.ReadAll, stop).Through(chain).DeliverTo(Sink, delivery, pair =>
        {
            using Frame? both = request.SideBySide ? SideBySide.Compose(pair.Before, pair.After, pool) : null;
            writer.Write(both ?? pair.After);
            terminal.Advance(++written, pair.Stamp.MediaTime);
        }).GetAwaiter().GetResult();

        // Ctrl+C also stops a program that feeds us, so an input that has ended may still be only a part.
        return stop.IsCancellationRequested ? Interrupted(writer) : Finish(job, reader, writer, written);
    }

    private static FileOutcome Interrupted(IVideoWriter writer) =>
        new(ExitStatus.Interrupted, writer.KeepPartial() is { } kept ? $"Interrupted. What was done is in '{kept}'." : "Interrupted.");

    private FileOutcome Finish(FileJob job, VideoReader reader, IVideoWriter writer, long written)
    {
        string input = job.Input == Inputs.StandardStream ? "standard input" : $"'{job.Input}'";
        string output = job.Output == Inputs.StandardStream ? "standard output" : $"'{job.Output}'";
        if (written == 0)
        {
            throw new LiveRestoreException(reader.Damage is null
                ? request.Reading.NoFramesIn(input)
                : $"No frame of {input} can be read: {reader.Damage}. Copy or export it again.");
        }

        writer.Finish();
        string count = written == 1 ? "1 frame" : $"{written} frames";
        return reader.Damage is null
            ? new FileOutcome(ExitStatus.Done, reader.Info.IsStill ? $"Wrote {output}." : $"Wrote {count} to {output}.")
            : new FileOutcome(
                ExitStatus.Failed, $"{input} is truncated or damaged: {reader.Damage}. What could be read, {count}, went to {output}.");
    }
}
