using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Tells dirt from the scene. Dirt stands out from surroundings that the neighbouring frames explain, and is in neither of them. A ball
/// is found again a little further on, sparkle has restless surroundings, and a failure of the motion search has no outline.
/// </summary>
/// <param name="weights">The fitted numbers.</param>
/// <param name="rowPitch">2 in a field, whose rows lie two apart. Round dirt would otherwise look like parallel streaks.</param>
internal sealed class SpeckJudge<P>(DespeckleWeights weights, int rowPitch = 1) where P : struct, IWords<P>
{
    private const int ProbeCount = ProbeSearch<P>.MostProbes;
    private const float ToLevels = 1f / WordPlanes.Level;

    // In samples: how far the ring is realigned, how far the speck is sought, and how far a path in flight may bend.
    private const int RingReach = 8, SearchReach = WordPlanes.Reach, SearchSide = 2 * SearchReach, MostBend = 2;

    // A speck so many samples thick is sought in copies of half and of a quarter the size, and so further away.
    private const float Thick = 7, VeryThick = 16;

    // A speck that the neighbours show on opposite sides, to within this share of its contrast, is surely a thing in flight.
    private const float SurelyInFlight = 0.1f;

    // The largest speck, as a share of the picture. A blotch between two neighbours may be larger, and 400 samples always pass.
    private const float LargestSpeck = 0.02f, LargestBlotch = 0.15f, AlwaysAllowed = 400;

    private readonly Outline _outline = new();
    private readonly short[][] _mismatches = [new short[SearchSide * SearchSide], new short[SearchSide * SearchSide]];
    private readonly Probe[] _probes = new Probe[ProbeCount];

    /// <summary>Gives a speck its features, but for those that <see cref="WeatherWatch"/> adds.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Measure(Speck speck)
    {
        AlignedPlane plane = speck.Plane;
        float largest = speck.IsBlotch && plane.Neighbours.Length > 1 ? LargestBlotch : LargestSpeck;
        speck.IsMeasured = speck.Sites.Count <= Math.Max(AlwaysAllowed, largest * plane.Width * plane.Height);
        if (speck.IsMeasured)
            _outline.Trace(speck, plane);
        if (!(speck.IsMeasured &= !_outline.RingSites.IsEmpty))
            return;

        float thickness = MeasureShape(speck);
        (float level, float spike) = MeasureCore(speck);
        MeasureRing(speck, level, spike);
        MeasureAlignment(speck, spike);
        MeasureFlight(speck, spike, thickness);

        (int column, int row) = (speck.Sites[0].X / CellMap.Side, speck.Sites[0].Y / CellMap.Side);
        (float spikesAround, float disagreementAround) = plane.Surroundings(column, row);
        speck[SpeckFeature.Noise] = Log(plane.Noise[column, row]);
        speck[SpeckFeature.DisagreementAround] = Log(disagreementAround);
        speck[SpeckFeature.Recurrence] = 3 * (plane.Recurrence[column, row] - plane.MeanRecurrence);
        speck[SpeckFeature.SpikesAround] = 3 * (spikesAround - plane.MeanRecurrence);
        speck[SpeckFeature.IsBright] = speck.IsBright ? 1 : 0;
        speck[SpeckFeature.IsChroma] = plane.IsChroma ? 1 : 0;
        speck[SpeckFeature.Extremity] = speck.Sign * (level - 128) / 100;
    }

    /// <summary>Sets a speck's log odds from all its features.</summary>
    public void Judge(Speck speck)
    {
        int neighbours = speck.Plane.Neighbours.Length;
        bool isInFlight = neighbours > 1 && speck[SpeckFeature.FlightMismatchShare] <= SurelyInFlight;
        speck.LogOdds = speck.IsMeasured && !isInFlight ? weights.LogOdds(speck.Features, neighbours) : float.NegativeInfinity;
    }

    private static float Log(float value) => MathF.Log(1 + value) - 2;

    private static void SetProbes(Span<Probe> probes, ReadOnlySpan<Site> sites, MarginPlane<short> plane, int scale)
    {
        for (int i = 0; i < probes.Length; i++)
        {
            (int x, int y) = sites[((2 * i) + 1) * sites.Length / (2 * probes.Length)];
            short level = plane[x >> scale, y >> scale];
            probes[i] = new Probe(plane.IndexOf(x >> scale, y >> scale), level, level);
        }
    }

