using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;
using LiveRestore.Presets;

namespace LiveRestore.Web.Live;

/// <summary>A live source that the app has opened, with the devices that the user may add to it.</summary>
internal sealed class CameraFootage : LiveFootage, IDisposable
{
    private const string NoVirtualCamera = "There is no virtual camera to send the picture to.";

    private readonly Lock _gate = new();
    private (string Device, CancellationTokenSource Detach, Task Showing)? _virtualCamera;

    private CameraFootage(LiveSession session, string command)
        : base(session, stages => $"{command} {ChainText.Arguments(stages)}")
    {
        session.Start();
        _ = ExamineAsync(mends: false);
    }

    protected override string? VirtualCameraInUse => _virtualCamera is { Showing.IsCompleted: false } shown ? shown.Device : null;

    /// <param name="source">It is disposed with the footage, or here if that cannot be made.</param>
    /// <param name="command">The command line that opens the same source.</param>
    /// <param name="folder">Where recordings and snapshots go.</param>
    public static CameraFootage Start(LiveSource source, string command, string folder)
    {
        try
        {
            return new CameraFootage(new LiveSession(source, (Stage[])[new DenoiseStage()]) { Folder = folder }, command);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>Chooses the sound of the next recordings; null is none. The microphone is open only while one runs.</summary>
    public void ChooseMicrophone(string? name) =>
        Session.Recorder.Options = Session.Recorder.Options with { Microphone = name is null ? null : MicrophoneList.Find(name) };

    public void ShowInVirtualCamera(bool on)
    {
        lock (_gate)
        {
            if (_virtualCamera is var (_, former, showing))
            {
                former.Cancel();
                showing.GetAwaiter().GetResult();
                former.Dispose();
                _virtualCamera = null;
            }

            if (!on)
                return;
            string device = VirtualCamera.Available() is [var first, ..] ? first : throw new LiveRestoreException(NoVirtualCamera);
            var detach = new CancellationTokenSource();
            _virtualCamera = (device, detach, Session.AttachVirtualCamera(device, detach.Token));
        }
    }

    /// <summary>Finishes a recording, and turns the camera off.</summary>
    public void Dispose()
    {
        ShowInVirtualCamera(on: false);
        Session.Dispose();
        Session.Source.Dispose();
    }
}
