using System.CommandLine;
using LiveRestore.Cli.Page;
using LiveRestore.Media.Live;
using LiveRestore.Web.App;

namespace LiveRestore.Cli.App;

/// <summary><c>app</c>: the whole product in a browser.</summary>
internal static class AppCommand
{
    private const int UsualPort = 8751;

    public static Command Create()
    {
        var file = new Argument<string?>("FILE") { Arity = ArgumentArity.ZeroOrOne, Description = "A video or a still to open" };
        var port = new Option<string>("--port")
        {
            HelpName = "N",
            Description = $"The port on 127.0.0.1, or 0 for any free one; by default {UsualPort}, if that is free",
        };
        var noBrowser = new Option<bool>("--no-browser") { Description = "Only print the address" };
        var command = new Command("app", "Open, mend and export videos in a browser, or clean up a camera") { file, port, noBrowser };
        command.SetAction(result => Run(
            result.GetValue(file), result.GetValue(port) is { } text ? Ports.Read("--port", text) : null, !result.GetValue(noBrowser)));
        return command.WithExamples("liverestore app", "liverestore app holiday.mp4");
    }

    private static int Run(string? file, int? port, bool opensBrowser)
    {
        if (file is not null && !File.Exists(file))
            throw new LiveRestoreException($"There is no file '{StreamAddress.Hide(file)}'. Name a video or a still, or leave it out.");
        CancellationToken interrupt = Interruption.Token;
        using AppServer app = Start(port);
        try
        {
            if (file is not null)
                app.Open(file);
        }
        catch (LiveRestoreException failure)
        {
            Console.Error.WriteLine($"liverestore: {Failures.Describe(failure)}");
        }

        Console.WriteLine(app.Address);
        Console.Error.WriteLine(opensBrowser && app.TryOpenBrowser()
            ? "LiveRestore opens in your browser. Quit there, or press Ctrl+C."
            : "Open that address in a browser on this computer. Quit there, or press Ctrl+C.");
        Task.WaitAny(app.Quit, Task.Delay(Timeout.Infinite, interrupt));
        return interrupt.IsCancellationRequested ? ExitStatus.Interrupted : ExitStatus.Done;
    }

    private static AppServer Start(int? port)
    {
        try
        {
            string sample = Path.Join(AppContext.BaseDirectory, "media", "box.mp4");
            return new AppServer(new AppOptions { Port = port ?? UsualPort, SampleClip = sample });
        }
        catch (LiveRestoreException) when (port is null)
        {
            return Start(port: 0);
        }
    }
}
