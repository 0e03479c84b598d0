using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Tells dirt from the scene. Dirt stands out from surroundings that the neighbouring frames explain, and is in neither of them. A ball
/// is found again a little further on, sparkle has restless surroundings, and a failure of the motion search has no outline.
/// </summary>
internal sealed class SpeckJudge<P>(DespeckleWeights weights) where P : struct, IWords<P>
{
    private const int MostProbes = 32, NearReach = 8, FarReach = WordPlanes.Reach, FarSide = 2 * FarReach, Swerve = 2;
    private const float ToLevels = 1f / WordPlanes.Level;

    // A difference counts in sixteenths, so that those of all probes add up without overflow.
    private const short Sixteenth = 2048;

    // A speck so many samples across is sought in copies of half and of a quarter the size, and so further away.
    private const float Thick = 7, VeryThick = 16;

    // A speck that the neighbours show on opposite sides, to within this share of its contrast, is surely a thing in flight.
    private const float SameThing = 0.2f;

    private readonly Outline _outline = new();
    private readonly short[][] _mismatches = [new short[FarSide * FarSide], new short[FarSide * FarSide]];
    private readonly (int At, short Least, short Most)[] _probes = new (int, short, short)[MostProbes];
    private int _probeCount;

    [MethodImpl(Kernel.Hot)]
    public void Judge(Speck speck)
    {
        AlignedPlane plane = speck.Plane;
        _outline.Trace(speck, plane);
        ReadOnlySpan<Site> core = _outline.CoreSites, ring = _outline.RingSites;
        speck.LogOdds = float.NegativeInfinity;
        if (ring.IsEmpty)
            return;

        (float level, float spike, float peak, float disagreement) = MeasureCore(speck);
        (float around, float spread, float enclosed) = MeasureRing(speck, level, spike);
        speck.Matches[0] = Align(plane, plane.Before);
        speck.Matches[1] = plane.After == plane.Before ? speck.Matches[0] : Align(plane, plane.After);
        float unexplained = Math.Min(Unexplained(speck, plane.Before, 0), Unexplained(speck, plane.After, 1));
        float thickness = 4f * core.Length / Math.Max(1, _outline.RimSites.Length);
        (float first, int firstAt, float speed) = Seek(speck, 0, thickness);
        (float second, int secondAt, _) = plane.Neighbours.Length > 1 ? Seek(speck, 1, thickness) : (first, firstAt, 0);
        float inFlight = plane.Neighbours.Length == 1
            ? first
            : Math.Min(Math.Max(first, Opposite(firstAt, 1)), Math.Max(second, Opposite(secondAt, 0)));
        (Site topLeft, Site bottomRight) = _outline.Box;
        (int column, int row) = (core[0].X / CellMap.Side, core[0].Y / CellMap.Side);
        (float before, float after) = (speck.Matches[0].Mismatch, speck.Matches[1].Mismatch);
        ReadOnlySpan<float> features =
        [
            Log(core.Length), Log(spike), Log(peak), Log(thickness), Log(plane.Noise[column, row]), Log(disagreement), Log(spread),
            Math.Clamp(speck.Sign * (level - around) / spike, -1, 2), enclosed, Math.Clamp(unexplained / spike, -1, 2),
            Log(Math.Min(before, after)), Log(Math.Max(before, after)), Log(Math.Min(first, second)), Log(Math.Max(first, second)),
            Log(speed), 4 * _outline.Crowding, 3 * (plane.Recurrence[column, row] - plane.UsualRecurrence),
            plane.Neighbours.Length == 1 ? 1 : 0, plane.IsChroma ? 1 : 0, Log(inFlight), Log(Distance(first < second ? firstAt : secondAt)),
            Log(Math.Max(bottomRight.X - topLeft.X, bottomRight.Y - topLeft.Y)),
            3 * (plane.SpikesAbout(column, row) - plane.UsualRecurrence),
        ];
        features.CopyTo(speck.Features);
        if (plane.Neighbours.Length == 1 || inFlight > SameThing * spike / 2)
            speck.LogOdds = weights.LogOdds(features);
    }

    private static float Log(float value) => MathF.Log(1 + value) - 2;

    [MethodImpl(Kernel.Inline)]
    private static P Miss(P sample, P least, P most) => (P.Above(sample, most) + P.Above(least, sample)) * Sixteenth;

