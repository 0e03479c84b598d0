namespace LiveRestore.Frames;

/// <summary>Where a frame stands in its stream. Only a stage that changes the rate gives its results new ones.</summary>
/// <param name="Sequence">Counts captured frames from zero; a gap downstream is a dropped frame.</param>
/// <param name="MediaTime">When the frame is to be shown.</param>
/// <param name="CaptureTimestamp">When it was captured or read, on the clock of <see cref="TimeProvider.GetTimestamp"/>.</param>
/// <param name="Discontinuity">It does not follow from the frame before (a reconnection, a loop), so stages forget their history.</param>
public readonly record struct FrameStamp(long Sequence, TimeSpan MediaTime, long CaptureTimestamp = 0, bool Discontinuity = false);
