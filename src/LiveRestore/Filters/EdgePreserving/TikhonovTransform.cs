using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// Solves f − λΔf = g in one plane by dividing each frequency by 1 + λ‖∇‖². The plane is first mirrored about its edges,
/// so that no gradient crosses them: for as far as a pixel has any influence, or else whole.
/// </summary>
internal sealed class TikhonovTransform<V> : FrameFilter where V : struct, ILanes<V>
{
    private readonly PlaneNoise _noise = new();
    private readonly Func<float> _strength;
    private readonly RealFft<V> _fft;
    private readonly Spectrum _spectrum;
    private readonly int _plane;
    private readonly int[] _sourceColumns, _sourceRows;
    private readonly float[] _gradientPowerAcross, _gradientPowerDown;

    public TikhonovTransform(FilterContext context, int plane, Func<PlaneNoise, Func<float>> lambda, double greatestLambda)
    {
        // A pixel's influence falls by this exponent with each step, and e¹² is more than the range of 16 bits.
        int reach = (int)Math.Ceiling(12 / Math.Acosh(1 + (0.5 / greatestLambda)));
        (_plane, _strength) = (plane, lambda(_noise));
        (_sourceColumns, _sourceRows) = (Mirror(context.Format.PlaneWidth(plane), reach), Mirror(context.Format.PlaneHeight(plane), reach));
        _fft = new RealFft<V>(_sourceColumns.Length, _sourceRows.Length, context.Workers);
        _spectrum = new Spectrum(_fft.Layout);
        _gradientPowerAcross = [.. Enumerable.Range(0, _fft.Layout.Blocks * V.Count).Select(across => GradientPower(across, _fft.Width))];
        _gradientPowerDown = Array.ConvertAll(_fft.Layout.Down, down => GradientPower(down, _fft.Height));
    }

    public override void Process(Frame source, Frame destination, int level)
    {
        (Plane input, Plane output) = (source[_plane], destination[_plane]);
        _noise.Update(input);
        float lambda = _strength();
        _fft.Filter((y, row, _) => Read(input, y, row), _spectrum, (block, bins, _) => Divide(block, bins, lambda), (y, row, _) =>
        {
            if (y < output.Height)
                output.WriteRow<V>(y, row);
        });
    }

    public override void Reset() => _noise.Reset();

    private static float GradientPower(int frequency, int length) => (float)(2 - (2 * Math.Cos(Math.Tau * frequency / length)));

    /// <summary>The sample at each place of the padded line. The padding mirrors the end, and then the start to which it wraps.</summary>
    private static int[] Mirror(int length, int reach)
    {
        int padded = Math.Min(2 * length, LineFft.FastLength(length + (2 * reach)));
        return [.. Enumerable.Range(0, padded)
            .Select(at => at < length ? at : 2 * at < length + padded ? (2 * length) - 1 - at : padded - 1 - at)];
    }

    [MethodImpl(Kernel.Hot)]
    private void Read(Plane input, int y, Span<float> row)
    {
        input.ReadRow<V>(_sourceRows[y], row);
        for (int x = input.Width; x < _sourceColumns.Length; x++)
            row[x] = row[_sourceColumns[x]];
    }

    [MethodImpl(Kernel.Hot)]
    private void Divide(int block, Span<float> bins, float lambda)
    {
        V across = V.MultiplyAdd(V.Load<float>(_gradientPowerAcross, block * V.Count), V.All(lambda), V.All(1f));
        for (int row = 0, at = 0; row < _gradientPowerDown.Length; row++, at += ComplexLanes<V>.Size)
            (ComplexLanes<V>.Load(bins, at) * (V.All(1f) / (across + V.All(lambda * _gradientPowerDown[row])))).Store(bins, at);
    }
}