    private static float Distance(int at) => float.Hypot((at % FarSide) - FarReach, (at / FarSide) - FarReach);

    [MethodImpl(Kernel.Hot)]
    private (float Level, float Spike, float Peak, float Disagreement) MeasureCore(Speck speck)
    {
        (AlignedPlane plane, float level, float spikes, float peak, float disagreement) = (speck.Plane, 0, 0, 0, 0);
        foreach ((int x, int y) in _outline.CoreSites)
        {
            int spike = speck.Sign * plane.Spike(x, y);
            (level, spikes, peak) = (level + plane.Current[x, y], spikes + spike, Math.Max(peak, spike));
            disagreement += Math.Abs(plane.Before[x, y] - plane.After[x, y]);
        }

        float toMean = ToLevels / _outline.CoreSites.Length;
        return (level * toMean, spikes * toMean, peak * ToLevels, disagreement * toMean);
    }

    // Enclosed is the share of the ring from which the speck stands out.
    [MethodImpl(Kernel.Hot)]
    private (float Mean, float Spread, float Enclosed) MeasureRing(Speck speck, float level, float spike)
    {
        (float sum, float squares, float enclosed, int count) = (0, 0, 0, _outline.RingSites.Length);
        foreach ((int x, int y) in _outline.RingSites)
        {
            float beyond = level - (speck.Plane.Current[x, y] * ToLevels);
            (sum, squares, enclosed) = (sum + beyond, squares + (beyond * beyond), enclosed + (speck.Sign * beyond > spike / 2 ? 1 : 0));
        }

        return (level - (sum / count), MathF.Sqrt(Math.Max(0, (squares / count) - (sum * sum / count / count))), enclosed / count);
    }

    // What is left of the spike against one neighbour, once that is aligned by the ring.
    private float Unexplained(Speck speck, MarginPlane<short> moved, int side)
    {
        (Site shift, float sum) = (speck.Matches[side].Shift, 0);
        foreach ((int x, int y) in _outline.CoreSites)
            sum += speck.Plane.Current[x, y] - moved[x + shift.X, y + shift.Y];
        return speck.Sign * sum * ToLevels / _outline.CoreSites.Length;
    }

    // The speck itself may have misled the motion search, so its surroundings are matched again without it.
    [MethodImpl(Kernel.Hot)]
    private (Site Shift, float Mismatch) Align(AlignedPlane plane, MarginPlane<short> moved)
    {
        _probeCount = 0;
        AddProbes(_outline.RingSites, MostProbes, plane.Current, 0);
        short[] mismatches = _mismatches[0];
        int least = Compare(moved, 0, NearReach, mismatches.AsSpan()), still = mismatches[(2 * NearReach * NearReach) + NearReach];
        (Site best, float bestCost, int mismatch) = (default, still, still);
        for (int i = 0; i < 4 * NearReach * NearReach && least * (1 + weights.ShiftPenalty) < still; i++)
        {
            if (mismatches[i] >= bestCost)
                continue;
            var shift = new Site((i % (2 * NearReach)) - NearReach, (i / (2 * NearReach)) - NearReach);
            float cost = mismatches[i] * (1 + (weights.ShiftPenalty * MathF.Sqrt((shift.X * shift.X) + (shift.Y * shift.Y))));
            if (cost < bestCost)
                (best, bestCost, mismatch) = (shift, cost, mismatches[i]);
        }

        return (best, InLevels(mismatch));
    }

