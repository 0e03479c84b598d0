namespace LiveRestore;

/// <summary>What has to change for a failure to go away, so that each program can say how that is done in it.</summary>
public enum FailureCause
{
    /// <summary>None of the others. The message says all that is known.</summary>
    Other,

    /// <summary>The output exists, and may not be replaced.</summary>
    OutputExists,

    /// <summary>The codec, the encoder, the quality or the wish for no loss do not suit each other, the output or the machine.</summary>
    Encoding,

    /// <summary>The part of the input that was asked for has no frame.</summary>
    EmptyRange,

    /// <summary>The input can be read only once, and a part or a loop needs it again.</summary>
    InputIsPipe,

    /// <summary>There is no such camera.</summary>
    NoCamera,

    /// <summary>A camera does not work at the size or the rate that was asked for.</summary>
    CameraMode,

    /// <summary>There is no such microphone.</summary>
    NoMicrophone,

    /// <summary>This system has no virtual camera.</summary>
    NoVirtualCamera,

    /// <summary>FFmpeg does not behave as it should.</summary>
    Installation,
}

/// <summary>
/// A failure that is the input's or the machine's, not a bug. Its message is one line that names the cause and the way out, in words
/// that hold for any program.
/// </summary>
/// <param name="message">What to tell the user.</param>
/// <param name="innerException">The failure underneath, if any.</param>
public class LiveRestoreException(string message, Exception? innerException = null) : Exception(message, innerException)
{
    /// <summary>What has to change. Unless it is set, it is that of the failure underneath.</summary>
    public FailureCause Cause { get; init; } = (innerException as LiveRestoreException)?.Cause ?? FailureCause.Other;
}
