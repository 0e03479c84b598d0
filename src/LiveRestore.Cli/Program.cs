using System.CommandLine;
using LiveRestore.Cli.App;
using LiveRestore.Cli.Chains;
using LiveRestore.Cli.Doctor;
using LiveRestore.Cli.Inspect;
using LiveRestore.Cli.Latency;
using LiveRestore.Cli.Live;
using LiveRestore.Cli.Psf;
using LiveRestore.Cli.Restore;
using LiveRestore.Filters;
using LiveRestore.Media.Live;

namespace LiveRestore.Cli;

internal static class Program
{
    private static int Main(string[] args)
    {
        Interruption.Listen();
        if (!DoubleClick.HasHappened || DoubleClick.AsApp(args) is not { } app)
            return Run(args);
        int status = Run(app);
        if (status == ExitStatus.Failed)
            DoubleClick.WaitForReader();
        return status;
    }

    private static int Run(string[] args)
    {
        // Windows would write a redirected result in its code page, and JSON is UTF-8.
        if (OperatingSystem.IsWindows() && Console.IsOutputRedirected)
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        try
        {
            // A name such as @home.mp4 is a file to restore, and -out.mp4 is not -o ut.mp4.
            var syntax = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
            ParseResult result = CreateRoot().Parse(args.Length > 0 ? args : ["--help"], syntax);
            CommandLineErrors.ThrowIfAny(result);
            return result.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (OperationCanceledException) when (Interruption.HasHappened)
        {
            return ExitStatus.Interrupted;
        }
        catch (Exception failure)
        {
            Console.Error.WriteLine($"liverestore: {StreamAddress.HideQuoted(Failures.Describe(failure), args)}");
            return failure is UsageException or InvalidStageException ? ExitStatus.WrongUsage : ExitStatus.Failed;
        }
    }

    private static RootCommand CreateRoot()
    {
        var root = new RootCommand("Restores video as it arrives.").WithExamples(
            "liverestore app                               open, mend and export in a browser",
            "liverestore demo                              see it work on a bundled clip",
            "liverestore live                              clean up the first camera",
            "liverestore restore noisy.mp4 -o clean.mp4    denoise a file",
            "liverestore restore --help                    the options of one command");
        root.Directives.Clear();
        HelpExamples.ShowIn(root);
        foreach (Command command in Commands())
            root.Subcommands.Add(command);
        return root;
    }

    private static Command[] Commands() =>
    [
        AppCommand.Create(),
        DemoCommand.Create(),
        LiveCommand.Create(),
        RestoreCommand.Create(),
        new InspectCommand().WithExamples(
            "liverestore inspect old.mp4",
            "liverestore inspect 0 --json",
            "liverestore inspect scan.png --region 40,20,64,64 --plot noise.png"),
        new CompareCommand().WithExamples("liverestore compare original.mp4 restored.mp4"),
        PsfCommand.CreateGroup(),
        new StagesCommand().WithExamples("liverestore stages", "liverestore stages denoise"),
        CamerasCommand.Create(),
        MicrophonesCommand.Create(),
        LatencyCommand.Create(),
        DoctorCommand.Create(),
    ];
}
