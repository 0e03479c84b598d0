using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>
/// PSNR and SSIM over the colour planes of two streams. PSNR is that of the mean error, so one equal frame does not make it infinite.
/// </summary>
public sealed class Comparison : IDisposable
{
    private readonly FrameFormat _format;
    private readonly WorkerPool _workers;
    private readonly PlaneComparer[] _comparers;
    private readonly PlaneScore[] _sums;

    /// <summary>Starts to compare frames of this size and colour layout, at any depth.</summary>
    public Comparison(FrameFormat format) : this(format, Environment.ProcessorCount, Cpu.WidestVector)
    {
    }

    internal Comparison(FrameFormat format, int threads, VectorWidth vectorWidth)
    {
        (_format, _workers, _sums) = (format, new WorkerPool(threads), new PlaneScore[format.ColorPlaneCount]);
        _comparers = [.. _sums.Select((_, plane) =>
            PlaneComparer.Create(format.PlaneWidth(plane), format.PlaneHeight(plane), _workers, vectorWidth))];
    }

    /// <summary>The pairs of frames so far.</summary>
    public long Frames { get; private set; }

    /// <summary>The score of each colour plane.</summary>
    public IReadOnlyList<PlaneScore> Planes =>
        Array.ConvertAll(_sums, sum => new PlaneScore(sum.MeanSquaredError / Frames, sum.Ssim / Frames));

    /// <summary>The names of those planes, such as Y, U and V.</summary>
    public IReadOnlyList<string> PlaneNames => [.. _sums.Select((_, plane) => _format.PlaneName(plane))];

    /// <summary>The score of all colour planes together.</summary>
    public PlaneScore Overall => Combine(Planes);

    /// <summary>The frame with the largest error, counted from zero.</summary>
    public (long Index, PlaneScore Score) Worst { get; private set; }

    /// <summary>Whether the two have the same colour model and planes of the same sizes.</summary>
    public static bool CanCompare(FrameFormat a, FrameFormat b) => a.Model == b.Model
        && Enumerable.Range(0, a.ColorPlaneCount)
            .All(plane => (a.PlaneWidth(plane), a.PlaneHeight(plane)) == (b.PlaneWidth(plane), b.PlaneHeight(plane)));

    /// <summary>Scores one more pair of frames, which are borrowed.</summary>
    /// <exception cref="LiveRestoreException">One has another size or colour layout.</exception>
    public void Add(Frame a, Frame b)
    {
        if (!CanCompare(_format, a.Format) || !CanCompare(_format, b.Format))
            throw new LiveRestoreException($"The size or colour layout changes at frame {Frames}. Compare the parts separately.");
        PlaneScore[] scores = [.. _comparers.Select((comparer, plane) => comparer.Compare(a[plane], b[plane]))];
        for (int i = 0; i < scores.Length; i++)
            _sums[i] = new PlaneScore(_sums[i].MeanSquaredError + scores[i].MeanSquaredError, _sums[i].Ssim + scores[i].Ssim);
        PlaneScore frame = Combine(scores);
        if (Frames == 0 || frame.MeanSquaredError > Worst.Score.MeanSquaredError)
            Worst = (Frames, frame);
        Frames++;
    }

    /// <summary>Ends its threads. The scores stay.</summary>
    public void Dispose() => _workers.Dispose();

    // Each plane counts by its number of samples.
    private PlaneScore Combine(IReadOnlyList<PlaneScore> planes)
    {
        double[] samples = [.. planes.Select((_, plane) => (double)_format.PlaneWidth(plane) * _format.PlaneHeight(plane))];
        return new PlaneScore(Mean(score => score.MeanSquaredError), Mean(score => score.Ssim));

        double Mean(Func<PlaneScore, double> value) => planes.Zip(samples, (score, count) => value(score) * count).Sum() / samples.Sum();
    }
}