    // The orientation comes from the second moments, in which each sample is a box of variance side²/12. Returns the thickness.
    [MethodImpl(Kernel.Hot)]
    private float MeasureShape(Speck speck)
    {
        (Site first, Site last) = _outline.Box;
        (Vector2 sums, Vector3 products, int area) = (default, default, _outline.CoreSites.Length);
        foreach (Site site in _outline.CoreSites)
        {
            (float x, float y) = (site.X - first.X, rowPitch * (site.Y - first.Y));
            sums += new Vector2(x, y);
            products += new Vector3(x * x, y * y, x * y);
        }

        Vector2 mean = sums / area;
        Vector3 moments = (products / area) - new Vector3(mean.X * mean.X, mean.Y * mean.Y, mean.X * mean.Y);
        moments += new Vector3(1, rowPitch * rowPitch, 0) / 12;
        speck.Orientation = new Vector2(moments.Y - moments.X, 2 * moments.Z) / (moments.X + moments.Y);
        float thickness = 4f * area * _outline.RimWidth / Math.Max(1, _outline.RimSites.Length);
        speck[SpeckFeature.Area] = Log(area * rowPitch);
        speck[SpeckFeature.Thickness] = Log(thickness);
        speck[SpeckFeature.Length] = Log(Math.Max(last.X - first.X, rowPitch * (last.Y - first.Y)));
        speck[SpeckFeature.Steepness] = speck.Orientation.X;
        speck[SpeckFeature.Elongation] = speck.Orientation.Length();
        return thickness;
    }

    // Returns the core's mean level and mean spike.
    [MethodImpl(Kernel.Hot)]
    private (float Level, float Spike) MeasureCore(Speck speck)
    {
        AlignedPlane plane = speck.Plane;
        (long levels, long spikes, long disagreement, int peak) = (0, 0, 0, 0);
        foreach ((int x, int y) in _outline.CoreSites)
        {
            int spike = speck.Sign * plane.Spike(x, y);
            levels += plane.Current[x, y];
            spikes += spike;
            disagreement += Math.Abs(plane.Before[x, y] - plane.After[x, y]);
            peak = Math.Max(peak, spike);
        }

        float toMean = ToLevels / _outline.CoreSites.Length;
        speck[SpeckFeature.MeanSpike] = Log(spikes * toMean);
        speck[SpeckFeature.PeakSpike] = Log(peak * ToLevels);
        speck[SpeckFeature.Disagreement] = Log(disagreement * toMean);
        return (levels * toMean, spikes * toMean);
    }

    [MethodImpl(Kernel.Hot)]
    private void MeasureRing(Speck speck, float level, float spike)
    {
        (float sum, float squares, float enclosing, int count) = (0, 0, 0, _outline.RingSites.Length);
        foreach ((int x, int y) in _outline.RingSites)
        {
            float contrast = speck.Sign * (level - (speck.Plane.Current[x, y] * ToLevels));
            sum += contrast;
            squares += contrast * contrast;
            enclosing += contrast > spike / 2 ? 1 : 0;
        }

        float mean = sum / count;
        speck[SpeckFeature.RingSpread] = Log(MathF.Sqrt(Math.Max(0, (squares / count) - (mean * mean))));
        speck[SpeckFeature.ContrastWithRing] = Math.Clamp(mean / spike, -1, 2);
        speck[SpeckFeature.Enclosure] = enclosing / count;
        speck[SpeckFeature.Crowding] = 4 * _outline.Crowding;
    }

    // The speck itself may have misled the motion search, so its ring is matched again without it.
    private void MeasureAlignment(Speck speck, float spike)
    {
        AlignedPlane plane = speck.Plane;
        SetProbes(_probes, _outline.RingSites, plane.Current, scale: 0);
        var before = speck.Matches[0] = AlignRing(plane.Before);
        var after = speck.Matches[1] = plane.Neighbours.Length == 1 ? before : AlignRing(plane.After);
        float left = Math.Min(MeanSpikeAgainst(speck, plane.Before, before.Shift), MeanSpikeAgainst(speck, plane.After, after.Shift));
        speck[SpeckFeature.SpikeAfterAligning] = Math.Clamp(left / spike, -1, 2);
        speck[SpeckFeature.BetterRingMismatch] = Log(Math.Min(before.Mismatch, after.Mismatch));
        speck[SpeckFeature.WorseRingMismatch] = Log(Math.Max(before.Mismatch, after.Mismatch));
    }

    private float MeanSpikeAgainst(Speck speck, MarginPlane<short> warped, Site shift)
    {
        long sum = 0;
        foreach ((int x, int y) in _outline.CoreSites)
            sum += speck.Plane.Current[x, y] - warped[x + shift.X, y + shift.Y];
        return speck.Sign * sum * ToLevels / _outline.CoreSites.Length;
    }

    // The shift with the least mismatch, once longer shifts are penalised.
    [MethodImpl(Kernel.Hot)]
    private (Site Shift, float Mismatch) AlignRing(MarginPlane<short> warped)
    {
        const int Side = 2 * RingReach;
        short[] mismatches = _mismatches[0];
        int least = ProbeSearch<P>.Search(_probes, warped, 0, RingReach, mismatches.AsSpan());
        int unshifted = mismatches[(RingReach * Side) + RingReach];
        (Site best, float bestCost, int bestMismatch) = (default, unshifted, unshifted);
        bool mayImprove = least * (1 + weights.ShiftPenalty) < unshifted;
        for (int i = 0; mayImprove && i < Side * Side; i++)
        {
            if (mismatches[i] >= bestCost)
                continue;
            var shift = new Site((i % Side) - RingReach, (i / Side) - RingReach);
            float cost = mismatches[i] * (1 + (weights.ShiftPenalty * MathF.Sqrt((shift.X * shift.X) + (shift.Y * shift.Y))));
            if (cost < bestCost)
                (best, bestCost, bestMismatch) = (shift, cost, mismatches[i]);
        }

        return (best, ProbeSearch<P>.InLevels(bestMismatch));
    }

