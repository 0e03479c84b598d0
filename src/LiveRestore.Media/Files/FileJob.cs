using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;
using LiveRestore.Media.Files;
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

    /// <summary>Whether a cancelled job leaves what is done as a playable file, such as clean.partial.mp4.</summary>
    public bool KeepsPartial { get; init; } = true;

    /// <summary>Receives the times of the frames that this run restores. Several jobs may share one.</summary>
    public LatencyLog? Log { get; init; }

    /// <summary>Receives each of <see cref="FileJobResult.Warnings"/> as it arises, on any thread.</summary>
    public Action<string>? Warn { get; init; }

    // Standard input may be a file too.
    internal string[] ProtectedFiles => [Input == Inputs.StandardStream ? "/dev/stdin" : Input, .. Writing.Inputs];

    /// <summary>Refuses what can be refused without reading the input. It changes nothing, and <see cref="Run"/> begins with it.</summary>
    /// <exception cref="InvalidJobException">The options do not suit each other or the output, or the output is taken.</exception>
    public void Check()
    {
        if (Outputs.Problem(Output, Writing) is { } problem)
            throw new InvalidJobException(problem);
        try
        {
            if (Output != Inputs.StandardStream && NumberedName.Parse(Output) is null)
                OutputFile.Check(Output, Writing.Overwrite, ProtectedFiles);
        }
        catch (LiveRestoreException refusal)
        {
            throw new InvalidJobException(refusal.Message);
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
}
