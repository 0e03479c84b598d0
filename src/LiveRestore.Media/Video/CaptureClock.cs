namespace LiveRestore.Media.Video;

/// <summary>The moment from which a frame's latency is counted.</summary>
internal enum CaptureClock
{
    /// <summary>The camera's driver stamped the frame.</summary>
    Driver,

    /// <summary>The frame reached this program.</summary>
    Arrival,

    /// <summary>A file's frame was released, at its time.</summary>
    Release,
}

internal static class CaptureClockText
{
    /// <summary>To follow "Latency starts from".</summary>
    public static string InWords(this CaptureClock clock) => clock switch
    {
        CaptureClock.Driver => "the camera driver's timestamp",
        CaptureClock.Arrival => "each frame's arrival in the program",
        _ => "each frame's release, at its time in the file",
    };
}