    private void MeasureFlight(Speck speck, float spike, float thickness)
    {
        AlignedPlane plane = speck.Plane;
        int scale = Math.Min(plane.Pyramid.Length - 1, thickness >= VeryThick ? 2 : thickness >= Thick ? 1 : 0);
        SetFlightProbes(speck, scale);

        // The two searches lie about opposite points, even if the speck has dragged one of the vectors along.
        Site corner = _outline.Box.First;
        Vector2 VectorTo(int side) =>
            plane.Neighbours[side].Motion.For(plane.Subsampling, corner.X / MotionField.Spacing, corner.Y / MotionField.Spacing);
        bool hasTwo = plane.Neighbours.Length > 1;
        Vector2 vector = hasTwo ? (VectorTo(0) - VectorTo(1)) / 2 : VectorTo(0);
        Match first = Seek(plane, side: 0, scale, vector), second = hasTwo ? Seek(plane, side: 1, scale, -vector) : first;
        float inFlight = !hasTwo ? first.Mismatch : Math.Min(
            Math.Max(first.Mismatch, MismatchOpposite(first.Shift, side: 1)),
            Math.Max(second.Mismatch, MismatchOpposite(second.Shift, side: 0)));

        (Match better, Match worse) = first.Mismatch < second.Mismatch ? (first, second) : (second, first);
        speck[SpeckFeature.BetterSearchMismatch] = Log(better.Mismatch);
        speck[SpeckFeature.WorseSearchMismatch] = Log(worse.Mismatch);
        speck[SpeckFeature.SearchDistance] = Log(float.Hypot(better.Shift.X, better.Shift.Y));
        speck[SpeckFeature.FlightMismatch] = Log(inFlight);
        speck[SpeckFeature.FlightMismatchShare] = Math.Min(inFlight / spike, 2);
        speck[SpeckFeature.SceneSpeed] = Log(vector.Length());
    }

    // Half of the probes are in the core. A thing in flight has other surroundings on each frame, so those in the ring match whatever
    // stands off from the core at least two thirds as far.
    private void SetFlightProbes(Speck speck, int scale)
    {
        Span<Probe> core = _probes.AsSpan(0, ProbeCount / 2), ring = _probes.AsSpan(ProbeCount / 2);
        SetProbes(core, _outline.CoreSites, speck.Plane.Pyramid[scale], scale);
        SetProbes(ring, _outline.RingSites, speck.Plane.Pyramid[scale], scale);
        int coreLevel = 0;
        foreach (Probe probe in core)
            coreLevel += probe.Least / core.Length;
        foreach (ref Probe probe in ring)
        {
            short between = (short)(((2 * probe.Least) + coreLevel) / 3);
            probe = speck.IsBright
                ? probe with { Least = 0, Most = Math.Max(probe.Most, between) }
                : probe with { Least = Math.Min(probe.Least, between), Most = WordPlanes.White };
        }
    }

    // The best match of the probes in one neighbour, about the place that a vector leads to.
    private Match Seek(AlignedPlane plane, int side, int scale, Vector2 vector)
    {
        MarginPlane<short> neighbour = plane.Neighbours[side].Pyramid[scale];
        (Site first, Site last) = _outline.Box;
        int across = Math.Clamp((int)vector.X, -first.X, plane.Width - 1 - last.X) / (1 << scale);
        int down = Math.Clamp((int)vector.Y, -first.Y, plane.Height - 1 - last.Y) / (1 << scale);
        int least = ProbeSearch<P>.Search(_probes, neighbour, (down * neighbour.Stride) + across, SearchReach, _mismatches[side].AsSpan());
        (int row, int column) = Math.DivRem(_mismatches[side].AsSpan().IndexOf((short)least), SearchSide);
        return new Match(new Site(column - SearchReach, row - SearchReach), ProbeSearch<P>.InLevels(least));
    }

    // The least mismatch in one neighbour near the reverse of a shift.
    private float MismatchOpposite(Site shift, int side)
    {
        (int column, int row, int least) = (SearchReach - shift.X, SearchReach - shift.Y, short.MaxValue);
        for (int y = Math.Max(0, row - MostBend); y <= Math.Min(SearchSide - 1, row + MostBend); y++)
        {
            for (int x = Math.Max(0, column - MostBend); x <= Math.Min(SearchSide - 1, column + MostBend); x++)
                least = Math.Min(least, _mismatches[side][(y * SearchSide) + x]);
        }

        return ProbeSearch<P>.InLevels(least);
    }

    private readonly record struct Match(Site Shift, float Mismatch);
}