    // How nearly a neighbour shows the speck anywhere about, where, and how fast the scene moves there.
    private (float Mismatch, int At, float Speed) Seek(Speck speck, int side, float thickness)
    {
        AlignedPlane plane = speck.Plane;
        MarginPlane<short>[] pyramid = plane.Neighbours[side].Pyramid;
        int scale = Math.Min(pyramid.Length - 1, thickness >= VeryThick ? 2 : thickness >= Thick ? 1 : 0);
        _probeCount = 0;
        AddProbes(_outline.CoreSites, MostProbes / 2, plane.Pyramid[scale], scale);
        AddProbes(_outline.RingSites, MostProbes / 2, plane.Pyramid[scale], scale);
        LoosenRing(speck.Sign);

        // The two searches lie about opposite points, even if the speck has dragged one of the vectors along.
        (Site first, Site last) = _outline.Box;
        Vector2 Vector(int to) =>
            plane.Neighbours[to].Motion.For(plane.Subsampling, first.X / MotionField.Spacing, first.Y / MotionField.Spacing);
        Vector2 vector = plane.Neighbours.Length == 1 ? Vector(0) : (Vector(side) - Vector(1 - side)) / 2;
        int across = Math.Clamp((int)vector.X, -first.X, plane.Width - 1 - last.X) / (1 << scale);
        int down = Math.Clamp((int)vector.Y, -first.Y, plane.Height - 1 - last.Y) / (1 << scale);
        int least = Compare(pyramid[scale], (down * pyramid[scale].Stride) + across, FarReach, _mismatches[side].AsSpan());
        return (InLevels(least), _mismatches[side].AsSpan().IndexOf((short)least), vector.Length());
    }

    // A thing in flight has other surroundings on each frame, so the ring need only stand off from it about as far.
    private void LoosenRing(int sign)
    {
        int core = 0;
        foreach (var probe in _probes.AsSpan(0, MostProbes / 2))
            core += probe.Least / (MostProbes / 2);
        foreach (ref var probe in _probes.AsSpan(MostProbes / 2))
        {
            short between = (short)(((2 * probe.Least) + core) / 3);
            probe = sign > 0
                ? (probe.At, (short)0, Math.Max(probe.Most, between)) : (probe.At, Math.Min(probe.Least, between), WordPlanes.White);
        }
    }

    // The mismatch in one neighbour about the shift opposite to that of the other's best match.
    private float Opposite(int at, int side)
    {
        (int across, int down, int least) = (FarSide - (at % FarSide), FarSide - (at / FarSide), short.MaxValue);
        for (int y = Math.Max(0, down - Swerve); y <= Math.Min(FarSide - 1, down + Swerve); y++)
        {
            for (int x = Math.Max(0, across - Swerve); x <= Math.Min(FarSide - 1, across + Swerve); x++)
                least = Math.Min(least, _mismatches[side][(y * FarSide) + x]);
        }

        return InLevels(least);
    }

    private float InLevels(int mismatch) => mismatch * (32768f / Sixteenth) * ToLevels / _probeCount;

    private void AddProbes(ReadOnlySpan<Site> sites, int count, MarginPlane<short> plane, int scale)
    {
        for (int i = 0; i < count; i++)
        {
            (int x, int y) = sites[((2 * i) + 1) * sites.Length / (2 * count)];
            short level = plane[x >> scale, y >> scale];
            _probes[_probeCount++] = (plane.IndexOf(x >> scale, y >> scale), level, level);
        }
    }

    // How far the samples lie outside their probes' ranges, in sum, for each shift within a reach. Returns the least.
    [MethodImpl(Kernel.Hot)]
    private int Compare(MarginPlane<short> other, int centre, int reach, Words<P> mismatches)
    {
        Words<P> samples = other.Samples;
        P least = P.All(short.MaxValue);
        nint stride = other.Stride, side = 2 * reach;
        for (nint y = 0; y < side; y += 4)
        {
            for (nint x = 0; x < side; x += P.Count)
            {
                nint shift = centre + ((y - reach) * stride) + x - reach;
                P a = P.Zero, b = P.Zero, c = P.Zero, d = P.Zero;
                foreach ((int at, short low, short high) in _probes)
                {
                    Words<P> there = samples.From(at + shift);
                    P from = P.All(low), to = P.All(high);
                    a += Miss(there[0], from, to);
                    b += Miss(there[stride], from, to);
                    c += Miss(there[2 * stride], from, to);
                    d += Miss(there[3 * stride], from, to);
                }

                Words<P> sums = mismatches.From((y * side) + x);
                (sums[0], sums[side], sums[2 * side], sums[3 * side]) = (a, b, c, d);
                least = P.Min(P.Min(least, P.Min(a, b)), P.Min(c, d));
            }
        }

        Span<short> lanes = stackalloc short[P.Count];
        ((Words<P>)lanes)[0] = least;
        int result = short.MaxValue;
        foreach (short lane in lanes)
            result = Math.Min(result, lane);
        return result;
    }
}
