using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>Lines a source frame up with its result, for a wipe or for side by side. One instance serves one thread at a time.</summary>
public sealed class BeforeAligner
{
    private readonly FrameResampler _resampler = new(ResamplingKernel.Bicubic);
    private readonly FramePool _pool = new();

    /// <summary>
    /// The part of <see cref="FramePair.Before"/> that the result shows, at the result's size, for the caller to dispose. It keeps its own
    /// colour model and depth, and its fields stay woven, as they came.
    /// </summary>
    public Frame Align(FramePair frames)
    {
        (Frame before, FrameFormat after) = (frames.Before, frames.After.Format);
        if ((before.Format.Width, before.Format.Height) == (after.Width, after.Height) && frames.SourceArea == Areas.AllOf(after))
            return before.Lease();
        StreamFormat stream = before.Stream with
        {
            Frame = before.Format.Resized(after.Width, after.Height),
            PixelAspect = frames.After.Stream.PixelAspect,
        };
        Frame aligned = _pool.Rent(stream, before.Stamp, FrameFacts.None);
        _resampler.Resample(before, frames.SourceArea, aligned);
        return aligned;
    }
}
