using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Transforms;
using static LiveRestore.Analysis.NoiseSample;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Analysis;

/// <summary>What the denoiser knows of a plane when it measures the noise. Cells are of 8×8 samples.</summary>
/// <param name="Noisy">The new frame.</param>
/// <param name="Predicted">The estimate of the last one, moved onto it; null if there was none.</param>
/// <param name="Variance">For each cell, the share of the noise's variance that is left in the prediction, of 16384.</param>
/// <param name="Speed">For each cell, how fast it moves.</param>
/// <param name="FrameDifference">For each cell, the logarithm of its difference from the last frame, unmoved.</param>
/// <param name="Brightness">For each cell, its luma.</param>
internal readonly record struct SampledPlanes(
    MarginPlane<short> Noisy, MarginPlane<short>? Predicted, MarginPlane<short>? Variance, MarginPlane<short>? Speed,
    MarginPlane<short> FrameDifference, MarginPlane<short> Brightness)
{
    /// <summary>The regions that rest, this plane's size against theirs, and the plane that holds their prediction.</summary>
    public (RestingRegions Regions, Subsampling Plane, MarginPlane<short> Predicted)? Resting { get; init; }

    /// <summary>The plane that holds the prediction for a block about a place.</summary>
    public MarginPlane<short>? PredictedAt(int x, int y) =>
        Resting is var (regions, plane, unmoved) && regions.Hold(plane.ShiftX, plane.ShiftY, x, y, BlockDct.Side / 2) ? unmoved : Predicted;
}

/// <summary>Fills a <see cref="NoiseSample"/>: it copies blocks side by side into a strip, and transforms that. For one thread.</summary>
internal sealed class NoiseSampler<W> where W : struct, IWords<W>
{
    private const int Side = BlockDct.Side, Batch = 64;

    // The input for the prediction's variance where there is no prediction. A real one is at most two octaves.
    private const short NoVariance = 3 * Fixed.Octave;

    private readonly MarginPlane<short> _noisy = new(Batch * Side, Side, 1), _predicted = new(Batch * Side, Side, 1);
    private readonly BlockRing<W> _ring = new();
    private readonly Whitener _whitener = new(Bands.Radial);
    private readonly ArraySegment<short> _table = Aligned.Allocate<short>(Side * FixedDct.Pitch * W.Count);
    private readonly ArraySegment<short> _logs = Aligned.Allocate<short>(Rings * W.Count);

    public NoiseSampler() => _whitener.Set([.. Enumerable.Repeat(float.Exp2(LogReference), BlockDct.Size)]);

    /// <summary>Takes at most so many sites from one of the denoiser's layers. The frame's number picks them.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Take(in SampledPlanes planes, int sites, long frame, NoiseSample sample)
    {
        sample.Start(Math.Min(sites, 2 * planes.Brightness.Width * planes.Brightness.Height), planes.Predicted is not null);
        for (int first = 0; first < sample.Count; first += Batch)
        {
            int count = Math.Min(Batch, sample.Count - first);
            for (int i = 0; i < count; i++)
                Gather(planes, (uint)((frame * MostSites) + first + i), i, first + i, sample);
            DescribeStrip(sample, first, count);
        }
    }

    /// <summary>Takes at most so many sites from a single picture, as it would be if it were halved so many times.</summary>
    public void Take(Plane plane, int scale, int sites, NoiseSample sample)
    {
        sample.Start(Math.Min(sites, 2 * ((plane.Width >> scale) / Side) * ((plane.Height >> scale) / Side)), hasPrediction: false);
        for (int first = 0; first < sample.Count; first += Batch)
        {
            int count = Math.Min(Batch, sample.Count - first);
            for (int i = 0; i < count; i++)
            {
                if (plane.BitDepth > 8)
                    Gather<ushort>(plane, scale, i, first + i, sample);
                else
                    Gather<byte>(plane, scale, i, first + i, sample);
            }

            DescribeStrip(sample, first, count);
        }
    }

    // The cell of the nth site, and its offset from there: every second site lies half a block off the grid.
    [MethodImpl(Kernel.Inline)]
    private static (int Column, int Row, int Offset) Site(uint number, int width, int height)
    {
        (int x, int y) = BlockSites.Corner(number / 2, Math.Max(Side, width - (Side / 2)), Math.Max(Side, height - (Side / 2)));
        return (x / Side, y / Side, (int)(number & 1) * Side / 2);
    }

    [MethodImpl(Kernel.Inline)]
    private static void Copy(MarginPlane<short> from, int x, int y, MarginPlane<short> strip, int slot)
    {
        Words<Words128> source = from.Samples, target = strip.Samples;
        for (nint row = 0, at = from.IndexOf(x, y), to = strip.IndexOf(slot * Side, 0); row < Side; row++)
            target[to + (row * strip.Stride)] = source[at + (row * from.Stride)];
    }

