using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>A measured value, and one over its variance. A precision of zero says nothing.</summary>
internal readonly record struct Measured(float Value, float Precision);

/// <summary>Recovers independent random values from noisy measurements of their second differences.</summary>
internal static class SecondDifferences
{
    /// <summary>The variance of x[i−1] − 2·x[i] + x[i+1], over that of x.</summary>
    public const float Gain = 6;

    /// <summary>The scratch that <see cref="Solve"/> needs, in doubles for each value.</summary>
    public const int ScratchPerValue = 4;

    /// <summary>Minimises Σ precision[i]·(x[i−1] − 2·x[i] + x[i+1] − measured[i])² + Σ x[i]²/variance.</summary>
    /// <param name="measured">One for each value; the first and the last are not read.</param>
    /// <param name="variance">Of the values; above zero.</param>
    /// <param name="values">Takes x.</param>
    /// <param name="scratch">See <see cref="ScratchPerValue"/>.</param>
    [MethodImpl(Kernel.Hot)]
    public static void Solve(ReadOnlySpan<Measured> measured, float variance, Span<float> values, Span<double> scratch)
    {
        // The normal equations have five diagonals: the main one, and two on each side that mirror each other.
        int count = measured.Length;
        scratch[..(ScratchPerValue * count)].Clear();
        Span<double> main = scratch[..count], first = scratch.Slice(count, count), second = scratch.Slice(2 * count, count);
        Span<double> right = scratch.Slice(3 * count, count);
        main.Fill(1.0 / variance);
        for (int i = 1; i < count - 1; i++)
        {
            double weight = measured[i].Precision, pull = weight * measured[i].Value;
            main[i - 1] += weight;
            main[i] += 4 * weight;
            main[i + 1] += weight;
            first[i - 1] -= 2 * weight;
            first[i] -= 2 * weight;
            second[i - 1] += weight;
            right[i - 1] += pull;
            right[i] -= 2 * pull;
            right[i + 1] += pull;
        }

        for (int i = 0; i < count - 1; i++)
        {
            double inverse = 1 / main[i], factor = first[i] * inverse;
            main[i + 1] -= factor * first[i];
            first[i + 1] -= factor * second[i];
            right[i + 1] -= factor * right[i];
            if (i + 2 < count)
            {
                main[i + 2] -= second[i] * inverse * second[i];
                right[i + 2] -= second[i] * inverse * right[i];
            }
        }

        double next = 0, afterNext = 0;
        for (int i = count - 1; i >= 0; i--)
        {
            (next, afterNext) = ((right[i] - (first[i] * next) - (second[i] * afterNext)) / main[i], next);
            values[i] = (float)next;
        }
    }

    /// <summary>The variance of the values that their measured second differences show, beyond the errors of measuring.</summary>
    [MethodImpl(Kernel.Hot)]
    public static float Variance(ReadOnlySpan<Measured> measured)
    {
        // Each round weights a measurement by how much it can tell at the last estimate, and caps the pull of outliers.
        const int Rounds = 4;
        const float Outlying = 6;
        float power = 1;
        for (int round = 0; round < Rounds; round++)
        {
            float sum = 0, weights = 1e-6f;
            foreach ((float value, float precision) in measured)
            {
                if (precision <= 0)
                    continue;
                float error = 1 / precision, total = power + error, weight = 1 / (total * total);
                sum += weight * (Math.Min(value * value, Outlying * total) - error);
                weights += weight;
            }

            power = Math.Max(0, sum / weights);
        }

        return power / Gain;
    }
}
