using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>Measures a camera's blur, in the mean of some frames of one still view.</summary>
/// <param name="region">The part of each frame to measure in; null is all of it.</param>
public sealed class BlurMeter(Region? region = null)
{
    private const float White = 254.99f;
    private const int MostWhiteSamples = 4;

    private Patch? _mean;

    /// <summary>The frames so far.</summary>
    public int Frames { get; private set; }

    /// <summary>More than a few samples are white, which flattens a kernel that is measured from a point.</summary>
    public bool IsOverexposed => _mean?.Levels.Count(level => level >= White) > MostWhiteSamples;

    private Patch Mean => _mean ?? throw new LiveRestoreException("There is no frame to measure in. Name a picture or a video.");

    /// <summary>Averages in one more frame, which is borrowed.</summary>
    /// <exception cref="LiveRestoreException">The region is not in it, or its size differs from that of the others.</exception>
    public void Add(Frame frame)
    {
        (int width, int height) = (frame.Format.Width, frame.Format.Height);
        Region part = region ?? new Region(0, 0, width, height);
        if (!part.LiesIn(width, height))
            throw new LiveRestoreException($"The region {part} reaches outside the picture of {width}x{height}. Name one inside it.");
        Patch next = Patch.Of(frame, part.X, part.Y, part.Width, part.Height), earlier = _mean ?? next;
        RequireSameSize(earlier, next);
        float share = 1f / ++Frames;
        _mean = new Patch(next.Width, next.Height, (x, y) => float.Lerp(earlier[x, y], next[x, y], share));
    }

    /// <summary>The blur, if the view is a point of light on an even ground.</summary>
    /// <param name="center">The pixel of the frame where the point would be without the blur; null takes the middle of its light.</param>
    /// <exception cref="LiveRestoreException">There is no such point.</exception>
    public MeasuredKernel FromPoint((int X, int Y)? center = null) =>
        new(PointMeasurement.Measure(Mean, center is var (x, y) ? (x - (region?.X ?? 0), y - (region?.Y ?? 0)) : null));

    /// <summary>The blur, if it is round and the view is a straight edge between two even areas.</summary>
    /// <exception cref="LiveRestoreException">There is no such edge.</exception>
    public MeasuredKernel FromEdge() => new(EdgeMeasurement.Measure(Mean));

    /// <summary>The blur that turns a sharp picture of the same view, lined up, into this one.</summary>
    /// <param name="sharp">The sharp picture.</param>
    /// <param name="size">The side of the square in which the kernel is sought; null is 63, or a third of the picture.</param>
    /// <exception cref="LiveRestoreException">No blur explains the difference.</exception>
    public MeasuredKernel FromPair(BlurMeter sharp, int? size = null)
    {
        RequireSameSize(Mean, sharp.Mean);
        return new(PairMeasurement.Measure(Mean, sharp.Mean, size));
    }

    /// <summary>The blur, such as the path of a shaken camera, from the view alone. It takes a few seconds.</summary>
    /// <exception cref="LiveRestoreException">The view is sharp, or no blur explains it.</exception>
    public MeasuredKernel FromPhotograph()
    {
        using var workers = new WorkerPool(Math.Min(2, Environment.ProcessorCount));
        FoundBlur found = ShakeFinder.Find(Mean, workers);
        return found.Verdict switch
        {
            BlurVerdict.Sharp => throw new LiveRestoreException(
                "The picture is sharp where it has the most detail. If only a part is blurred, measure in that region."),
            BlurVerdict.Unknown => throw new LiveRestoreException(
                $"No blur explains this picture. It needs clear edges, and at least {ShakeFinder.SmallestSide} pixels each way."),
            _ => new(found.Kernel),
        };
    }

    private static void RequireSameSize(Patch first, Patch other)
    {
        if ((first.Width, first.Height) != (other.Width, other.Height))
            throw new LiveRestoreException(
                $"A later picture is {other.Width}x{other.Height}, not {first.Width}x{first.Height}. Crop them alike.");
    }
}
