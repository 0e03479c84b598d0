using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>
/// Applies a <see cref="ToneCurve"/> in the frame's own colour model. The curve is the same everywhere, so it draws no halo. In YUV
/// the shoulder keeps hue and saturation, and a colour that would leave the gamut gives up saturation, so nothing is clipped.
/// </summary>
internal sealed class ToneMap<V>(FilterContext context) where V : struct, ILanes<V>
{
    private const int StripRows = 32;

    // Within so many levels of black, chroma is mostly the camera's and the codec's error, and gets less of the gain.
    private const float DeepShadow = 14;

    // Past this gain, chroma gets only its square root: a step of one level in a dark picture would become a coloured blotch.
    private const float MostChromaGain = 3.6f;

    // Chroma's share of luma is widened as 16-bit words: in 32nds of a level, about the middle of their range.
    private const float WordsPerLevel = 32, WordBias = 32768;

    private readonly FrameFormat _format = context.Format;
    private readonly ColorTransform _colors = new(context.Format);
    private readonly Scratch[] _scratch = context.Workers.PerWorker(() => new Scratch(context.Format.Width + (8 * Aligned.Floats)));

    /// <summary>The brightest red, green and blue, or the brightest luma for all three. White is 1.</summary>
    public Vector3 Peaks(Frame source)
    {
        float Sample(int plane) => _format.BitDepth == 8 ? Greatest<byte>(source[plane]) : Greatest<ushort>(source[plane]);
        float Peak(int plane) => ((Sample(plane) / source[plane].LevelSize) - _colors.Black.X) * _colors.ToRgb.M11;

        return _format.Model == ColorModel.Rgb ? new Vector3(Peak(0), Peak(1), Peak(2)) : new Vector3(Peak(0));
    }

    public void Apply(Frame source, Frame destination, ToneCurve curve)
    {
        (Vector3 gains, var shoulder) = (curve.Gains, new Shoulder(curve, _format.WhiteLevel() - _colors.Black.X));
        if (_format.Model == ColorModel.Yuv)
        {
            Matrix4x4 mix = _colors.OnPlanes(gains);
            context.Workers.ForStrips(source[1].Height, StripRows, (top, bottom, worker) =>
            {
                for (int y = top; y < bottom; y++)
                {
                    if (_format.BitDepth == 8)
                        MapYuv<byte>(source, destination, y, mix, shoulder, _scratch[worker]);
                    else
                        MapYuv<ushort>(source, destination, y, mix, shoulder, _scratch[worker]);
                }
            });
            return;
        }

        context.Workers.ForStrips(_format.Height, StripRows, (top, bottom, _) =>
        {
            for (int i = 0; i < _format.ColorPlaneCount * (bottom - top); i++)
            {
                (int plane, int y) = (i % _format.ColorPlaneCount, top + (i / _format.ColorPlaneCount));
                if (_format.BitDepth == 8)
                    MapRow<byte>(source[plane], destination[plane], y, gains[plane], shoulder, []);
                else
                    MapRow<ushort>(source[plane], destination[plane], y, gains[plane], shoulder, []);
            }
        });
    }

    [MethodImpl(Kernel.Hot)]
    private static float Greatest<T>(Plane plane) where T : unmanaged, IBinaryInteger<T>
    {
        (V most, T greatest) = (V.Zero, T.Zero);
        for (int y = 0; y < plane.Height; y++)
        {
            ReadOnlySpan<T> row = plane.Row<T>(y);
            int x = 0;
            for (; x + V.CountOf<T>() <= row.Length; x += V.CountOf<T>())
                most = V.Max<T>(most, V.Load(row, x));
            for (; x < row.Length; x++)
                greatest = T.Max(greatest, row[x]);
        }

        Span<T> lanes = stackalloc T[V.CountOf<T>()];
        most.Store(lanes, 0);
        foreach (T lane in lanes)
            greatest = T.Max(greatest, lane);
        return float.CreateTruncating(greatest);
    }

