using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>Levinson's recursion, with one system in each lane. Every span holds <see cref="ComplexLanes{V}"/>.</summary>
internal static class Toeplitz
{
    /// <summary>Solves Σⱼ a[i − j]·x[j] = y[i], where a[−k] is the conjugate of a[k] and the matrix is positive definite.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Solve<V>(ReadOnlySpan<float> a, ReadOnlySpan<float> y, Span<float> x, Span<float> predictor)
        where V : struct, ILanes<V>
    {
        int size = ComplexLanes<V>.Size;
        (V one, V error) = (V.All(1f), V.Load(a, 0));
        x.Clear();
        predictor[..x.Length].Clear();
        one.Store(predictor, 0);
        for (int n = 0; n < x.Length; n += size)
        {
            ComplexLanes<V> predictorMiss = default, solutionMiss = ComplexLanes<V>.Load(y, n);
            for (int j = 0; j < n; j += size)
            {
                ComplexLanes<V> entry = ComplexLanes<V>.Load(a, n - j);
                predictorMiss -= entry * ComplexLanes<V>.Load(predictor, j);
                solutionMiss -= entry * ComplexLanes<V>.Load(x, j);
            }

            // A reflection is below one in exact arithmetic; a lane that rounding has taken past it keeps its predictor.
            ComplexLanes<V> reflection = predictorMiss * (one / error);
            reflection *= V.LessThan(reflection.Power(), one) & one;
            error *= one - reflection.Power();
            ComplexLanes<V> step = solutionMiss * (one / error);
            for (int low = 0, high = n; low <= high; low += size, high -= size)
            {
                ComplexLanes<V> oldLow = ComplexLanes<V>.Load(predictor, low), oldHigh = ComplexLanes<V>.Load(predictor, high);
                ComplexLanes<V> newLow = oldLow + reflection.TimesConjugate(oldHigh), newHigh = oldHigh + reflection.TimesConjugate(oldLow);
                ComplexLanes<V> xLow = ComplexLanes<V>.Load(x, low), xHigh = ComplexLanes<V>.Load(x, high);
                newLow.Store(predictor, low);
                newHigh.Store(predictor, high);
                (xLow + step.TimesConjugate(newHigh)).Store(x, low);
                (xHigh + step.TimesConjugate(newLow)).Store(x, high);
            }
        }
    }
}
