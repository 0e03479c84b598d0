using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Grows the spikes of a frame's planes into specks, by hysteresis.</summary>
internal sealed class SpeckFinder(DespeckleWeights weights)
{
    // While more cells than allowed hold spikes, the thresholds are raised by this factor. So many cells are always allowed.
    private const float Raise = 1.25f, FewCells = 16;

    // A speck in another plane is a duplicate if more than this share of it lies in specks of the main one.
    private const float MostOverlap = 0.2f;

    // A speck whose spikes add up to fewer thresholds than this is not judged. Heavy grain has thousands of them, and none would be seen.
    private const float LeastSpikeSum = 3;

    // A cell without a spike counts as slightly more than zero, so that the running mean never reaches the slow denormal numbers.
    private const float RecurrenceMemory = 0.9f, NoSpike = 1e-9f;

    private readonly List<Speck> _specks = [];
    private readonly List<Speck> _found = [];
    private int _used;

    /// <summary>The specks of all planes, without duplicates.</summary>
    public IReadOnlyList<Speck> Found => _found;

    public void Clear()
    {
        foreach (Speck speck in _specks.Take(_used))
        {
            foreach (Site site in speck.Sites)
                speck.Plane.InSpeck(site.X, site.Y) = false;
        }

        _found.Clear();
        _used = 0;
    }

    /// <summary>Adds the specks of a screened plane, but for those that <paramref name="main"/> has shown already.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Search(AlignedPlane plane, AlignedPlane main, float mostCells)
    {
        float raised = 1;
        while (CellsAbove(plane, raised) > Math.Max(FewCells, mostCells * plane.Peaks.Columns * plane.Peaks.Rows))
            raised *= Raise;
        for (int row = 0; row < plane.Peaks.Rows; row++)
        {
            for (int column = 0; column < plane.Peaks.Columns; column++)
            {
                (float peak, float threshold) = (plane.Peaks[column, row], plane.Thresholds[column, row] * raised);
                if (peak > threshold)
                    SearchCell(plane, main, column, row, threshold, peak);
            }
        }
    }

    /// <summary>Notes where a plane's spikes were, once its specks have been judged.</summary>
    public static void UpdateRecurrence(AlignedPlane plane)
    {
        for (int row = 0; row < plane.Peaks.Rows; row++)
        {
            for (int column = 0; column < plane.Peaks.Columns; column++)
            {
                float seen = plane.Peaks[column, row] > plane.Thresholds[column, row] ? 1 : NoSpike;
                plane.Recurrence[column, row] = float.Lerp(seen, plane.Recurrence[column, row], RecurrenceMemory);
            }
        }

        plane.MeanRecurrence = plane.Recurrence.Mean();
    }

    private static int CellsAbove(AlignedPlane plane, float raised)
    {
        int count = 0;
        for (int row = 0; row < plane.Peaks.Rows; row++)
        {
            for (int column = 0; column < plane.Peaks.Columns; column++)
                count += plane.Peaks[column, row] > plane.Thresholds[column, row] * raised ? 1 : 0;
        }

        return count;
    }

    private static bool IsLikeGrain(Speck speck, float threshold)
    {
        float needed = LeastSpikeSum * threshold * WordPlanes.Level;
        for (int i = 0; i < speck.Sites.Count && needed > 0; i++)
            needed -= speck.Sign * speck.Plane.Spike(speck.Sites[i].X, speck.Sites[i].Y);
        return needed > 0;
    }

    private static bool IsDuplicate(Speck speck, AlignedPlane main)
    {
        (int seen, Subsampling by) = (0, speck.Plane.Subsampling);
        foreach (Site site in speck.Sites)
            seen += main.InSpeck(site.X << by.ShiftX, site.Y << by.ShiftY) ? 1 : 0;
        return seen > MostOverlap * speck.Sites.Count;
    }

    [MethodImpl(Kernel.Hot)]
    private static void Grow(Speck speck, Site seed, int least)
    {
        (AlignedPlane plane, List<Site> sites, int sign) = (speck.Plane, speck.Sites, speck.Sign);
        sites.Clear();
        sites.Add(seed);
        plane.InSpeck(seed.X, seed.Y) = true;
        for (int i = 0; i < sites.Count; i++)
        {
            Site site = sites[i];
            for (int y = Math.Max(0, site.Y - 1); y <= Math.Min(plane.Height - 1, site.Y + 1); y++)
            {
                for (int x = Math.Max(0, site.X - 1); x <= Math.Min(plane.Width - 1, site.X + 1); x++)
                {
                    if (plane.InSpeck(x, y) || sign * plane.Spike(x, y) <= least)
                        continue;
                    plane.InSpeck(x, y) = true;
                    sites.Add(new Site(x, y));
                }
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void SearchCell(AlignedPlane plane, AlignedPlane main, int column, int row, float threshold, float peak)
    {
        int least = (int)(WordPlanes.Level * Math.Max(weights.GrowthOfThreshold * threshold, weights.GrowthOfPeak * peak));
        int seed = Math.Max(least, (int)(WordPlanes.Level * threshold));
        (int left, int top) = (column * CellMap.Side, row * CellMap.Side);
        for (int y = top; y < Math.Min(plane.Height, top + CellMap.Side); y++)
        {
            ReadOnlySpan<short> now = plane.Current.Row(y), before = plane.Before.Row(y);
            for (int x = left; x < Math.Min(plane.Width, left + CellMap.Side); x++)
            {
                if (Math.Abs(now[x] - before[x]) <= seed || Math.Abs(plane.Spike(x, y)) <= seed || plane.InSpeck(x, y))
                    continue;
                if (_used == _specks.Count)
                    _specks.Add(new Speck());
                Speck speck = _specks[_used++];
                (speck.Plane, speck.IsBright) = (plane, plane.Spike(x, y) > 0);
                Grow(speck, new Site(x, y), least);
                if (!IsLikeGrain(speck, threshold) && (plane == main || !IsDuplicate(speck, main)))
                    _found.Add(speck);
            }
        }
    }
}