    // Each word twice: a 32-bit lane holds both copies.
    [MethodImpl(Kernel.Hot)]
    private static void Widen(ReadOnlySpan<ushort> words, Span<ushort> twice, int count)
    {
        for (nint x = 0; x < count; x += V.Count)
        {
            V whole = V.ToInt32(V.LoadAsFloats(words, x));
            (whole | V.ShiftLeft<int>(whole, 16)).Store(twice, 2 * x);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Halve(Vectors<V> levels, int count)
    {
        for (nint x = 0; x < count; x += V.Count)
        {
            V.Unzip(levels[2 * x], levels[(2 * x) + V.Count], out V evens, out V odds);
            levels[x] = (evens + odds) * 0.5f;
        }
    }

    // One row of chroma, and the rows of luma that it belongs to.
    private void MapYuv<T>(Frame source, Frame destination, int y, in Matrix4x4 mix, Shoulder shoulder, Scratch scratch) where T : unmanaged
    {
        (int top, int width) = (y << _format.ChromaShiftY, _format.Width);
        source[0].ReadRow<V>(top, scratch.Luma);
        scratch.Luma.AsSpan(width, 4).Fill(scratch.Luma[width - 1]);
        for (int i = 1; i <= _format.ChromaShiftX; i++)
            Halve(scratch.Luma.AsSpan(), -(-width >> i));
        (ushort[] share, ushort[] spare) = (scratch.Share, scratch.Spare);
        MapChroma<T>(source, destination, y, mix, shoulder, scratch.Luma, share);
        for (int i = _format.ChromaShiftX; i > 0; i--, (share, spare) = (spare, share))
            Widen(share, spare, -(-width >> i));
        for (int row = top; row < Math.Min(_format.Height, (y + 1) << _format.ChromaShiftY); row++)
            MapRow<T>(source[0], destination[0], row, mix.M11, shoulder, share);
    }

    [MethodImpl(Kernel.Hot)]
    private void MapChroma<T>(
        Frame source, Frame destination, int y, in Matrix4x4 mix, Shoulder shoulder, Span<float> luma, Span<ushort> share)
            where T : unmanaged
    {
        ReadOnlySpan<T> us = source[1].PaddedRow<T>(y), vs = source[2].PaddedRow<T>(y);
        Span<T> newUs = destination[1].PaddedRow<T>(y), newVs = destination[2].PaddedRow<T>(y);
        (Matrix4x4 rgb, float size) = (_colors.ToRgb, source[0].LevelSize);
        V black = V.All(_colors.Black.X), grey = V.All<float>(_format.Black(1)), most = V.All<float>(_format.MaxValue);
        V one = V.All(1f);
        V unamplified = V.All(1 / mix.M11), mostKept = V.All(Math.Min(1, MathF.Sqrt(MostChromaGain / mix.M11)));
        for (nint x = 0, width = source[1].Width; x < width; x += V.Count)
        {
            V l = V.Load<float>(luma, x) - black;
            V u = (Integers<V, T>.LoadAsFloats(us, x) - grey) * (1 / size), v = (Integers<V, T>.LoadAsFloats(vs, x) - grey) * (1 / size);
            V fromChroma = (u * mix.M21) + (v * mix.M31), straight = V.Max((l * mix.M11) + fromChroma, V.All(1e-3f));
            V bent = shoulder.Bend(straight), newL = bent * rgb.M11;
            V newU = (l * mix.M12) + (u * mix.M22) + (v * mix.M32), newV = (l * mix.M13) + (u * mix.M23) + (v * mix.M33);

            // How far the brightest channel lies above luma. A colour that was out of gamut may stay as far out.
            V before = V.Max(V.Max(v * rgb.M31, u * rgb.M23), (u * rgb.M22) + (v * rgb.M32));
            V after = V.Max(V.Max(newV * rgb.M31, newU * rgb.M23), (newU * rgb.M22) + (newV * rgb.M32));
            V room = V.Max(V.Max(one, (l * rgb.M11) + before) - newL, V.Zero);
            V outOfShadow = V.Max(V.Min(l * (1 / DeepShadow), one) * mostKept, unamplified);
            V kept = V.Min(V.Min(room / V.Max(after, V.All(1e-6f)), outOfShadow), bent / straight) * size;
            Integers<V, T>.StoreRounded(V.Min(V.MultiplyAdd(newU, kept, grey), most), newUs, x);
            Integers<V, T>.StoreRounded(V.Min(V.MultiplyAdd(newV, kept, grey), most), newVs, x);
            V.MultiplyAdd(fromChroma, V.All(WordsPerLevel), V.All(WordBias)).StoreRounded(share, x);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void MapRow<T>(Plane source, Plane destination, int y, float gain, Shoulder shoulder, ReadOnlySpan<ushort> share)
        where T : unmanaged
    {
        ReadOnlySpan<T> from = source.PaddedRow<T>(y);
        Span<T> to = destination.PaddedRow<T>(y);
        int ahead = Math.Min(y + 2, source.Height - 1);
        Span<T> nextFrom = source.PaddedRow<T>(ahead), nextTo = destination.PaddedRow<T>(ahead);
        V black = V.All<float>(_format.Black(0)), most = V.All<float>(source.MaxValue);
        V toLevels = V.All(gain / source.LevelSize), toSamples = V.All(source.LevelSize);
        for (nint x = 0; x < source.Width; x += V.Count)
        {
            Kernel.Prefetch(ref nextFrom[(int)x], 1);
            Kernel.Prefetch(ref nextTo[(int)x], 1);
            V level = (Integers<V, T>.LoadAsFloats(from, x) - black) * toLevels;
            if (!share.IsEmpty)
                level = V.MultiplyAdd(V.LoadAsFloats(share, x) - V.All(WordBias), V.All(1 / WordsPerLevel), level);
            Integers<V, T>.StoreRounded(V.Min(V.MultiplyAdd(shoulder.Bend(level), toSamples, black), most), to, x);
        }
    }

    /// <summary>A curve's shoulder, on levels above black.</summary>
    private readonly struct Shoulder(ToneCurve curve, float range)
    {
        private readonly V _knee = V.All(curve.Knee * range), _bend = V.All(curve.Bend / range);

        [MethodImpl(Kernel.Inline)]
        public V Bend(V level)
        {
            V above = V.Max(level - _knee, V.Zero);
            return V.Min(level, _knee) + (above / V.MultiplyAdd(above, _bend, V.All(1f)));
        }
    }

    private sealed class Scratch(int length)
    {
        public float[] Luma { get; } = new float[length];

        public ushort[] Share { get; } = new ushort[length];

        public ushort[] Spare { get; } = new ushort[length];
    }
}
