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

    // Sixteen rows of sixteenths add up without overflow.
    private const short Sixteenth = 32768 / Side;
    private const float ToMeanLevels = 1f / (Side * WordPlanes.Level);

    // Keeps the gain of a nearly black cell near one, in levels.
    private const float Veil = 8, MostGain = 0.5f;

    /// <summary>Finds how much brighter the plane is than one moved neighbour, and returns how badly they match, in levels.</summary>
    public float MeasureGain(AlignedPlane plane, int side)
    {
        workers.ForStrips(plane.Noise.Rows, StripCells, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
                CompareMeans(plane, side, row);
        });
        plane.Gains[side].Median<V>();
        return plane.Noise.Mean();
    }

    /// <summary>Gives the neighbours the plane's brightness, since flicker is removed later, and measures each cell's spikes.</summary>
    public void Screen(AlignedPlane plane)
    {
        workers.ForStrips(plane.Noise.Rows, StripCells, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
            {
                for (int side = 0; side < 2 && !plane.IsChroma; side++)
                {
                    if (plane.Moved[side] == plane.Before || plane.Moved[side] == plane.After)
                        Brighten(plane, side, row);
                }

                MeasureSpikes(plane, row);
            }
        });
        plane.Noise.Median<V>();
        for (int row = 0; row < plane.Noise.Rows; row++)
        {
            for (int column = 0; column < plane.Noise.Columns; column++)
                plane.Thresholds[column, row] += weights.LeastSpike + (weights.NoiseShare * plane.Noise[column, row]);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static float MeanOf(P sixteenths) => P.TotalOfProducts(P.AddProducts(P.Zero, sixteenths, P.All(1))) * ToMeanLevels;

    [MethodImpl(Kernel.Inline)]
    private static P Max(P a, P b) => a + P.Above(b, a);

    // Every second row is enough for a mean.
    [MethodImpl(Kernel.Hot)]
    private static void CompareMeans(AlignedPlane plane, int side, int row)
    {
        Words<P> now = plane.Current.Samples, moved = plane.Moved[side].Samples;
        nint stride = plane.Current.Stride;
        float black = (float)plane.Black / WordPlanes.Level;
        for (int column = 0; column < plane.Noise.Columns; column++)
        {
            (float ours, float theirs, float apart) = (0, 0, 0);
            for (nint start = plane.Current.IndexOf(column * Side, row * Side), end = start + Side; start < end; start += P.Count)
            {
                P a = P.Zero, b = P.Zero, difference = P.Zero;
                for (nint at = start; at < start + (Side * stride); at += 2 * stride)
                {
                    P x = now[at] * (2 * Sixteenth), y = moved[at] * (2 * Sixteenth);
                    (a, b, difference) = (a + x, b + y, difference + P.Above(x, y) + P.Above(y, x));
                }

                (ours, theirs, apart) = (ours + MeanOf(a), theirs + MeanOf(b), apart + MeanOf(difference));
            }

            plane.Gains[side][column, row] = Math.Clamp((ours - theirs) / Math.Max(Veil, theirs - black), -MostGain, MostGain);
            plane.Noise[column, row] = apart - Math.Abs(ours - theirs);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Brighten(AlignedPlane plane, int side, int row)
    {
        Words<P> moved = plane.Moved[side].Samples;
        P black = P.All(plane.Black), white = P.All(WordPlanes.White);
        nint stride = plane.Current.Stride;
        for (int column = 0; column < plane.Noise.Columns; column++)
        {
            P gain = P.All(Fixed.Fraction(plane.Gains[side][column, row]));
            for (nint start = plane.Current.IndexOf(column * Side, row * Side), end = start + Side; start < end; start += P.Count)
            {
                for (nint at = start; at < start + (Side * stride); at += stride)
                    moved[at] = P.Clamp(moved[at] + ((moved[at] - black) * gain), P.Zero, white);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void MeasureSpikes(AlignedPlane plane, int row)
    {
        Words<P> now = plane.Current.Samples, before = plane.Before.Samples, after = plane.After.Samples;
        Span<short> lanes = stackalloc short[Side];
        Words<P> greatest = lanes;
        nint stride = plane.Current.Stride;
        for (int column = 0; column < plane.Noise.Columns; column++)
        {
            (float nearer, float apart) = (0, 0);
            for (nint start = plane.Current.IndexOf(column * Side, row * Side), lane = 0; lane < Side; lane += P.Count)
            {
                P spike = P.Zero, near = P.Zero, range = P.Zero;
                for (nint at = start + lane; at < start + (Side * stride); at += stride)
                {
                    P x = now[at], a = before[at], b = after[at], low = P.Min(a, b), high = a + b - low;
                    spike = Max(spike, P.Above(x, high) + P.Above(low, x));
                    near += P.Magnitude(x - a, P.Magnitude(x - b, P.All(WordPlanes.White))) * Sixteenth;
                    range += (high - low) * Sixteenth;
                }

                greatest[lane] = spike;
                (nearer, apart) = (nearer + MeanOf(near), apart + MeanOf(range));
            }

            int peak = 0;
            foreach (short lane in lanes)
                peak = Math.Max(peak, lane);
            plane.Peaks[column, row] = (float)peak / WordPlanes.Level;
            (plane.Noise[column, row], plane.Thresholds[column, row]) = (nearer, weights.DisagreementShare * apart);
        }
    }
}
