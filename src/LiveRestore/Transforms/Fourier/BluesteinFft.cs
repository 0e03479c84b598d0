using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>A transform of any length, as a convolution with the chirp exp(iπk²/n) at a fast length (Bluestein).</summary>
internal sealed class BluesteinFft<V> : LineFft where V : struct, ILanes<V>
{
    private readonly MixedRadixFft<V> _convolution;
    private readonly float[] _chirp;
    private readonly float[] _chirpSpectrum;

    public BluesteinFft(int length)
    {
        (int padded, int size) = (FastLength((2 * length) - 1), ComplexLanes<V>.Size);
        (_convolution, Positions, ScratchLength) = (new(padded), [.. Enumerable.Range(0, length)], padded * size);
        _chirp = new float[2 * length];
        float[] line = new float[ScratchLength];
        for (int k = 0; k < length; k++)
        {
            (double sine, double cosine) = double.SinCosPi((double)((long)k * k % (2 * length)) / length);
            (_chirp[2 * k], _chirp[(2 * k) + 1]) = ((float)cosine, (float)sine);
            ComplexLanes<V> chirp = ComplexLanes<V>.All(_chirp, 2 * k) * V.All(1f / padded);
            chirp.Store(line, k * size);
            chirp.Store(line, (padded - k) % padded * size);
        }

        _convolution.Forward(line, []);
        _chirpSpectrum = [.. line.Where((_, i) => i % V.Count == 0)];
    }

    public override int[] Positions { get; }

    public override int ScratchLength { get; }

    public override void Forward(Span<float> line, Span<float> scratch) => Transform(line, scratch[..ScratchLength], swap: false);

    public override void Inverse(Span<float> line, Span<float> scratch) => Transform(line, scratch[..ScratchLength], swap: true);

    [MethodImpl(Kernel.Hot)]
    private void Transform(Span<float> line, Span<float> padded, bool swap)
    {
        int size = ComplexLanes<V>.Size;
        (int re, int im) = swap ? (V.Count, 0) : (0, V.Count);
        ReadOnlySpan<float> chirp = _chirp, chirpSpectrum = _chirpSpectrum;
        for (int at = 0, k = 0; at < line.Length; at += size, k += 2)
        {
            var sample = new ComplexLanes<V>(V.Load<float>(line, at + re), V.Load<float>(line, at + im));
            sample.TimesConjugate(ComplexLanes<V>.All(chirp, k)).Store(padded, at);
        }

        padded[line.Length..].Clear();
        _convolution.Forward(padded, []);
        for (int at = 0, k = 0; at < padded.Length; at += size, k += 2)
            (ComplexLanes<V>.Load(padded, at) * ComplexLanes<V>.All(chirpSpectrum, k)).Store(padded, at);
        _convolution.Inverse(padded, []);
        for (int at = 0, k = 0; at < line.Length; at += size, k += 2)
        {
            ComplexLanes<V> bin = ComplexLanes<V>.Load(padded, at).TimesConjugate(ComplexLanes<V>.All(chirp, k));
            bin.Re.Store(line, at + re);
            bin.Im.Store(line, at + im);
        }
    }
}