    [MethodImpl(Kernel.Inline)]
    private static void SetSite(NoiseSample sample, int site, int offset, int brightness, short variance, short speed, int frameDifference)
    {
        sample[Brightness][site] = (short)((brightness - WordPlanes.Grey) / 4);
        sample[Variance][site] = variance;
        sample[Speed][site] = speed;
        sample[FrameDifference][site] = (short)frameDifference;
        sample[OffGrid][site] = (short)(offset > 0 ? Fixed.Octave : 0);
    }

    [MethodImpl(Kernel.Hot)]
    private void Gather(in SampledPlanes planes, uint number, int slot, int site, NoiseSample sample)
    {
        (int column, int row, int offset) = Site(number, planes.Noisy.Width, planes.Noisy.Height);
        Copy(planes.Noisy, (column * Side) + offset, (row * Side) + offset, _noisy, slot);
        if (planes.PredictedAt((column * Side) + offset + (Side / 2), (row * Side) + offset + (Side / 2)) is { } predicted)
            Copy(predicted, (column * Side) + offset, (row * Side) + offset, _predicted, slot);
        SetSite(
            sample, site, offset, planes.Brightness[column, row],
            variance: planes.Variance is { } cells ? (short)(MathF.Sqrt(cells[column, row]) * 16) : NoVariance,
            speed: planes.Speed?[column, row] ?? 0,
            frameDifference: sample.HasPrediction ? planes.FrameDifference[column, row] - (LogReference * Fixed.Octave) : 0);
    }

    [MethodImpl(Kernel.Hot)]
    private void Gather<T>(Plane plane, int scale, int slot, int site, NoiseSample sample) where T : unmanaged, IBinaryInteger<T>
    {
        (int width, int height) = (plane.Width >> scale, plane.Height >> scale);
        (int column, int row, int offset) = Site((uint)site, width, height);
        (int left, int top) = (Math.Min((column * Side) + offset, width - Side), Math.Min((row * Side) + offset, height - Side));
        float toWords = WordPlanes.Level / plane.LevelSize / (1 << (2 * scale));
        Span<int> sums = stackalloc int[Side];
        int total = 0;
        for (int y = 0; y < Side; y++)
        {
            sums.Clear();
            for (int line = (top + y) << scale; line < (top + y + 1) << scale; line++)
            {
                ReadOnlySpan<T> samples = plane.Row<T>(line).Slice(left << scale, Side << scale);
                for (int x = 0; x < samples.Length; x++)
                    sums[x >> scale] += int.CreateTruncating(samples[x]);
            }

            Span<short> words = _noisy.Row(y).Slice(slot * Side, Side);
            for (int x = 0; x < Side; x++)
                total += words[x] = (short)Math.Min(WordPlanes.White, float.ConvertToIntegerNative<int>(sums[x] * toWords));
        }

        SetSite(sample, site, offset, brightness: total / BlockDct.Size, NoVariance, speed: 0, frameDifference: 0);
    }

    [MethodImpl(Kernel.Hot)]
    private void DescribeStrip(NoiseSample sample, int first, int count)
    {
        FindExtremes(count, sample);
        _ring.Load(_noisy, 0, 0, count);
        DescribeRings(sample, Picture, first, count, keepMean: false);
        if (!sample.HasPrediction)
        {
            for (int slot = 0; slot < count; slot++)
                sample.HasEvenRuns[first + slot] = HasEvenRuns(slot);
            return;
        }

        _ring.LoadDifference(_noisy, _predicted, 0, 0, count);
        DescribeRings(sample, Change, first, count, keepMean: true);
        _ring.Load(_predicted, 0, 0, count);
        DescribeRings(sample, Prediction, first, count, keepMean: false);
    }

    [MethodImpl(Kernel.Hot)]
    private bool HasEvenRuns(int slot)
    {
        const int Pairs = Side * (Side - 1);
        int equal = 0;
        for (int y = 0; y < Side; y++)
        {
            ReadOnlySpan<short> row = _noisy.Row(y).Slice(slot * Side, Side);
            for (int x = 1; x < Side; x++)
                equal += row[x] == row[x - 1] ? 1 : 0;
        }

        return equal >= Pairs / 2;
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
    private void DescribeRings(NoiseSample sample, int input, int first, int count, bool keepMean)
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
            for (int ring = 0; !sample.HasPrediction && ring < Rings; ring++)
            {
                ((Words<W>)sample[Change + ring])[first + block] = TextureCues.Peak<W>(_table, Math.Max(1, ring));
                if (ring > 0)
                    ((Words<W>)sample[Prediction + ring])[first + block] = TextureCues.QuietHalf<W>(_table, ring);
            }
        }
    }
}
