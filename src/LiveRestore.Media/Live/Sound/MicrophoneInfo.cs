namespace LiveRestore.Media.Live;

/// <summary>A microphone as the system lists it.</summary>
public sealed class MicrophoneInfo
{
    private readonly string _system, _device;

    /// <param name="system">FFmpeg's name for the sound system.</param>
    /// <param name="name">What a user may type.</param>
    /// <param name="description">What a user is shown.</param>
    /// <param name="device">What FFmpeg takes, if that is not the name.</param>
    internal MicrophoneInfo(string system, string name, string description, string? device = null) =>
        (_system, Name, Description, _device) = (system, name, description, device ?? name);

    /// <summary>The name by which <see cref="MicrophoneList.Find"/> finds it. This is outside text.</summary>
    public string Name { get; }

    /// <summary>What the system's settings call it. This is outside text.</summary>
    public string Description { get; }

    /// <summary>Whether it is taken when none is named.</summary>
    public bool IsDefault { get; internal set; }

    /// <summary>AVFoundation's unique ID for it, where FFmpeg tells that.</summary>
    internal string? Id { get; init; }

    /// <summary>It is opened by its place in a list, which changes as devices come and go.</summary>
    internal bool IsNumbered => _system == "avfoundation";

    /// <summary>It is no microphone, but the sound that PulseAudio or PipeWire plays on an output.</summary>
    internal bool IsMonitor => IsPulse && Name.EndsWith(".monitor", StringComparison.Ordinal);

    internal bool IsPulse => _system == "pulse";

    /// <summary>Has FFmpeg open it. Left alone, PulseAudio hands sound over every two seconds, and DirectShow twice a second.</summary>
    internal string[] Input => _system switch
    {
        "pulse" => ["-f", _system, "-name", "LiveRestore", "-fragment_size", "1920", "-probesize", "32", "-i", _device],
        "dshow" => ["-f", _system, "-audio_buffer_size", "20", "-probesize", "32", "-i", $"audio={_device}"],
        "avfoundation" => ["-f", _system, "-probesize", "32", "-i", $"none:{_device}"],
        _ => ["-f", _system, "-probesize", "32", "-i", _device],
    };

    /// <summary>Its description, in quotes.</summary>
    public override string ToString() => $"'{Description}'";
}
