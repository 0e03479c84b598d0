using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>One connection to something that delivers frames at its own pace. One thread uses it at a time.</summary>
internal interface ILiveInput : IDisposable
{
    /// <summary>What it is and what it delivers, for the user. It holds no password.</summary>
    string Description { get; }

    FrameFormat Format { get; }

    /// <summary>The nominal rate. A camera in dim light delivers less.</summary>
    double FrameRate { get; }

    /// <summary>What the stages are told of its frames, as far as that is known now.</summary>
    StreamFormat Stream => new(Format) { FrameRate = Rational.FromRate(FrameRate) };

    CaptureClock Clock { get; }

    /// <summary>The sound that has come with the frames, up to a time on their own clock.</summary>
    IEnumerable<SoundChunk> TakeSound(TimeSpan before) => [];

    /// <summary>Throws away the frames that piled up while nobody read, so that the next one is fresh.</summary>
    void CatchUp(CancellationToken stop);

    /// <summary>Waits for the next frame, which the caller disposes. Its media time counts from any origin. Null is the end.</summary>
    /// <exception cref="LiveRestoreException">The connection is lost or has stalled.</exception>
    /// <exception cref="OperationCanceledException">The wait was cancelled.</exception>
    Frame? Read(CancellationToken stop);
}
