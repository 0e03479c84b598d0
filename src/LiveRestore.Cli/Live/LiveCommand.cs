using System.CommandLine;
using LiveRestore.Cli.Window;
using LiveRestore.Media.Live;
using LiveRestore.Media.OpenCv;

namespace LiveRestore.Cli.Live;

/// <summary><c>live</c>: restores a camera, a stream or a paced file as it arrives.</summary>
internal static class LiveCommand
{
    private static readonly TimeSpan OpeningPatience = TimeSpan.FromSeconds(5);

    public static Command Create()
    {
        Argument<string?> source = SourceArgument("A camera (index, name or device), a stream's URL, or a file to play as a camera would");
        var command = new Command("live", "Restore a camera, a stream or a file as it arrives, and show before and after") { source };
        var options = new LiveOptions(command);
        command.SetAction(result => OpenAndRun(result.GetValue(source), options.Read(result, result.GetValue(source))));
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
    /// <param name="interrupt">Ends the run early; by default, Ctrl+C does.</param>
    public static int Run(
        LiveRequest request, LiveSource source, PreviewWindow? window, Action<LiveSession> prepare, CancellationToken? interrupt = null)
    {
        using var run = new LiveRun(source, request.Session, interrupt ?? Interruption.Token);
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

    /// <summary>Null, with the start of a sentence that says why, where no window is wanted or can be opened.</summary>
    public static PreviewWindow? TryOpenWindow(LiveRequest request, out string obstacle)
    {
        bool lacksOpenCv = request.Window && NativeWindow.MayHaveDisplay && OpenCvRuntime.Problem is not null;
        obstacle = !request.Window ? "No window is open"
            : lacksOpenCv ? $"{OpenCvRuntime.Problem?.TrimEnd('.')}. Until then there is no window"
            : "There is no display for a window";
        return request.Window && !lacksOpenCv ? PreviewWindow.TryOpen() : null;
    }

    private static int OpenAndRun(string? name, LiveRequest request)
    {
        request.Session.Rehearse();

        // A pipe may stall before capture starts, too: in its header, or among the frames that are looked at first.
        using var opening = CancellationTokenSource.CreateLinkedTokenSource(Interruption.Token);
        if (request.Session.Duration is { } duration && name is not null && LiveSource.NamesPipe(name))
            opening.CancelAfter(duration + OpeningPatience);
        try
        {
            using var source = LiveSource.Open(name, request.Session.Source, opening.Token);
            using PreviewWindow? window = TryOpenWindow(request, out string obstacle);
            return Run(request, source, window, Prepare, opening.Token);

            void Prepare(LiveSession session)
            {
                opening.CancelAfter(Timeout.InfiniteTimeSpan);
                if (request.Window && window is null && request.Viewers.Count == 0)
                    session.Notices.Warn($"{obstacle}. --serve shows the picture in a browser; --record saves it.");
                if (request is { Recording.Microphone: not null, RecordPath: null })
                    session.Notices.Tell("The microphone stays closed until a recording starts.");
            }
        }
        catch (OperationCanceledException) when (opening.IsCancellationRequested && !Interruption.Token.IsCancellationRequested)
        {
            throw new LiveRestoreException("Too few frames came through the pipe within the duration. Check the program that feeds it.");
        }
    }
}
