using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>
/// Where a plane's samples lie along one axis of the picture: sample i at <c>First + i * Pitch</c> pixels from the edge. The middle of
/// the first pixel is at a half.
/// </summary>
internal readonly record struct SampleGrid(double First, int Pitch)
{
    public static SampleGrid Across(StreamFormat stream, int plane) =>
        Of(stream.Frame.IsChroma(plane) ? stream.Frame.ChromaShiftX : 0, isCentred: stream.ChromaSiting == ChromaSiting.Center);

    /// <summary>It holds for interlaced 4:2:0 too, whose chroma rows alternate between the fields at these same places.</summary>
    public static SampleGrid Down(StreamFormat stream, int plane) =>
        Of(stream.Frame.IsChroma(plane) ? stream.Frame.ChromaShiftY : 0, isCentred: stream.ChromaSiting != ChromaSiting.TopLeft);

    /// <summary>Every second sample, from the first or the second.</summary>
    public SampleGrid Field(int parity) => new(First + (parity * Pitch), 2 * Pitch);

    public double PositionOf(double sample) => First + (sample * Pitch);

    public double SampleAt(double position) => (position - First) / Pitch;

    private static SampleGrid Of(int shift, bool isCentred) => new(isCentred ? (1 << shift) / 2.0 : 0.5, 1 << shift);
}
