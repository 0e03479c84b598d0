using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>
/// PSNR and SSIM over the colour planes of two streams. PSNR is that of the mean error, so one equal frame does not make it infinite.
/// </summary>
internal sealed class Comparison(FrameFormat format, WorkerPool workers, VectorWidth vectorWidth)
{
    private readonly PlaneComparer[] _comparers = [.. Enumerable.Range(0, format.ColorPlaneCount)
        .Select(plane => PlaneComparer.Create(format.PlaneWidth(plane), format.PlaneHeight(plane), workers, vectorWidth))];

    private readonly PlaneScore[] _sums = new PlaneScore[format.ColorPlaneCount];

    public long Frames { get; private set; }

    public PlaneScore[] Planes => Array.ConvertAll(_sums, sum => new PlaneScore(sum.MeanSquaredError / Frames, sum.Ssim / Frames));

    public PlaneScore Overall => Combine(Planes);

    /// <summary>The frame with the largest error, counted from zero.</summary>
    public (long Index, PlaneScore Score) Worst { get; private set; }

    public static bool CanCompare(FrameFormat a, FrameFormat b) => a.Model == b.Model
        && Enumerable.Range(0, a.ColorPlaneCount)
            .All(plane => (a.PlaneWidth(plane), a.PlaneHeight(plane)) == (b.PlaneWidth(plane), b.PlaneHeight(plane)));

    public void Add(Frame a, Frame b)
    {
        if (!CanCompare(format, a.Format) || !CanCompare(format, b.Format))
            throw new LiveRestoreException($"The size or colour layout changes at frame {Frames}. Compare the parts separately.");
        PlaneScore[] scores = [.. _comparers.Select((comparer, plane) => comparer.Compare(a[plane], b[plane]))];
        for (int i = 0; i < scores.Length; i++)
            _sums[i] = new PlaneScore(_sums[i].MeanSquaredError + scores[i].MeanSquaredError, _sums[i].Ssim + scores[i].Ssim);
        PlaneScore frame = Combine(scores);
        if (Frames == 0 || frame.MeanSquaredError > Worst.Score.MeanSquaredError)
            Worst = (Frames, frame);
        Frames++;
    }

    // Each plane counts by its number of samples.
    private PlaneScore Combine(PlaneScore[] planes)
    {
        double[] samples = [.. planes.Select((_, plane) => (double)format.PlaneWidth(plane) * format.PlaneHeight(plane))];
        return new PlaneScore(Mean(score => score.MeanSquaredError), Mean(score => score.Ssim));

        double Mean(Func<PlaneScore, double> value) => planes.Zip(samples, (score, count) => value(score) * count).Sum() / samples.Sum();
    }
}
