
using LiveRestore.Frames;

namespace LiveRestore.Media.Live;

/// <summary>What a recording does when its name is taken.</summary>
public enum IfTaken
{
    /// <summary>It is refused.</summary>
    Fail,

    /// <summary>It replaces the file, unless that is the source.</summary>
    Replace,

    /// <summary>It takes the first free name of call-2.mp4, call-3.mp4 and so on.</summary>
    Number,
}

/// <summary>How to record.</summary>
public sealed record RecordingOptions
{
    /// <summary>The microphone to open while the recording runs. Without one, a file's or a stream's own sound is recorded.</summary>
    public MicrophoneInfo? Microphone { get; init; }

    /// <summary>The size, shape and rate of the restored frames, if a chain changes them. A session sets it by itself.</summary>
    public StreamFormat? Stream { get; init; }

    /// <summary>Records before and after, side by side.</summary>
    public bool SideBySide { get; init; }

    /// <summary>What to do when the file exists.</summary>
    public IfTaken IfTaken { get; init; }

    /// <summary>Makes the stream wait for a slow encoder. Otherwise frames are left out, and the recording keeps its length.</summary>
    public bool KeepEveryFrame { get; init; }
}
