using LiveRestore.Cli.Chains;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Restore;

/// <summary>What is to be done with one file. An automatic chain is chosen when it is first asked for, and only once.</summary>
internal sealed class Treatment
{
    private readonly ChainRequest _chain;
    private readonly Action<string> _tell;
    private readonly Lazy<Diagnosis?> _diagnosis;
    private IReadOnlyList<Stage>? _stages;

    /// <param name="job">Without its chain.</param>
    /// <param name="chain">What the command line asks for.</param>
    /// <param name="tell">Takes a line about this file.</param>
    public Treatment(FileJob job, ChainRequest chain, Action<string> tell)
    {
        (_chain, _tell) = (chain, tell);
        Job = job with
        {
            ChooseStages = Stages,
            Stages = chain.Stages,
            Writing = job.Writing with { Overwrite = chain.Overwrite },
            Threads = chain.Threads,
            Warn = tell,
        };
        _diagnosis = new(() => Job.Diagnose(Interruption.Token));
    }

    public FileJob Job { get; }

    /// <summary>An output exists only once it is complete.</summary>
    public bool IsFinished => !Job.Writing.Overwrite && File.Exists(Job.Output);

    /// <summary>An automatic preset has nothing to mend, and no option asks for another kind of file.</summary>
    public bool IsCopyEnough => _chain.AutomaticPreset is not null && Job.AllowsCopy() && _diagnosis.Value is not null && !IsDamaged
        && Stages([]).Count == 0;

    private bool IsDamaged => _diagnosis.Value?.Findings.Any(finding => finding.Kind == DamageKind.DamagedFile) == true;

    /// <summary>In words, for a dry run.</summary>
    /// <param name="isInBatch">Only there is a finished file skipped, and a healthy one copied.</param>
    /// <exception cref="LiveRestoreException">The input cannot be read.</exception>
    public string Describe(bool isInBatch)
    {
        if (isInBatch && IsFinished)
            return "skip, as it is finished";
        if (isInBatch && IsCopyEnough)
            return "copy, as there is nothing to mend";
        // Opening the input is what shows that it can be read.
        if (_chain.AutomaticPreset is null)
            VideoReader.Open(Job.Input, Job.Reading, Interruption.Token).Dispose();
        string stages = ChainText.Arguments(Stages(FootageSample.Read(Job.Input, Job.Reading, Interruption.Token)));
        return $"restore with {stages}{(_chain.AutomaticPreset is not null && IsDamaged ? ", as far as it can be read" : "")}";
    }

    // A pipe can be examined only through the frames that the job has read ahead.
    private IReadOnlyList<Stage> Stages(IEnumerable<Frame> sample) =>
        _stages ??= _chain.ResolveStages(() => _diagnosis.Value ?? Diagnosis.Of(sample, _chain.Threads), _tell);
}
