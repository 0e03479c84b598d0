using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>A linear filter as conj(H) times a real gain, which depends on |H|² and the penalty K.</summary>
internal interface IGain
{
    V Of<V>(V power, V penalty) where V : struct, ILanes<V>;
}

/// <summary>1/(|H|² + K).</summary>
internal readonly struct WienerGain : IGain
{
    [MethodImpl(Kernel.Inline)]
    public V Of<V>(V power, V penalty) where V : struct, ILanes<V> => V.All(1f) / (power + penalty);
}

/// <summary>1/|H|² where the scene is stronger than the noise. The cut has a slope, so that no frequency blinks as K drifts.</summary>
internal readonly struct TruncatedInverseGain : IGain
{
    [MethodImpl(Kernel.Inline)]
    public V Of<V>(V power, V penalty) where V : struct, ILanes<V> =>
        V.Min(V.Max((power / penalty) - V.All(0.5f), V.Zero), V.All(1f)) / power;
}

/// <summary>(1/|H|²)^α · (1/(|H|² + K))^(1 − α).</summary>
internal readonly struct GeometricGain(float alpha) : IGain
{
    [MethodImpl(Kernel.Inline)]
    public V Of<V>(V power, V penalty) where V : struct, ILanes<V> =>
        Powers.Exp2(Powers.Log2((power + penalty) / power) * (alpha - 1)) / power;
}

internal static class Gains
{
    // Below this, |H|² is the transform's rounding error: the blur has left nothing there to restore.
    private const float Zero = 1e-11f;

    /// <summary>Deblurs one block of a spectrum.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Apply<V, TGain>(TGain gain, Span<float> bins, ReadOnlySpan<float> transfer, ReadOnlySpan<float> penalties)
        where V : struct, ILanes<V> where TGain : struct, IGain
    {
        for (int at = 0; at < penalties.Length; at += V.Count)
        {
            ComplexLanes<V> blur = ComplexLanes<V>.Load(transfer, 2 * at);
            V power = blur.Power(), factor = gain.Of(V.Max(power, V.All(Zero)), V.Load(penalties, at)) & V.LessThan(V.All(Zero), power);
            (ComplexLanes<V>.Load(bins, 2 * at).TimesConjugate(blur) * factor).Store(bins, 2 * at);
        }
    }
}
