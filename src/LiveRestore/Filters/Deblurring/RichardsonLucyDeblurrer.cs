using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Stopping early is this method's only regularisation, so a frame that started from the last one's answer would grow
/// noisier without end. What carries over is the number of steps, which moves only when the residual leaves a band.
/// </summary>
internal sealed class RichardsonLucyDeblurrer<V>(BlurGrid<V> grid, RichardsonLucyStage settings) : PlaneDeblurrer<V>(grid, settings.Sigma)
    where V : struct, ILanes<V>
{
    private const int MostAutomaticSteps = 60;
    private const int FramesBetweenObservations = 6;

    // The estimate takes up part of the noise, so at its best it leaves less residual than the true scene would.
    private const double ResidualShare = 0.9;
    private const double DeadBand = 0.02;

    private readonly LucyEstimate<V> _estimate = LucyEstimate<V>.Create(grid);
    private readonly FloatPlane _scratch = new(grid.Fft.Width, grid.Workers.ThreadCount);
    private readonly float[] _rowResiduals = new float[grid.Fft.Height];
    private int? _steps;

    protected override void Deblur(Plane destination, Effort effort)
    {
        if (FramesUnobserved > FramesBetweenObservations)
            ObserveGrid();
        _steps = settings.Iterations ?? (HasHistory ? _steps : null);
        int limit = effort.Iterations(_steps ?? MostAutomaticSteps), step = 1;
        (double target, double residual) = (ResidualShare * Model.MeanNoisePower, double.MaxValue);
        double enough = settings.Iterations is not null ? -1 : _steps is null ? target : target * (1 - DeadBand);

        _estimate.Start();
        for (; step < limit && residual > enough; step++)
        {
            _estimate.Step((y, row, worker) => Divide(y, row, destination.Width, worker));
            residual = _rowResiduals.Take(destination.Height).Sum() / Grid.Pixels;
        }

        Grid.Workers.ForStrips(destination.Height, 32, (top, bottom, _) =>
        {
            for (int y = top; y < bottom; y++)
                destination.WriteRow<V>(y, _estimate.Row(y));
        });
        if (effort.Divisor == 1)
            _steps = Math.Min(MostAutomaticSteps, residual > target * (1 + DeadBand) ? step + 1 + (step / 10) : step);
    }

    // h∗f becomes g/(h∗f).
    [MethodImpl(Kernel.Hot)]
    private void Divide(int y, Span<float> row, int pictureWidth, int worker)
    {
        Span<float> observed = _scratch.Row(worker);
        Grid.ReadRow(y, observed, worker);
        if (settings.Iterations is null)
            _rowResiduals[y] = SquaredDifference(observed[..pictureWidth], row);
        V faint = V.All(LucyEstimate<V>.Faint);
        for (int x = 0, width = Grid.Fft.Width; x < width; x += V.Count)
            (V.Max(V.Load<float>(observed, x), faint) / V.Max(V.Load<float>(row, x), faint)).Store(row, x);
    }

    [MethodImpl(Kernel.Hot)]
    private static float SquaredDifference(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        (V squares, float rest, int x) = (V.Zero, 0, 0);
        for (; x + V.Count <= a.Length; x += V.Count)
            squares = V.MultiplyAdd(V.Load(a, x) - V.Load(b, x), V.Load(a, x) - V.Load(b, x), squares);
        for (; x < a.Length; x++)
            rest += (a[x] - b[x]) * (a[x] - b[x]);
        return squares.Sum() + rest;
    }
}
