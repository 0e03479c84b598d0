namespace LiveRestore.Analysis;

/// <summary>
/// Means over the sampled blocks of one frame; magnitudes are logarithms. A quiet mean takes only the blocks below the mean of all.
/// </summary>
internal readonly record struct FrameStatistics
{
    /// <summary>There was a prediction. Without one, only the detail and the blockiness mean anything.</summary>
    public bool HasPrediction { get; init; }

    /// <summary>The difference from the prediction. It jumps at a key frame and at a cut.</summary>
    public (float Coarse, float Fine) Change { get; init; }

    public (float Coarse, float Fine) QuietChange { get; init; }

    /// <summary>The picture's own detail, in its smoother blocks.</summary>
    public (float Coarse, float Fine) QuietDetail { get; init; }

    /// <summary>The difference from the last frame, unmoved. It is small where an encoder has frozen the noise.</summary>
    public float FrameDifference { get; init; }

    /// <summary>Of the motion. The quiet mean is zero when the camera is still.</summary>
    public (float Mean, float Quiet) Speed { get; init; }

    /// <summary>The root of the variance that is left in the best parts of the prediction.</summary>
    public float Variance { get; init; }

    /// <summary>From zero to one, how far the blocks agree that the light has changed.</summary>
    public float LightChange { get; init; }

    /// <summary>How much more fine detail lies across an encoder's grid than within its blocks.</summary>
    public float Blockiness { get; init; }

    /// <summary>How far this frame's own estimate of the noise is above the one that had been followed.</summary>
    public float NoiseJump { get; init; }
}
