using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;
using LiveRestore.Media.Files;
using LiveRestore.Media.Files.Segments;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using LiveRestore.Pipeline;

namespace LiveRestore.Media;

/// <summary>
/// Restores a file to a file, at full quality and with its sound, subtitles, chapters and tags:
/// <c>new FileJob("noisy.mp4", "clean.mp4").Run()</c>.
/// </summary>
/// <param name="Input">Anything that <see cref="VideoReader.Open"/> takes.</param>
/// <param name="Output">A file, whose extension sets the format; numbered pictures; or <c>-</c> for Y4M on standard output.</param>
public sealed record FileJob(string Input, string Output)
{
    private static readonly TimeSpan ShortestSegment = TimeSpan.FromSeconds(0.1);

    /// <summary>The chain: by default, <c>denoise</c>.</summary>
    public IReadOnlyList<Stage> Stages { get; init; } = [new DenoiseStage()];

    /// <summary>
    /// Gives the chain in place of <see cref="Stages"/>, once the input is open. It is handed a <see cref="FootageSample"/>, which is
    /// read only if it is enumerated, and disposes the frames that it takes.
    /// </summary>
    public Func<IEnumerable<Frame>, IReadOnlyList<Stage>>? ChooseStages { get; init; }

    /// <summary>Which part of the input to read, and how.</summary>
    public VideoReaderOptions Reading { get; init; } = new();

    /// <summary>The codec and the quality, and whether an output may be replaced.</summary>
    public VideoWriterOptions Writing { get; init; } = new();

    /// <summary>Writes before on the left and after on the right.</summary>
    public bool SideBySide { get; init; }

    /// <summary>Threads that the stages share. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// The length of the segments in which a longer video is kept until it is complete, in a folder beside the output. An equal job
    /// goes on from them after any interruption. The default is a minute.
    /// </summary>
    public TimeSpan Segment { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Does only a share of the segments. The part that finishes last joins them; so does the job without a part.</summary>
    public JobPart? Part { get; init; }

    /// <summary>Whether a cancelled job leaves what is done as a playable file, such as clean.partial.mp4.</summary>
    public bool KeepsPartial { get; init; } = true;

    /// <summary>Receives the times of the frames that this run restores. Several jobs may share one.</summary>
    public LatencyLog? Log { get; init; }

    /// <summary>Receives each of <see cref="FileJobResult.Warnings"/> as it arises, on any thread.</summary>
    public Action<string>? Warn { get; init; }

    // Standard input may be a file too.
    internal string[] ProtectedFiles =>
        [Input == Inputs.StandardStream ? "/dev/stdin" : Input, .. Writing.Inputs, .. Stages.SelectMany(stage => stage.Files())];

    internal bool CanBeResumed => Inputs.CanBeReadAgain(Input) && Output != Inputs.StandardStream;

    /// <summary>Refuses what can be refused without reading the input. It changes nothing, and <see cref="Run"/> begins with it.</summary>
    /// <exception cref="InvalidJobException">The options do not suit each other or the output, or the output is taken.</exception>
    public void Check()
    {
        InputFile.CheckName(Input);
        if (Outputs.Problem(Output, Writing) is { } problem)
            throw new InvalidJobException(problem) { Cause = Outputs.Problem(Output, new()) is null ? FailureCause.Encoding : default };
        if (Segment < ShortestSegment)
            throw new InvalidJobException(FormattableString.Invariant($"A segment must last at least {ShortestSegment.TotalSeconds} s."));
        if (Reading.FrameRate is not (null or (>= 0.01 and <= 1000)))
            throw new InvalidJobException("The frame rate must be from 0.01 to 1000.");
        if (Part is { } part && (part.Number < 1 || part.Number > part.Count))
            throw new InvalidJobException($"There is no part {part}. Parts count from 1, as in 1/4 to 4/4.");
        if (Part is not null && !CanBeResumed)
            throw new InvalidJobException("Parts share files, and a pipe can be used only once.") { Cause = FailureCause.InputIsPipe };
        try
        {
            // A part that comes late finds the output finished by the others, which is no mistake. Its run asks whose it is.
            if (Output != Inputs.StandardStream && NumberedName.Parse(Output) is null)
                OutputFile.Check(Output, Writing.Overwrite || Part is not null, ProtectedFiles);
        }
        catch (LiveRestoreException refusal)
        {
            throw new InvalidJobException(refusal.Message) { Cause = refusal.Cause };
        }
    }

    /// <summary>Does the job. The output takes its name only when it is complete.</summary>
    /// <param name="progress">Called after each frame, on a thread of the job's. The job waits for it, so blocking there pauses it.</param>
    /// <param name="stop">Ends the job early, with <see cref="FileJobOutcome.Interrupted"/> and no exception.</param>
    /// <exception cref="LiveRestoreException">The input cannot be read, or the output cannot be written.</exception>
    public FileJobResult Run(Action<FileProgress>? progress = null, CancellationToken stop = default)
    {
        Check();
        return new FileRun(this, progress, stop).Complete();
    }

    /// <inheritdoc cref="Run"/>
    public Task<FileJobResult> RunAsync(Action<FileProgress>? progress = null, CancellationToken stop = default) =>
        Task.Factory.StartNew(() => Run(progress, stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Deletes the segments that unfinished runs have kept for this output. For a job that is given up for good.</summary>
    public void DiscardSegments() => SegmentFolder.Remove(SegmentFolder.For(Output));
}
