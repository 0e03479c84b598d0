using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// What a filter adds to |H|² before it divides: Constant + Down·Ly + Across·Lx + Curvature·(Lx + Ly)², where Lx and Ly
/// are the transforms of the second differences. Four numbers can follow the noise from frame to frame; a table could not.
/// </summary>
internal readonly record struct Penalty(double Constant = 0, double Down = 0, double Across = 0, double Curvature = 0)
{
    public static Penalty operator *(Penalty penalty, double factor) =>
        new(penalty.Constant * factor, penalty.Down * factor, penalty.Across * factor, penalty.Curvature * factor);

    /// <summary>Lx or Ly at so many cycles over a length.</summary>
    public static float SecondDifference(int cycles, int length) => (float)(2 - (2 * Math.Cos(Math.Tau * cycles / length)));

    public double At(double down, double across) =>
        Constant + (Down * down) + (Across * across) + (Curvature * (down + across) * (down + across));

    public Penalty Transposed() => this with { Down = Across, Across = Down };
}

/// <summary>Evaluates a <see cref="Penalty"/> over the blocks of a spectrum.</summary>
internal sealed class PenaltyBlocks<V>(SpectrumLayout layout, WorkerPool workers) where V : struct, ILanes<V>
{
    private readonly float[] _down = [.. layout.Down.Select(cycles => Penalty.SecondDifference(cycles, layout.Height))];
    private readonly float[] _across =
        [.. Enumerable.Range(0, layout.Blocks * V.Count).Select(i => Penalty.SecondDifference(i, layout.Width))];
    private readonly FloatPlane _scratch = new(layout.Height * V.Count, workers.ThreadCount);

    /// <summary>Laid out as a block of a <see cref="RealSpectrum"/>, and valid until the worker's next call.</summary>
    [MethodImpl(Kernel.Hot)]
    public Span<float> Evaluate(Penalty penalty, int block, int worker)
    {
        Span<float> values = _scratch.Row(worker)[..(_down.Length * V.Count)];
        ReadOnlySpan<float> rows = _down;
        V across = V.Load<float>(_across, block * V.Count), ofColumn = V.All((float)penalty.Constant) + (across * (float)penalty.Across);
        (V perDown, V perCurvature) = (V.All((float)penalty.Down), V.All((float)penalty.Curvature));
        for (int row = 0; row < rows.Length; row++)
        {
            V down = V.All(rows[row]), laplacian = down + across;
            V.MultiplyAdd(laplacian * laplacian, perCurvature, V.MultiplyAdd(down, perDown, ofColumn)).Store(values, row * V.Count);
        }

        return values;
    }
}
