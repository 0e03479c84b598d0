using System.CommandLine;
using LiveRestore.Cli.Page;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;
using LiveRestore.Media.Platform;

namespace LiveRestore.Cli.Live;

/// <summary>What the command line asks of <c>live</c> or <c>demo</c>.</summary>
/// <param name="Session">The source's mode and the chain.</param>
/// <param name="Loop">A file starts again at its end.</param>
/// <param name="Window">A window is wanted.</param>
/// <param name="RecordPath">Where to record.</param>
/// <param name="Viewers">Each attaches something that a person watches, other than the window, before capture starts.</param>
internal sealed record LiveRequest(
    SessionRequest Session, bool Loop, bool Window, string? RecordPath, IReadOnlyList<Action<LiveRun>> Viewers);

/// <summary>The options that <c>live</c> and <c>demo</c> share.</summary>
internal sealed class LiveOptions
{
    private readonly ServeOption _serve = new();
    private readonly Option<bool> _loop = new("--loop") { Description = "Play a file again and again" };
    private readonly Option<bool> _noWindow = new("--no-window") { Description = "Open no window" };

    private readonly Option<string> _record = new("--record")
    {
        HelpName = "FILE",
        Description = "Record the restored picture, in a file that survives a crash",
    };

    private readonly Option<string> _virtualCamera = new("--virtual-camera")
    {
        HelpName = "DEVICE",
        Description = "Offer the restored picture to other programs through a v4l2loopback device, such as /dev/video10",
    };

    private readonly SessionOptions _session;

    public LiveOptions(Command command)
    {
        foreach (Option option in new Option[] { _loop, _noWindow, _record, _virtualCamera })
            command.Options.Add(option);
        _serve.AddTo(command);
        _session = new SessionOptions(command);
    }

    /// <summary>Checks all that can be checked before the source is opened, which is null for the demo and the first camera.</summary>
    public LiveRequest Read(ParseResult result, string? source)
    {
        string? record = result.GetValue(_record);
        SessionRequest session = _session.Read(result, source, record);
        if (record is not null)
        {
            RecordingPlan.Check(record);
            OutputFile.Check(record, session.Chain.Overwrite, source is null ? [] : [source]);
        }

        List<Action<LiveRun>> viewers = [];
        if (result.GetValue(_virtualCamera) is { } device)
        {
            VirtualCamera.Check(device);
            viewers.Add(run => FeedVirtualCamera(run, device));
        }

        _serve.Read(result, source, viewers);
        return new LiveRequest(session, result.GetValue(_loop), !result.GetValue(_noWindow), record, viewers);
    }

    private static void FeedVirtualCamera(LiveRun run, string device)
    {
        LiveSource source = run.Session.Source;
        VirtualCamera camera = run.Own(new VirtualCamera(device, source.Format, source.FrameRate, source.Pool));
        _ = run.Session.Attach(new("virtual camera"), frames => camera.Write(frames.After));
        source.Notices.Tell($"Virtual camera: {device}, {camera.Format.Width}x{camera.Format.Height}. Choose it in the other program now.");
    }
}
