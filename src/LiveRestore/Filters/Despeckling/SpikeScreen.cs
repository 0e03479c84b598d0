using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>The dense part of the search for dirt: it finds the few cells of a plane that are worth a closer look.</summary>
internal sealed class SpikeScreen<V, P>(DespeckleWeights weights, WorkerPool workers)
    where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int Side = CellMap.Side, StripCells = 2;

    // Each sample is divided by 16 before a column of a cell is summed, so that the sum fits in a word.
    private const short Sixteenth = 32768 / Side;
    private const float ToMeanLevels = 1f / (Side * WordPlanes.Level);

    // A gain is a difference over the brightness above black, taken as at least so many levels, and is limited to this share.
    private const float LeastBrightness = 8, MostGain = 0.5f;

    /// <summary>Finds how much brighter each cell of the plane is than that of one warped neighbour.</summary>
    public void CompareMeans(AlignedPlane plane, int side) => workers.ForStrips(plane.Noise.Rows, StripCells, (top, bottom, _) =>
    {
        for (int row = top; row < bottom; row++)
            CompareMeans(plane, side, row);
    });

    /// <summary>Gives the neighbours the plane's brightness, since flicker is rewarped later, and measures each cell's spikes.</summary>
    public void Screen(AlignedPlane plane, BlotchMap blotches)
    {
        int brightened = plane.IsChroma ? 0 : plane.Neighbours.Length;
        foreach (CellMap gains in plane.Gains.AsSpan(0, brightened))
        {
            blotches.Bridge(gains, plane.Subsampling);
            gains.Median<V>();
        }

        workers.ForStrips(plane.Noise.Rows, StripCells, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
            {
                for (int side = 0; side < brightened; side++)
                    Brighten(plane, side, row);
                MeasureSpikes(plane, row);
            }
        });
        blotches.Bridge(plane.Noise, plane.Subsampling);
        plane.Noise.Median<V>();
        for (int row = 0; row < plane.Noise.Rows; row++)
        {
            for (int column = 0; column < plane.Noise.Columns; column++)
            {
                plane.Thresholds[column, row] = weights.LeastSpike + (weights.NoiseShare * plane.Noise[column, row])
                    + (weights.DisagreementShare * plane.Disagreement[column, row]);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static float MeanOf(P sixteenths) => P.TotalOfProducts(P.AddProducts(P.Zero, sixteenths, P.All(1))) * ToMeanLevels;

    // Every second row is enough for a mean.
    [MethodImpl(Kernel.Hot)]
    private static void CompareMeans(AlignedPlane plane, int side, int row)
    {
        Words<P> now = plane.Current.Samples, warped = plane.Warped[side].Samples;
        nint stride = plane.Current.Stride;
        float black = (float)plane.Black / WordPlanes.Level;
        for (int column = 0; column < plane.Noise.Columns; column++)
        {
            (float ours, float theirs) = (0, 0);
            for (nint start = plane.Current.IndexOf(column * Side, row * Side), end = start + Side; start < end; start += P.Count)
            {
                P ourSums = P.Zero, theirSums = P.Zero;
                for (nint at = start; at < start + (Side * stride); at += 2 * stride)
                {
                    ourSums += now[at] * (2 * Sixteenth);
                    theirSums += warped[at] * (2 * Sixteenth);
                }

                (ours, theirs) = (ours + MeanOf(ourSums), theirs + MeanOf(theirSums));
            }

            plane.MeanDifferences[side][column, row] = ours - theirs;
            plane.Gains[side][column, row] = Math.Clamp((ours - theirs) / Math.Max(LeastBrightness, theirs - black), -MostGain, MostGain);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Brighten(AlignedPlane plane, int side, int row)
    {
        Words<P> warped = plane.Warped[side].Samples;
        P black = P.All(plane.Black), white = P.All(WordPlanes.White);
        nint stride = plane.Current.Stride;
        for (int column = 0; column < plane.Noise.Columns; column++)
        {
            P gain = P.All(Fixed.Fraction(plane.Gains[side][column, row]));
            for (nint start = plane.Current.IndexOf(column * Side, row * Side), end = start + Side; start < end; start += P.Count)
            {
                for (nint at = start; at < start + (Side * stride); at += stride)
                    warped[at] = P.Clamp(warped[at] + ((warped[at] - black) * gain), P.Zero, white);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void MeasureSpikes(AlignedPlane plane, int row)
    {
        Words<P> now = plane.Current.Samples, before = plane.Before.Samples, after = plane.After.Samples;
        Span<short> lanes = stackalloc short[Side];
        Words<P> greatest = lanes;
        nint stride = plane.Current.Stride;
        for (int column = 0; column < plane.Noise.Columns; column++)
        {
            (float fromCloser, float disagreement) = (0, 0);
            for (nint start = plane.Current.IndexOf(column * Side, row * Side), lane = 0; lane < Side; lane += P.Count)
            {
                P spike = P.Zero, closer = P.Zero, range = P.Zero;
                for (nint at = start + lane; at < start + (Side * stride); at += stride)
                {
                    P x = now[at], a = before[at], b = after[at], low = P.Min(a, b), high = a + b - low;
                    spike = P.Max(spike, P.Above(x, high) + P.Above(low, x));
                    closer += P.Magnitude(x - a, P.Magnitude(x - b, P.All(WordPlanes.White))) * Sixteenth;
                    range += (high - low) * Sixteenth;
                }

                greatest[lane] = spike;
                (fromCloser, disagreement) = (fromCloser + MeanOf(closer), disagreement + MeanOf(range));
            }

            int peak = 0;
            foreach (short lane in lanes)
                peak = Math.Max(peak, lane);
            plane.Peaks[column, row] = (float)peak / WordPlanes.Level;
            (plane.Noise[column, row], plane.Disagreement[column, row]) = (fromCloser, disagreement);
        }
    }
}
