using System.CommandLine;
using LiveRestore.Cli.Page;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;

namespace LiveRestore.Cli.Live;

/// <summary>What the command line asks of <c>live</c> or <c>demo</c>.</summary>
/// <param name="Session">The source's mode and the chain.</param>
/// <param name="Window">A window is wanted.</param>
/// <param name="RecordPath">Where to record.</param>
/// <param name="Recording">How to record, there or at a key.</param>
/// <param name="Viewers">Each attaches something that a person watches, other than the window, before capture starts.</param>
internal sealed record LiveRequest(
    SessionRequest Session, bool Window, string? RecordPath, RecordingOptions Recording, IReadOnlyList<Action<LiveRun>> Viewers);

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

    private readonly Option<string> _microphone = new("--microphone")
    {
        HelpName = "NAME",
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Give recordings the sound of this microphone, or of the default one, and not a file's or a stream's own",
    };

    private readonly Option<string> _virtualCamera = new("--virtual-camera")
    {
        HelpName = "DEVICE",
        Description = "Offer the restored picture to other programs: through a v4l2loopback device such as /dev/video10, or obs on Windows",
    };

    private readonly Option<bool> _onDemand = new("--on-demand")
    {
        Description = "With --virtual-camera: turn the real camera on only while a program reads the virtual one. No window opens",
    };

    private readonly SessionOptions _session;

    public LiveOptions(Command command)
    {
        foreach (Option option in new Option[] { _loop, _noWindow, _record, _microphone, _virtualCamera, _onDemand })
            command.Options.Add(option);
        _serve.AddTo(command);
        _session = new SessionOptions(command);
    }

    /// <summary>Checks all that can be checked before the source is opened, which is null for the demo and the first camera.</summary>
    public LiveRequest Read(ParseResult result, string? source)
    {
        string? record = result.GetValue(_record);
        SessionRequest session = _session.Read(result, source, record);
        (string? device, bool onDemand) = (result.GetValue(_virtualCamera), result.GetValue(_onDemand));
        if (onDemand && device is null)
            throw new UsageException("--on-demand waits for readers of a virtual camera. Add --virtual-camera, or leave it out.");
        if (onDemand && record is not null)
            throw new UsageException("--record would keep the camera on all the time, which --on-demand is to prevent. Leave one out.");
        session = session with { Source = session.Source with { Loop = result.GetValue(_loop), StartsClosed = onDemand } };
        var recording = new RecordingOptions
        {
            IfTaken = session.Chain.Overwrite ? IfTaken.Replace : IfTaken.Fail,
            Microphone = result.GetResult(_microphone) is null ? null : MicrophoneList.Find(result.GetValue(_microphone)),
        };
        if (record is not null)
            Recording.Check(record, recording, source is null ? [] : [source]);

        List<Action<LiveRun>> viewers = [];
        if (device is not null && onDemand)
        {
            VirtualCamera.CheckOnDemand(device);
            viewers.Add(run => run.Session.AttachVirtualCameraOnDemand(device));
        }
        else if (device is not null)
        {
            VirtualCamera.Check(device);
            viewers.Add(run => run.Session.AttachVirtualCamera(device));
        }

        _serve.Read(result, source, viewers);
        return new LiveRequest(session, !result.GetValue(_noWindow) && !onDemand, record, recording, viewers);
    }
}
