using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>Arithmetic on the same block of two spectra.</summary>
internal static class Bins
{
    /// <summary>Multiplies by a block of a <see cref="RealSpectrum"/>.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Scale<V>(Span<float> bins, ReadOnlySpan<float> gains) where V : struct, ILanes<V>
    {
        for (int at = 0; at < gains.Length; at += V.Count)
            (ComplexLanes<V>.Load(bins, 2 * at) * V.Load(gains, at)).Store(bins, 2 * at);
    }

    /// <summary>Convolves.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Multiply<V>(Span<float> bins, ReadOnlySpan<float> transfer) where V : struct, ILanes<V>
    {
        for (int at = 0; at < bins.Length; at += ComplexLanes<V>.Size)
            (ComplexLanes<V>.Load(bins, at) * ComplexLanes<V>.Load(transfer, at)).Store(bins, at);
    }

    /// <summary>Convolves with the kernel flipped.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void MultiplyByConjugate<V>(Span<float> bins, ReadOnlySpan<float> transfer) where V : struct, ILanes<V>
    {
        for (int at = 0; at < bins.Length; at += ComplexLanes<V>.Size)
            ComplexLanes<V>.Load(bins, at).TimesConjugate(ComplexLanes<V>.Load(transfer, at)).Store(bins, at);
    }

    /// <summary>Writes the squared magnitudes to a block of a <see cref="RealSpectrum"/>.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Power<V>(ReadOnlySpan<float> bins, Span<float> power) where V : struct, ILanes<V>
    {
        for (int at = 0; at < power.Length; at += V.Count)
            ComplexLanes<V>.Load(bins, 2 * at).Power().Store(power, at);
    }
}
