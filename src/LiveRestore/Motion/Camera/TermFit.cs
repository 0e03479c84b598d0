using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>A symmetric 2×2 matrix that says how much each direction of a displacement counts. Along an edge, nothing is known.</summary>
internal readonly record struct Certainty(float XX, float XY, float YY)
{
    public float Trace => XX + YY;

    public float Determinant => (XX * YY) - (XY * XY);

    [MethodImpl(Kernel.Inline)]
    public Vector2 Times(Vector2 v) => new((XX * v.X) + (XY * v.Y), (XY * v.X) + (YY * v.Y));

    /// <summary>The same for displacements that are counted in <paramref name="unit"/>s, times a weight.</summary>
    [MethodImpl(Kernel.Inline)]
    public Certainty Scaled(Vector2 unit, float weight) =>
        new(XX * unit.X * unit.X * weight, XY * unit.X * unit.Y * weight, YY * unit.Y * unit.Y * weight);
}

/// <summary>The terms that best explain some displacements, by weighted least squares.</summary>
internal sealed class TermFit
{
    private const int Count = CameraTerms.Count;

    private readonly CameraTerms[] _normal = new CameraTerms[Count];
    private readonly double[] _factor = new double[Count * Count];
    private CameraTerms _right;

    public void Clear()
    {
        Array.Clear(_normal);
        _right = default;
    }

    [MethodImpl(Kernel.Hot)]
    public void Add(in TermsAtPoint point, Vector2 displacement, Certainty certainty)
    {
        CameraTerms[] normal = _normal;
        for (int term = 0; term < Count; term++)
        {
            Vector2 weighted = certainty.Times(new Vector2(point.X[term], point.Y[term]));
            normal[term].Add(point.X, weighted.X);
            normal[term].Add(point.Y, weighted.Y);
            _right[term] += Vector2.Dot(weighted, displacement);
        }
    }

    /// <param name="stiffness">For each term, the pull towards zero, as a share of the pull that the data has on a shift.</param>
    [MethodImpl(Kernel.Hot)]
    public CameraTerms Solve(in CameraTerms stiffness)
    {
        double total = (_normal[(int)CameraTerm.Across][(int)CameraTerm.Across] + _normal[(int)CameraTerm.Down][(int)CameraTerm.Down]) / 2;
        Span<double> x = stackalloc double[Count];
        double[] lower = _factor;

        // Cholesky's factorisation, with the forward substitution row by row.
        for (int i = 0; i < Count; i++)
        {
            x[i] = _right[i];
            for (int j = 0; j <= i; j++)
            {
                double sum = _normal[i][j] + (i == j ? total * stiffness[i] : 0);
                for (int k = 0; k < j; k++)
                    sum -= lower[(i * Count) + k] * lower[(j * Count) + k];
                lower[(i * Count) + j] = i == j ? Math.Sqrt(Math.Max(sum, (1e-7 * total) + 1e-30)) : sum / lower[(j * Count) + j];
                x[i] = i == j ? x[i] / lower[(i * Count) + i] : x[i] - (lower[(i * Count) + j] * x[j]);
            }
        }

        CameraTerms terms = default;
        for (int i = Count - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < Count; k++)
                x[i] -= lower[(k * Count) + i] * x[k];
            x[i] /= lower[(i * Count) + i];
            terms[i] = (float)x[i];
        }

        return terms;
    }
}
