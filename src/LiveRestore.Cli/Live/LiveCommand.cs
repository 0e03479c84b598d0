using System.CommandLine;
using LiveRestore.Cli.Window;
using LiveRestore.Media.Live;

namespace LiveRestore.Cli.Live;

/// <summary><c>live</c>: restores a camera, a stream or a paced file as it arrives.</summary>
internal static class LiveCommand
{
    public static Command Create()
    {
        Argument<string?> source = SourceArgument("A camera (index, name or device), a stream's URL, or a file to play as a camera would");
        var command = new Command("live", "Restore a camera, a stream or a file as it arrives, and show before and after") { source };
        var options = new LiveOptions(command);
        command.SetAction(result =>
        {
            string? name = result.GetValue(source);
            LiveRequest request = options.Read(result, name);
            request.Session.Rehearse();
            using var opened = LiveSource.Open(name, request.Session.Source, Interruption.Token);
            using PreviewWindow? window = request.Window ? PreviewWindow.TryOpen() : null;
            return Run(request, opened, window, session =>
            {
                if (request.Window && window is null && request.Viewers.Count == 0)
                    session.Notices.Warn("There is no display for a window. --serve shows the picture in a browser; --record saves it.");
                if (request is { Recording.Microphone: not null, RecordPath: null })
                    session.Notices.Tell("The microphone stays closed until a recording starts.");
            });
        });
        return command.WithExamples(
            "liverestore live                                    the first camera, in a window",
            "liverestore live 0 --size 1280x720 --record a.mp4   record it too",
            "liverestore live --record a.mp4 --microphone        with sound from the default microphone",
            "liverestore live --virtual-camera /dev/video10      a clean picture for a call",
            "liverestore live clip.mp4 --loop --report a.html    a file as a camera, with its timings");
    }

    public static Argument<string?> SourceArgument(string description) =>
        new("SOURCE") { Arity = ArgumentArity.ZeroOrOne, Description = $"{description}. The default is the first camera" };

    /// <summary>Runs to the end, on the main thread, which some systems demand for windows.</summary>
    /// <param name="request">What to do.</param>
    /// <param name="source">The open source.</param>
    /// <param name="window">The open window, if any.</param>
    /// <param name="prepare">Runs just before capture starts.</param>
    public static int Run(LiveRequest request, LiveSource source, PreviewWindow? window, Action<LiveSession> prepare)
    {
        using var run = new LiveRun(source, request.Session, Interruption.Token);
        foreach (Action<LiveRun> attach in request.Viewers)
            attach(run);
        run.Session.Recorder.Options = request.Recording;
        if (request.RecordPath is { } path)
            run.Session.Recorder.Start(path);
        prepare(run.Session);
        if (window is not null)
        {
            window.Run(run.Session);
        }
        else
        {
            run.Session.Start();
            Task.WaitAny(run.Session.Completion, Task.Delay(Timeout.Infinite, run.Session.Stopping));
        }

        return run.Finish();
    }
}
