using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>What a plane's noise is judged from. Cells are of 8×8 samples.</summary>
/// <param name="Noisy">The new frame.</param>
/// <param name="Predicted">The estimate of the last one, moved onto it; null if there was none.</param>
/// <param name="Variance">For each cell, the share of the noise's variance that is left in the prediction, of 16384.</param>
/// <param name="Speed">For each cell, how fast it moves.</param>
/// <param name="Novelty">For each cell, the logarithm of its difference from the last frame.</param>
/// <param name="Brightness">For each cell, its luma.</param>
internal readonly record struct SampledPlanes(
    MarginPlane<short> Noisy, MarginPlane<short>? Predicted, MarginPlane<short>? Variance, MarginPlane<short>? Speed,
    MarginPlane<short> Novelty, MarginPlane<short> Brightness);

/// <summary>
/// Blocks from across one plane, each described by a few logarithms. They come in pairs: one on an encoder's grid, and one across it.
/// </summary>
internal sealed class NoiseSample
{
    /// <summary>
    /// The inputs, each a run of one value for every site: first the rings of the picture, of its change, and of the prediction.
    /// A single picture has its <see cref="TextureCues"/> in the places of the last two.
    /// </summary>
    public const int Picture = 0, Change = Rings, Prediction = 2 * Rings, Brightness = Picture, Variance = Prediction;

    /// <summary>The picture's and the prediction's means say nothing, so their places hold the two above.</summary>
    public const int Novelty = 3 * Rings, Speed = Novelty + 1, OffGrid = Speed + 1, Inputs = OffGrid + 1;

    /// <summary>Magnitudes are measured against two to this power, in levels.</summary>
    public const int LogReference = 2;

    public const int Rings = 6, MostSites = 768;

    private const int Side = BlockDct.Side, Batch = 64;

    private readonly ArraySegment<short> _inputs = Aligned.Allocate<short>(Inputs * MostSites);

    public int Count { get; private set; }

    public bool HasPast { get; private set; }

    /// <summary>How many more blocks are brighter than their prediction than are darker. A change of light shows here.</summary>
    public int Brightened { get; private set; }

    /// <summary>The darkest and the brightest sample, in 64ths.</summary>
    public (short Least, short Most) Extremes { get; private set; }

    /// <summary>One input of every site, in <see cref="Fixed.Octave"/>ths.</summary>
    public Span<short> this[int input] => _inputs.AsSpan(input * MostSites, MostSites);

    /// <summary>Bars, captions and burnt-out highlights have no detail at all, and say nothing of the noise elsewhere.</summary>
    public bool IsFlat(int site) => this[Picture + 1][site] + this[Picture + 2][site] + this[Picture + 4][site] < -3 * 6 * Fixed.Octave;

    public float BrightnessOf(int site) => (this[Brightness][site] + WordPlanes.Grey / 4) * (4f / WordPlanes.Level);

    /// <summary>One thread's scratch for taking samples.</summary>
    public sealed class Taker<W> where W : struct, IWords<W>
    {
        private readonly MarginPlane<short> _noisy = new(Batch * Side, Side, 1), _predicted = new(Batch * Side, Side, 1);
        private readonly BlockRing<W> _ring = new();
        private readonly Whitener _whitener = new(Bands.Radial);
        private readonly ArraySegment<short> _table = Aligned.Allocate<short>(Side * FixedDct.Pitch * W.Count);
        private readonly ArraySegment<short> _logs = Aligned.Allocate<short>(Rings * W.Count);

        public Taker() => _whitener.Set([.. Enumerable.Repeat(float.Exp2(LogReference), BlockDct.Size)]);

        /// <param name="planes">What to sample.</param>
        /// <param name="sites">How many blocks at most.</param>
        /// <param name="frame">The frame's number, which picks the sites.</param>
        /// <param name="sample">The result.</param>
        [MethodImpl(Kernel.Hot)]
        public void Take(in SampledPlanes planes, int sites, long frame, NoiseSample sample)
        {
            sample.Count = Math.Min(sites, 2 * planes.Brightness.Width * planes.Brightness.Height);
            (sample.HasPast, sample.Brightened, sample.Extremes) = (planes.Predicted is not null, 0, (WordPlanes.White, 0));
            for (int first = 0; first < sample.Count; first += Batch)
            {
                int count = Math.Min(Batch, sample.Count - first);
                for (int i = 0; i < count; i++)
                    Gather(planes, (uint)((frame * MostSites) + first + i), i, first + i, sample);
                FindExtremes(count, sample);
                _ring.Load(_noisy, 0, 0, count);
                Describe(sample, Picture, first, count, keepMean: false);
                if (!sample.HasPast)
                    continue;
                _ring.LoadDifference(_noisy, _predicted, 0, 0, count);
                Describe(sample, Change, first, count, keepMean: true);
                _ring.Load(_predicted, 0, 0, count);
                Describe(sample, Prediction, first, count, keepMean: false);
            }
        }

