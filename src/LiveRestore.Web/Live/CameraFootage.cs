using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;

namespace LiveRestore.Web.Live;

/// <summary>A camera that the app is to open.</summary>
/// <param name="Name">What its settings are remembered by.</param>
/// <param name="Command">The command line that opens the same source.</param>
/// <param name="Mode">The size and the rate that were asked for.</param>
internal sealed record CameraOrigin(string Name, string Command, LiveSourceOptions Mode);

/// <summary>A live source that the app has opened, with the devices that the user may add to it. Its settings are remembered.</summary>
internal sealed class CameraFootage : LiveFootage
{
    private const string NoVirtualCamera = "There is no virtual camera to send the picture to.";

    private readonly Lock _gate = new();
    private readonly string _name;
    private readonly EditStore _store;
    private CameraSettings _settings;
    private (string Device, CancellationTokenSource Detach, Task Showing)? _virtualCamera;

    private CameraFootage(LiveSession session, CameraOrigin origin, RememberedEdits? remembered, EditStore store, Journal journal)
        : base(session, stages => $"{origin.Command} {ChainText.Arguments(stages)}", journal, remembered?.Edits ?? FirstEdits())
    {
        CameraSettings former = remembered?.Camera ?? new();
        (_name, _store) = (origin.Name, store);
        _settings = former with { Width = origin.Mode.Size?.Width, Height = origin.Mode.Size?.Height, FrameRate = origin.Mode.FrameRate };
        Editor.Remember = Remember;
        if (_settings != former)
            Remember(Editor.Edits);
        try
        {
            UseMicrophone(_settings.Microphone);
        }
        catch (LiveRestoreException)
        {
            journal.Warn(
                $"The microphone that you last used with “{_name}” is not connected. Until you choose one, recordings are silent.");
        }

        session.Start();
        _ = ExamineAsync();
    }

    protected override string? VirtualCameraInUse => _virtualCamera is { Showing.IsCompleted: false } shown ? shown.Device : null;

    /// <summary>Takes over <paramref name="source"/>. Recordings and snapshots go to <paramref name="folder"/>.</summary>
    public static CameraFootage Start(LiveSource source, CameraOrigin origin, string folder, EditStore store, Journal journal)
    {
        try
        {
            RememberedEdits? remembered = store.Load(EditStore.KeyOfCamera(origin.Name));
            return new CameraFootage(CreateSession(remembered?.Edits.Stages), origin, remembered, store, journal);
        }
        catch
        {
            source.Dispose();
            throw;
        }

        LiveSession CreateSession(Stage[]? remembered)
        {
            try
            {
                return new LiveSession(source, remembered ?? FirstEdits().Stages) { Folder = folder };
            }
            catch (LiveRestoreException failure) when (remembered is not null)
            {
                journal.Warn($"The stages that you last used with “{origin.Name}” do not work on it now. {failure.Message}");
                return CreateSession(remembered: null);
            }
        }
    }

    /// <summary>Chooses the sound of the next recordings; null is none. The microphone is open only while one runs.</summary>
    public void ChooseMicrophone(string? name)
    {
        UseMicrophone(name);
        _settings = _settings with { Microphone = name };
        Remember(Editor.Edits);
    }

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
    public override void Dispose()
    {
        ShowInVirtualCamera(on: false);
        Session.Dispose();
        Session.Source.Dispose();
        base.Dispose();
    }

    // Nearly every camera is noisy, so its picture is mended from the first frame, before the examination has found that.
    private static Edits FirstEdits() => new([ChainEntry.Of(new DenoiseStage()) with { AddedFor = [nameof(DamageKind.Noise)] }]);

    private void UseMicrophone(string? name) =>
        Session.Recorder.Options = Session.Recorder.Options with { Microphone = name is null ? null : MicrophoneList.Find(name) };

    private void Remember(Edits edits) => _store.Save(EditStore.KeyOfCamera(_name), _name, new RememberedEdits(edits, Camera: _settings));
}
