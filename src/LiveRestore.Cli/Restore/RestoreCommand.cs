using System.CommandLine;
using LiveRestore.Cli.Chains;
using LiveRestore.Cli.Reports;
using LiveRestore.Media;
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

    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "List what would be done to each file, and write nothing" };

    private readonly ChainOptions _chain;
    private readonly FileOptionSet _files;

    private RestoreCommand(Command command)
    {
        command.Arguments.Add(_inputs);
        command.Options.Add(_output);
        (_chain, _files) = (new ChainOptions(command), new FileOptionSet(command));
        command.Options.Add(_dryRun);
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
            "liverestore restore holiday/ -o restored/ --preset auto --dry-run",
            "liverestore restore tape.mkv -o clean.mkv --part 2/8",
            "liverestore restore frames/%04d.png -o film.mkv --fps 24 --lossless",
            "ffmpeg -i in.mp4 -f yuv4mpegpipe - | liverestore restore - -o - | ffplay -");
    }

    private static int StatusOf(FileJobOutcome outcome) => outcome switch
    {
        FileJobOutcome.Damaged => ExitStatus.Failed,
        FileJobOutcome.Interrupted => ExitStatus.Interrupted,
        _ => ExitStatus.Done,
    };

    private static void CheckStreams(string[] inputs, string output)
    {
        if (inputs.Contains(VideoReader.StandardInput) && !Console.IsInputRedirected)
            throw new UsageException("- reads Y4M from a pipe, and standard input is a terminal. Pipe video into it, or name a file.");
        if (output == "-" && !Console.IsOutputRedirected)
            throw new UsageException("-o - writes raw video, and standard output is a terminal. Pipe it into a program, or name a file.");
    }

    private static int ListWork(Treatment[] files, bool isBatch, ProgressLine terminal)
    {
        int status = ExitStatus.Done;
        foreach (Treatment file in files)
        {
            try
            {
                Console.WriteLine(Failures.OneLine($"{file.Job.Input} -> {file.Job.Output}: {file.Describe(isBatch)}"));
            }
            catch (LiveRestoreException failure) when (isBatch)
            {
                Console.WriteLine(Failures.OneLine($"{file.Job.Input}: would fail. {Failures.Describe(failure)}"));
                status = ExitStatus.Failed;
            }
        }

        terminal.Tell("This was a dry run, so nothing was written.");
        return status;
    }

    private int Run(ParseResult result)
    {
        try
        {
            return Restore(result, Wildcards.Expand(result.GetRequiredValue(_inputs)), result.GetRequiredValue(_output));
        }
        catch (InvalidJobException refusal)
        {
            throw new UsageException(Failures.Describe(refusal));
        }
    }

    private int Restore(ParseResult result, string[] inputs, string output)
    {
        CheckStreams(inputs, output);
        using var terminal = new ProgressLine();
        FileJob asked = _files.Read(result, inputs[0], output) with { Warn = terminal.Tell };
        if (asked.Reading.FrameRate is not null && inputs.All(MediaFormats.HasOwnTimes))
            throw new UsageException("--fps sets the rate of numbered pictures or a raw stream; a video keeps its own. Leave it out.");
        bool isBatch = inputs.Length > 1 || Directory.Exists(inputs[0]) || Directory.Exists(output)
            || Path.EndsInDirectorySeparator(output);
        IReadOnlyList<FileJob> planned = isBatch ? FileBatch.Plan(inputs, asked) : [asked];
        ChainRequest chain = _chain.Read(result, planned.SelectMany(job => new[] { job.Input, job.Output }));
        StageChain.Rehearse(chain.Stages, new RestoreOptions { LookAhead = true });

        bool isDryRun = result.GetValue(_dryRun);
        if (isDryRun)
            chain = chain with { SavePresetPath = null };
        var log = new LatencyLog();
        Treatment[] files = [.. planned.Select(job =>
            new Treatment(job with { Log = log }, chain, line => terminal.Tell(isBatch ? $"{job.Input}: {line}" : line)))];
        if (!isBatch)
            files[0].Job.Check();
        if (isDryRun)
            return ListWork(files, isBatch, terminal);
        using RunReports reports = chain.OpenReports(log, string.Join(", ", inputs));
        return isBatch ? new Batch(terminal).Run(files, Conclude) : RunOne();

        int RunOne()
        {
            FileJobResult ended = files[0].Job.Run(progress => terminal.Show(progress, label: ""), Interruption.Token);
            Conclude();
            terminal.Tell(ended.Outcome == FileJobOutcome.Damaged ? $"liverestore: {ended.Message}" : ended.Message);
            return StatusOf(ended.Outcome);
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
