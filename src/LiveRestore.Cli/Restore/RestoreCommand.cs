using System.CommandLine;
using LiveRestore.Cli.Chains;
using LiveRestore.Cli.Reports;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Restore;

/// <summary><c>restore</c>: runs the chain over files, at full quality and without dropping a frame.</summary>
internal sealed class RestoreCommand
{
    private readonly Argument<string[]> _inputs = new("IN")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Videos, stills or folders; numbered pictures as frames/%04d.png; - for Y4M on standard input",
    };

    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "OUT",
        Required = true,
        Description = "A file, whose extension sets the format; a folder; numbered pictures; - for Y4M on standard output",
    };

    private readonly ChainOptions _chain;
    private readonly FileOptionSet _files;

    private RestoreCommand(Command command)
    {
        command.Arguments.Add(_inputs);
        command.Options.Add(_output);
        (_chain, _files) = (new ChainOptions(command), new FileOptionSet(command));
    }

    public static Command Create()
    {
        var command = new Command("restore", "Restore videos and stills, keeping their sound, timing, colours and tags");
        command.SetAction(new RestoreCommand(command).Run);
        return command.WithExamples(
            "liverestore restore noisy.mp4 -o clean.mp4",
            "liverestore restore tape.avi -o try.mp4 --start 1:30 --duration 5 --side-by-side",
            "liverestore restore scan.png -o clean.png -s median -s unsharp",
            "liverestore restore holiday/ -o restored/",
            "liverestore restore frames/%04d.png -o film.mkv --fps 24 --lossless",
            "ffmpeg -i in.mp4 -f yuv4mpegpipe - | liverestore restore - -o - | ffplay -");
    }

    private static void CheckOutput(FileJob job, VideoWriterOptions writing)
    {
        if (job.Output == Inputs.StandardStream && !Console.IsOutputRedirected)
            throw new UsageException("-o - writes raw video, and standard output is a terminal. Pipe it into a program, or name a file.");
        if (Outputs.Problem(job.Output, writing) is { } problem)
            throw new UsageException(problem);
        try
        {
            if (job.Output != Inputs.StandardStream && NumberedName.Parse(job.Output) is null)
                OutputFile.Check(job.Output, writing.Overwrite, job.ProtectedFiles);
        }
        catch (LiveRestoreException refusal)
        {
            throw new UsageException(refusal.Message);
        }
    }

    private int Run(ParseResult result)
    {
        (string[] inputs, string output) = (result.GetRequiredValue(_inputs), result.GetRequiredValue(_output));
        if (inputs.Contains(Inputs.StandardStream) && !Console.IsInputRedirected)
            throw new UsageException("- reads Y4M from a pipe, and standard input is a terminal. Pipe video into it, or name a file.");
        if (_files.NamesFrameRate(result) && inputs.All(input => StillFormat.ForPath(input) is null))
            throw new UsageException("--fps sets the rate of numbered pictures; a video keeps its own. Leave it out.");
        VideoWriterOptions writing = _files.Writing(result);
        bool isBatch = BatchPlan.IsBatch(inputs, output);
        IReadOnlyList<FileJob> jobs = isBatch ? BatchPlan.Make(inputs, output, writing) : [new FileJob(inputs[0], output)];
        ChainRequest chain = _chain.Read(result, jobs.SelectMany(job => new[] { job.Input, job.Output }));
        Rehearsal.Start(chain.Stages);
        writing = writing with { Overwrite = chain.Overwrite };
        var request = new RestoreRequest(chain, _files.Reading(result), writing, _files.IsSideBySide(result));
        if (!isBatch)
            CheckOutput(jobs[0], writing);

        var log = new LatencyLog();
        using var terminal = new ProgressLine();
        using RunReports reports = chain.OpenReports(log, string.Join(", ", inputs));
        var restorer = new FileRestorer(request, log, terminal, Interruption.Token);
        return isBatch ? new Batch(restorer, terminal, chain.Overwrite).Run(jobs, Conclude) : RunOne();

        int RunOne()
        {
            FileOutcome outcome = restorer.Restore(jobs[0], label: "");
            Conclude();
            terminal.Tell(outcome.Status == ExitStatus.Failed ? $"liverestore: {outcome.Message}" : outcome.Message);
            return outcome.Status;
        }

        void Conclude()
        {
            terminal.Clear();
            reports.Finish();
            if (log.Summarize() is { Frames.Processed: > 0 } summary)
                TimingTable.Write(summary);
        }
    }
}
