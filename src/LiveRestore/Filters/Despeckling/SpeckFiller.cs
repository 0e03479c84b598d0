using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Fills a speck with the neighbouring frames' detail, as far as they explain its ring, and spreads what they leave unexplained there
/// smoothly over it. So a patch has no seam, and where the neighbours are useless it is plain interpolation.
/// </summary>
internal sealed class SpeckFiller(DespeckleWeights weights)
{
    private const int Sweeps = 3;
    private const float ToLevels = 1f / WordPlanes.Level;

    private readonly Outline _outline = new();
    private readonly List<(int At, float Value)> _layer = [];
    private float[] _residuals = [];

    /// <summary>Adds the levels for one plane to the speck's patches.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Fill(Speck speck, AlignedPlane plane)
    {
        _outline.Trace(speck, plane);
        if (_outline.RingSites.IsEmpty)
            return;
        if (_residuals.Length < _outline.Area)
            _residuals = new float[2 * _outline.Area];
        _residuals.AsSpan(0, _outline.Area).Clear();

        var guess = new Guess(speck, plane);
        float trust = plane.Neighbours.Length == 0 ? 0 : Trust(plane, guess);
        foreach (Site site in _outline.RingSites)
            _residuals[_outline.IndexOf(site)] = (plane.Current[site.X, site.Y] * ToLevels) - (trust * guess.At(site));
        Spread();
        foreach (Site site in _outline.Hole)
        {
            // Dark dirt only darkens, so a patch that would darken further is wrong, and the rim is often clean.
            float level = _residuals[_outline.IndexOf(site)] + (trust * guess.At(site));
            bool undoes = plane != speck.Plane || speck.Sign * ((plane.Current[site.X, site.Y] * ToLevels) - level) > 0;
            if (undoes && _outline.Labels[_outline.IndexOf(site)] == Outline.Ring)
                speck.Patches.Add((plane.Index, site, level));
        }
    }

    // The slope of the ring on the guess, drawn towards one where the ring is too even to tell.
    [MethodImpl(Kernel.Hot)]
    private float Trust(AlignedPlane plane, in Guess guess)
    {
        (double x, double y, double xx, double xy, int count) = (0, 0, 0, 0, _outline.RingSites.Length);
        foreach (Site site in _outline.RingSites)
        {
            (double guessed, double seen) = (guess.At(site), plane.Current[site.X, site.Y] * ToLevels);
            (x, y, xx, xy) = (x + guessed, y + seen, xx + (guessed * guessed), xy + (guessed * seen));
        }

        double prior = weights.FillTrust * count;
        return (float)Math.Clamp((xy - (x * y / count) + prior) / (xx - (x * x / count) + prior), 0, 1);
    }

    // Layer by layer from the ring inwards, then a few sweeps of Gauss and Seidel towards the harmonic solution.
    [MethodImpl(Kernel.Hot)]
    private void Spread()
    {
        Span<byte> labels = _outline.Labels;
        do
        {
            _layer.Clear();
            foreach (Site site in _outline.Hole)
            {
                int at = _outline.IndexOf(site);
                if (labels[at] != Outline.Ring && MeanAbout(at, labels) is { } mean)
                    _layer.Add((at, mean));
            }

            foreach ((int at, float value) in _layer)
                (_residuals[at], labels[at]) = (value, Outline.Ring);
        }
        while (_layer.Count > 0);

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (Site site in _outline.Hole)
            {
                int at = _outline.IndexOf(site);
                if (labels[at] == Outline.Ring)
                    _residuals[at] = MeanAbout(at, labels) ?? _residuals[at];
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private float? MeanAbout(int at, ReadOnlySpan<byte> labels)
    {
        // What is not yet known holds zero.
        (int up, int down, float[] values) = (at - _outline.Stride, at + _outline.Stride, _residuals);
        int known = Known(labels[at - 1]) + Known(labels[at + 1]) + Known(labels[up]) + Known(labels[down]);
        return known == 0 ? null : (values[at - 1] + values[at + 1] + values[up] + values[down]) / known;

        static int Known(byte label) => label == Outline.Ring ? 1 : 0;
    }

    /// <summary>The two neighbours, each aligned by the ring and weighted by how well it matches there.</summary>
    private readonly struct Guess
    {
        private readonly AlignedPlane _plane;
        private readonly Site _before, _after;
        private readonly float _afterShare;

        public Guess(Speck speck, AlignedPlane plane)
        {
            ((int fromX, int fromY), (int toX, int toY)) = (speck.Plane.Subsampling, plane.Subsampling);
            (float before, float after) = (MathF.Pow(speck.Matches[0].Mismatch + 0.5f, 3), MathF.Pow(speck.Matches[1].Mismatch + 0.5f, 3));
            (_plane, _before, _after, _afterShare) = (plane, Shift(0), Shift(1), before / (before + after));

            Site Shift(int side) => new(Scale(speck.Matches[side].Shift.X, fromX, toX), Scale(speck.Matches[side].Shift.Y, fromY, toY));

            static int Scale(int shift, int from, int to) => Math.Clamp((shift << from) / (1 << to), -WordPlanes.Reach, WordPlanes.Reach);
        }

        [MethodImpl(Kernel.Inline)]
        public float At(Site site) => ToLevels * float.Lerp(
            _plane.Before[site.X + _before.X, site.Y + _before.Y], _plane.After[site.X + _after.X, site.Y + _after.Y], _afterShare);
    }
}