        [MethodImpl(Kernel.Hot)]
        private void Gather(in SampledPlanes planes, uint number, int slot, int site, NoiseSample sample)
        {
            (int width, int height, int offset) = (planes.Noisy.Width, planes.Noisy.Height, (int)(number & 1) * Side / 2);
            (int x, int y) = BlockSites.Corner(number / 2, Math.Max(Side, width - (Side / 2)), Math.Max(Side, height - (Side / 2)));
            (int column, int row) = (x / Side, y / Side);
            Copy(planes.Noisy, (column * Side) + offset, (row * Side) + offset, _noisy, slot);
            if (planes.Predicted is { } predicted)
                Copy(predicted, (column * Side) + offset, (row * Side) + offset, _predicted, slot);
            sample[Brightness][site] = (short)((planes.Brightness[column, row] - WordPlanes.Grey) / 4);
            sample[Variance][site] = (short)(planes.Variance is { } cells ? MathF.Sqrt(cells[column, row]) * 16 : 3 * Fixed.Octave);
            sample[Speed][site] = planes.Speed?[column, row] ?? 0;
            sample[Novelty][site] = sample.HasPast ? (short)(planes.Novelty[column, row] - (LogReference * Fixed.Octave)) : (short)0;
            sample[OffGrid][site] = (short)(offset > 0 ? Fixed.Octave : 0);
        }

        [MethodImpl(Kernel.Inline)]
        private static void Copy(MarginPlane<short> from, int x, int y, MarginPlane<short> strip, int slot)
        {
            Words<Words128> source = from.Samples, target = strip.Samples;
            for (nint row = 0, at = from.IndexOf(x, y), to = strip.IndexOf(slot * Side, 0); row < Side; row++)
                target[to + (row * strip.Stride)] = source[at + (row * from.Stride)];
        }

        [MethodImpl(Kernel.Hot)]
        private void FindExtremes(int count, NoiseSample sample)
        {
            Words<Words128> strip = _noisy.Samples;
            Words128 least = Words128.All(sample.Extremes.Least), most = Words128.All(sample.Extremes.Most);
            for (int y = 0; y < Side; y++)
            {
                for (nint at = _noisy.IndexOf(0, y), end = at + (count * Side); at < end; at += Side)
                    (least, most) = (Words128.Min(least, strip[at]), Words128.Max(most, strip[at]));
            }

            Span<short> lanes = stackalloc short[2 * Side];
            Words<Words128> both = lanes;
            (both[0], both[Side]) = (least, most);
            foreach (short lane in lanes)
                sample.Extremes = (Math.Min(sample.Extremes.Least, lane), Math.Max(sample.Extremes.Most, lane));
        }

        [MethodImpl(Kernel.Hot)]
        private void Describe(NoiseSample sample, int input, int first, int count, bool keepMean)
        {
            Words<W> logs = _logs;
            for (int block = 0; block < count; block += W.Count)
            {
                _ring.Transform(block * Side, 0, _table);
                for (int lane = 0; keepMean && lane < Math.Min(W.Count, count - block); lane++)
                    sample.Brightened += Math.Sign(_table[lane]);
                _whitener.Measure<W>(_table, _table, logs);
                for (int ring = keepMean ? 0 : 1; ring < Rings; ring++)
                    ((Words<W>)sample[input + ring])[first + block] = logs.Vector(ring);
                for (int ring = 0; !sample.HasPast && ring < Rings; ring++)
                {
                    ((Words<W>)sample[Change + ring])[first + block] = TextureCues.Peak<W>(_table, Math.Max(1, ring));
                    if (ring > 0)
                        ((Words<W>)sample[Prediction + ring])[first + block] = TextureCues.QuietHalf<W>(_table, ring);
                }
            }
        }
    }
}
