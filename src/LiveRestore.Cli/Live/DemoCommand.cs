using System.CommandLine;
using LiveRestore.Cli.Window;
using LiveRestore.Filters;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Live;

/// <summary><c>demo</c>: <c>live</c> on the bundled clip, with noise added as it plays.</summary>
internal static class DemoCommand
{
    private const double NoiseSigma = 15;
    private const string VideoName = "liverestore-demo.mp4";

    private static string ClipPath => Path.Join(AppContext.BaseDirectory, "media", "box.mp4");

    public static Command Create()
    {
        var command = new Command("demo", "Restore the bundled noisy clip live. With no display, write before and after to a video");
        var options = new LiveOptions(command);
        command.SetAction(result => Run(options.Read(result, source: null)));
        return command.WithExamples(
            "liverestore demo               the default denoiser",
            "liverestore demo -s median     another chain on the same clip");
    }

    private static int Run(LiveRequest request)
    {
        if (!File.Exists(ClipPath))
            throw new LiveRestoreException($"The demo's clip is missing from '{ClipPath}'. Install LiveRestore again.");
        request.Session.Rehearse();
        using PreviewWindow? window = LiveCommand.TryOpenWindow(request, out string obstacle);
        bool watched = window is not null || request.Viewers.Count > 0;
        LiveSourceOptions playing = request.Session.Source with { Loop = watched || request.Session.Source.Loop };
        using var clip = LiveSource.OpenDegraded(ClipPath, new NoiseStage { Sigma = NoiseSigma }, playing, Interruption.Token);
        return LiveCommand.Run(watched ? request : Unhurried(request), clip, window, session =>
        {
            if (watched || request.RecordPath is not null)
                return;
            session.Notices.Tell($"{obstacle}, so before and after go side by side into a video.");
            RecordSideBySide(session.Recorder, session.Folder, request.Session.Chain.Overwrite);
        });
    }

    // A file that nobody waits for has every frame at full quality, however slow the machine.
    private static LiveRequest Unhurried(LiveRequest request) => request with
    {
        Session = request.Session with { Options = new RestoreOptions { Delivery = DeliveryPolicy.Blocking() } },
        Recording = request.Recording with { KeepEveryFrame = true },
    };

    private static void RecordSideBySide(Recorder recorder, string folder, bool overwrite)
    {
        try
        {
            recorder.Options = recorder.Options with { SideBySide = true, IfTaken = overwrite ? IfTaken.Replace : IfTaken.Number };
            recorder.Start(Path.Join(folder, VideoName));
        }
        catch (LiveRestoreException) when (folder != Path.GetTempPath())
        {
            RecordSideBySide(recorder, Path.GetTempPath(), overwrite: false);
        }
    }
}
