using LiveRestore.Media.Ffmpeg;

namespace LiveRestore.Media.Live;

/// <summary>
/// Notices that a PulseAudio or PipeWire source has gone. The server would go on, without a word, with another microphone,
/// which nobody has asked to record.
/// </summary>
internal sealed class PulseWatch : IDisposable
{
    private readonly ChildProcess _events;
    private readonly Thread _reader;
    private volatile bool _isUnplugged;

    private PulseWatch(string env, string pactl, MicrophoneInfo microphone, Action onUnplugged)
    {
        _events = ChildProcess.Start(env, ["LC_ALL=C", pactl, "subscribe"], _ => { });
        _reader = new Thread(() => Follow(pactl, microphone, onUnplugged)) { IsBackground = true, Name = "microphone watch" };
        _reader.Start();
    }

    public bool IsUnplugged => _isUnplugged;

    /// <summary>Null for other systems' microphones, and without the server's own pactl program.</summary>
    public static PulseWatch? TryStart(MicrophoneInfo microphone, Action onUnplugged) =>
        microphone.IsPulse && ChildProcess.FindOnPath("env") is { } env && ChildProcess.FindOnPath("pactl") is { } pactl
            ? new PulseWatch(env, pactl, microphone, onUnplugged)
            : null;

    public void Dispose()
    {
        _events.Kill();
        _reader.Join();
        _events.Dispose();
    }

    private void Follow(string pactl, MicrophoneInfo microphone, Action onUnplugged)
    {
        using var lines = new StreamReader(_events.Output, leaveOpen: true);
        while (!_isUnplugged && lines.ReadLine() is { } line)
        {
            _isUnplugged = line.StartsWith("Event 'remove' on source #", StringComparison.Ordinal)
                && !ChildProcess.Run(pactl, ["list", "short", "sources"], _ => { }).Output.Split('\t').Contains(microphone.Name);
        }

        if (_isUnplugged)
            onUnplugged();
    }
}
