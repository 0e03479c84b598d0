using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Fills a speck with a prediction from the neighbouring frames, as far as that explains its ring, and interpolates the ring's residual
/// over it. So a patch has no seam, and where the neighbours are useless it is plain interpolation.
/// </summary>
internal sealed class SpeckFiller(DespeckleWeights weights)
{
    private const int Sweeps = 3;
    private const float ToLevels = 1f / WordPlanes.Level;

    // Deep inside a blotch the ring's residual is only its grain drawn into streaks, so each layer keeps this share of it.
    private const float BlotchResidualKept = 0.8f;

    private readonly Outline _outline = new();
    private readonly List<(int At, float Value)> _layer = [];
    private readonly List<int> _front = [];
    private readonly List<bool> _isImproved = [];
    private float[] _residuals = [];

    /// <summary>Adds the levels of every plane to a speck's patches.</summary>
    /// <param name="speck">What is filled.</param>
    /// <param name="blotch">The blotch that it is part of, if any. A crumb's own ring is stained, so it is aligned as that is.</param>
    /// <param name="planes">All of the frame's.</param>
    public void Fill(Speck speck, Speck? blotch, AlignedPlane[] planes)
    {
        Fill(speck, blotch, speck.Plane);
        foreach (AlignedPlane plane in planes)
        {
            if (plane != speck.Plane)
                Fill(speck, blotch, plane);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Fill(Speck speck, Speck? blotch, AlignedPlane plane)
    {
        _outline.Trace(speck, plane);
        if (_outline.RingSites.IsEmpty)
            return;
        if (_residuals.Length < _outline.Area)
            _residuals = new float[2 * _outline.Area];
        _residuals.AsSpan(0, _outline.Area).Clear();

        var prediction = new Prediction(blotch ?? speck, plane);
        float share = plane.Neighbours.Length == 0 ? 0 : blotch is not null ? 1 : ShareOf(prediction, plane);
        foreach (Site site in _outline.RingSites)
            _residuals[_outline.IndexOf(site)] = (plane.Current[site.X, site.Y] * ToLevels) - (share * prediction.At(site));
        Interpolate(blotch is not null && share > 0 ? BlotchResidualKept : 1);

        // Dark dirt only darkens, so a patch that would darken further is wrong, and the rim is often clean. Red, green and blue all
        // follow the plane that the speck was found in, or a grey picture would get coloured samples.
        bool isJudged = plane == speck.Plane, followsJudged = !plane.IsChroma && !speck.Plane.IsChroma;
        if (isJudged)
            _isImproved.Clear();
        ReadOnlySpan<Site> hole = _outline.Hole;
        for (int i = 0; i < hole.Length; i++)
        {
            int at = _outline.IndexOf(hole[i]);
            float level = _residuals[at] + (share * prediction.At(hole[i]));
            if (isJudged)
                _isImproved.Add(speck.IsBlotch || speck.Sign * ((plane.Current[hole[i].X, hole[i].Y] * ToLevels) - level) > 0);
            if ((!(isJudged || followsJudged) || _isImproved[i]) && _outline.Labels[at] == SiteLabel.Ring)
                speck.Patches.Add((plane.Index, hole[i], level));
        }
    }

    // The slope of the ring's regression on the prediction, drawn towards one where the ring is too even to tell.
    [MethodImpl(Kernel.Hot)]
    private float ShareOf(in Prediction prediction, AlignedPlane plane)
    {
        (double x, double y, double xx, double xy, int count) = (0, 0, 0, 0, _outline.RingSites.Length);
        foreach (Site site in _outline.RingSites)
        {
            (double predicted, double seen) = (prediction.At(site), plane.Current[site.X, site.Y] * ToLevels);
            x += predicted;
            y += seen;
            xx += predicted * predicted;
            xy += predicted * seen;
        }

        double prior = weights.FillTrust * count;
        return (float)Math.Clamp((xy - (x * y / count) + prior) / (xx - (x * x / count) + prior), 0, 1);
    }

    // Layer by layer from the ring inwards, then a few Gauss-Seidel sweeps towards the harmonic solution. A filled site joins the ring.
    [MethodImpl(Kernel.Hot)]
    private void Interpolate(float keptPerLayer)
    {
        Span<SiteLabel> labels = _outline.Labels;
        _front.Clear();
        foreach (Site site in _outline.RingSites)
            Enqueue(_outline.IndexOf(site), labels);
        while (_front.Count > 0)
        {
            _layer.Clear();
            foreach (int at in _front)
                _layer.Add((at, keptPerLayer * MeanOfKnown(at, labels)));
            _front.Clear();
            foreach ((int at, float value) in _layer)
            {
                (_residuals[at], labels[at]) = (value, SiteLabel.Ring);
                Enqueue(at, labels);
            }
        }

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (Site site in _outline.Hole)
            {
                int at = _outline.IndexOf(site);
                if (labels[at] == SiteLabel.Ring)
                    _residuals[at] = MeanOfKnown(at, labels);
            }
        }
    }

    // Adds the unfilled sites beside one to the front.
    [MethodImpl(Kernel.Inline)]
    private void Enqueue(int known, Span<SiteLabel> labels)
    {
        foreach (int at in (ReadOnlySpan<int>)[known - 1, known + 1, known - _outline.Stride, known + _outline.Stride])
        {
            if (labels[at] is SiteLabel.Core or SiteLabel.Rim)
            {
                labels[at] = SiteLabel.Front;
                _front.Add(at);
            }
        }
    }

    // Of the four sites beside one, at least one of which is known. The others hold zero.
    [MethodImpl(Kernel.Inline)]
    private float MeanOfKnown(int at, ReadOnlySpan<SiteLabel> labels)
    {
        (int up, int down, float[] values) = (at - _outline.Stride, at + _outline.Stride, _residuals);
        int known = Known(labels[at - 1]) + Known(labels[at + 1]) + Known(labels[up]) + Known(labels[down]);
        return (values[at - 1] + values[at + 1] + values[up] + values[down]) / known;

        static int Known(SiteLabel label) => label == SiteLabel.Ring ? 1 : 0;
    }

    /// <summary>The two neighbours, each aligned by the ring and weighted by how well it matches there.</summary>
    private readonly struct Prediction
    {
        private readonly AlignedPlane _plane;
        private readonly Site _before, _after;
        private readonly float _afterShare;

        public Prediction(Speck speck, AlignedPlane plane)
        {
            ((int fromX, int fromY), (int toX, int toY)) = (speck.Plane.Subsampling, plane.Subsampling);
            float errorBefore = MathF.Pow(speck.Matches[0].Mismatch + 0.5f, 3), errorAfter = MathF.Pow(speck.Matches[1].Mismatch + 0.5f, 3);
            _plane = plane;
            (_before, _after) = (Shift(0), Shift(1));
            _afterShare = errorBefore / (errorBefore + errorAfter);

            Site Shift(int side) => new(Scale(speck.Matches[side].Shift.X, fromX, toX), Scale(speck.Matches[side].Shift.Y, fromY, toY));

            static int Scale(int shift, int from, int to) => Math.Clamp((shift << from) / (1 << to), -WordPlanes.Reach, WordPlanes.Reach);
        }

        [MethodImpl(Kernel.Inline)]
        public float At(Site site) => ToLevels * float.Lerp(
            _plane.Before[site.X + _before.X, site.Y + _before.Y], _plane.After[site.X + _after.X, site.Y + _after.Y], _afterShare);
    }
}
