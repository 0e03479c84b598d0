using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>What a sample is to an <see cref="Outline"/>.</summary>
internal enum SiteLabel : byte
{
    Outside,
    Core,
    Rim,
    Ring,

    /// <summary>In the core or the rim, and next to be filled.</summary>
    Front,
}

/// <summary>A speck as it lies in one plane: its core, the rim that its soft edge may reach, and a clean ring about that.</summary>
internal sealed class Outline
{
    // In samples. A blotch has a wider halo than a speck.
    private const int SpeckRim = 1, BlotchRim = 4, RingWidth = 2;

    private readonly List<Site> _sites = [];
    private SiteLabel[] _labels = [];
    private int _left, _top, _coreEnd, _rimEnd;

    /// <summary>The corners of the box about the core, both within it.</summary>
    public (Site First, Site Last) Box { get; private set; }

    public int RimWidth { get; private set; }

    public int Stride { get; private set; }

    /// <summary>The number of samples in a box that holds the whole outline and one sample more on each side.</summary>
    public int Area { get; private set; }

    public Span<SiteLabel> Labels => _labels.AsSpan(0, Area);

    public ReadOnlySpan<Site> CoreSites => All[.._coreEnd];

    public ReadOnlySpan<Site> RimSites => All[_coreEnd.._rimEnd];

    /// <summary>The core, then the rim.</summary>
    public ReadOnlySpan<Site> Hole => All[.._rimEnd];

    public ReadOnlySpan<Site> RingSites => All[_rimEnd..];

    /// <summary>The share of the ring that was left out, since it belongs to other specks.</summary>
    public float Crowding { get; private set; }

    private Span<Site> All => CollectionsMarshal.AsSpan(_sites);

    [MethodImpl(Kernel.Inline)]
    public int IndexOf(Site site) => ((site.Y - _top) * Stride) + site.X - _left;

    [MethodImpl(Kernel.Hot)]
    public void Trace(Speck speck, AlignedPlane plane)
    {
        (int left, int top, int right, int bottom) = (int.MaxValue, int.MaxValue, 0, 0);
        foreach (Site site in speck.Sites)
            (left, top, right, bottom) = (Math.Min(left, site.X), Math.Min(top, site.Y), Math.Max(right, site.X), Math.Max(bottom, site.Y));
        Box = (Cover(new Site(left, top), speck.Plane, plane).First, Cover(new Site(right, bottom), speck.Plane, plane).Last);
        RimWidth = speck.IsBlotch ? BlotchRim : SpeckRim;
        int padding = RimWidth + RingWidth + 1;
        (_left, _top) = (Box.First.X - padding, Box.First.Y - padding);
        Stride = Box.Last.X - Box.First.X + 1 + (2 * padding);
        Area = Stride * (Box.Last.Y - Box.First.Y + 1 + (2 * padding));
        if (_labels.Length < Area)
            _labels = new SiteLabel[2 * Area];
        Labels.Clear();
        _sites.Clear();
        foreach (Site site in speck.Sites)
            Add(Cover(site, speck.Plane, plane), SiteLabel.Core);

        _coreEnd = _sites.Count;
        for (int distance = 1, from = 0; distance <= RimWidth + RingWidth; distance++)
        {
            for (int end = _sites.Count; from < end; from++)
            {
                (int x, int y) = _sites[from];
                Add((new(Math.Max(0, x - 1), Math.Max(0, y - 1)), new(Math.Min(plane.Width - 1, x + 1), Math.Min(plane.Height - 1, y + 1))),
                    distance <= RimWidth ? SiteLabel.Rim : SiteLabel.Ring);
            }

            _rimEnd = distance == RimWidth ? _sites.Count : _rimEnd;
        }

        // Red, green and blue share one outline.
        LeaveOutOtherSpecks(plane.IsChroma || speck.Plane.IsChroma ? plane : speck.Plane);
    }

    // The samples of one plane that lie under a sample of another.
    [MethodImpl(Kernel.Inline)]
    private static (Site First, Site Last) Cover(Site site, AlignedPlane from, AlignedPlane to)
    {
        ((int fromX, int fromY), (int toX, int toY)) = (from.Subsampling, to.Subsampling);
        return (new(site.X << fromX >> toX, site.Y << fromY >> toY), new(
            Math.Min(to.Width - 1, (((site.X + 1) << fromX) - 1) >> toX), Math.Min(to.Height - 1, (((site.Y + 1) << fromY) - 1) >> toY)));
    }

    [MethodImpl(Kernel.Inline)]
    private void Add((Site First, Site Last) box, SiteLabel label)
    {
        for (int y = box.First.Y; y <= box.Last.Y; y++)
        {
            for (int x = box.First.X, at = IndexOf(new Site(x, y)); x <= box.Last.X; x++, at++)
            {
                if (_labels[at] != SiteLabel.Outside)
                    continue;
                _labels[at] = label;
                _sites.Add(new Site(x, y));
            }
        }
    }

    private void LeaveOutOtherSpecks(AlignedPlane plane)
    {
        Span<Site> all = All;
        int kept = _rimEnd;
        foreach (Site site in all[_rimEnd..])
        {
            if (plane.InSpeck(site.X, site.Y))
                _labels[IndexOf(site)] = SiteLabel.Outside;
            else
                all[kept++] = site;
        }

        Crowding = (all.Length - kept) / (all.Length - _rimEnd + 1f);
        CollectionsMarshal.SetCount(_sites, kept);
    }
}
