using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>What the diagnosis and the fitter see of the search for dirt.</summary>
internal interface IDirtSearch
{
    /// <summary>The specks of the last frame, judged.</summary>
    IReadOnlyList<Speck> Specks { get; }

    /// <summary>How many of them are surely dirt.</summary>
    int SureCount { get; }
}

/// <summary>Moves both neighbours onto a frame, finds the specks that neither has, judges each, and fills those that are dirt.</summary>
internal sealed class DespeckleFilter<V, P> : LookaheadFilter, IDirtSearch where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int LongestSearchedSide = 280, SpecksPerJob = 8;
    private const float SureLogOdds = 2, SureFromOneSide = 3, UnlikelyLogOdds = -4, CountMemory = 0.85f;

    // The share of the cells that may hold specks, at each level. Past it the thresholds rise, so that the time stays bounded.
    private const float MostCells = 0.3f, FastCells = 0.1f;

    // Dirt goes on. One frame full of specks may be a caption that appears, so a frame counts only a little more than those before it.
    private const float MostOfOneFrame = 1.5f, FewestFrames = 2;

    // Smaller specks of colour alone are common in a camera's noise.
    private const int SmallestStain = 12;

    // A neighbour lies across a cut if it matches so many times worse than the other, and by so many levels more.
    private const float CutOverOther = 2.5f, CutLevels = 2;

    private readonly FilterContext _context;
    private readonly DespeckleWeights _weights;
    private readonly MotionTracker<V, P> _tracker;
    private readonly SpikeScreen<V, P> _screen;
    private readonly SpeckFinder _finder;
    private readonly (SpeckJudge<P> Judge, SpeckFiller Filler)[] _workers;
    private readonly AlignedPlane[] _planes;
    private readonly AlignedPlane _main;

    // The pyramids of each plane of the last three frames.
    private readonly MarginPlane<short>[][][] _frames;
    private ScratchRemover<P>? _scratches;
    private DespeckleStage _settings;
    private FrameStamp _previousStamp;
    private long _admitted, _processed;
    private float _noise, _usualCount, _steadyCount, _usualDoubtful, _countWeight;

    public DespeckleFilter(DespeckleStage settings, FilterContext context, int delay)
    {
        FrameFormat format = context.Format;
        (_settings, _context, Delay, _weights) = (settings, context, delay, new DespeckleWeights(context.Host.Weights));
        _tracker = new(format.Width, format.Height, context.Workers);
        (_screen, _finder) = (new(_weights, context.Workers), new(_weights));
        _workers = context.Workers.PerWorker(() => (new SpeckJudge<P>(_weights), new SpeckFiller(_weights)));
        _planes = [.. Enumerable.Range(0, format.ColorPlaneCount)
            .OrderBy(i => i != format.MainPlane()).Select(i => new AlignedPlane(format, i))];
        _main = _planes[0];
        _frames = [.. Enumerable.Range(0, 2 + delay).Select(_ =>
            Array.ConvertAll(_planes, plane => plane == _main ? _tracker.NewPyramid() : [new(plane.Width, plane.Height)]))];
    }

    public override int Delay { get; }

    public IReadOnlyList<Speck> Specks => _finder.Found;

    public int SureCount { get; private set; }

    /// <summary>From 0 to 1: how sure it is, from the last frames, that the footage is dirty.</summary>
    private float Dirtiness => 1 - (1 / (1 + MathF.Pow(_steadyCount / Math.Max(_countWeight, FewestFrames) / _weights.DirtyCount, 2)));

    public override void Admit(Frame frame, int level)
    {
        for (int i = 0; i < _planes.Length; i++)
            _tracker.Load(frame[_planes[i].Index], FrameAt(_admitted)[i]);
        _admitted++;
    }

    public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
    {
        source.CopyTo(destination);
        _finder.Clear();
        SureCount = 0;
        if (Align(source.Stamp, hasLater: later.Count > 0, fast: level > 0))
        {
            Detect(level > 0 ? [_main] : _planes, level > 0 ? FastCells : MostCells);
            Mend(destination);
        }

        if (_settings.Strength > 0 && (_settings.Scratches ?? Dirtiness > 0.5))
            (_scratches ??= new(source.Format, _context.Workers)).Remove(_main, destination);
        (_previousStamp, _processed) = (source.Stamp, _processed + 1);
    }

    public override void Reset()
    {
        (_admitted, _processed, _noise, _usualCount, _steadyCount, _usualDoubtful, _countWeight) = (0, 0, 0, 0, 0, 0, 0);
        _tracker.Reset();
        _context.Host.Motion.Withdraw(_context.Field);
        foreach (AlignedPlane plane in _planes)
        {
            plane.Recurrence.Clear();
            plane.UsualRecurrence = 0;
        }
    }

    public override bool TryAdopt(Stage settings)
    {
        var stage = (DespeckleStage)settings;
        if (stage.Lookahead != _settings.Lookahead)
            return false;
        _settings = stage;
        return true;
    }

    private MarginPlane<short>[][] FrameAt(long number) => _frames[number % _frames.Length];

    // False if the frame has no neighbour. The fast level moves only the main plane.
    private bool Align(FrameStamp stamp, bool hasLater, bool fast)
    {
        for (int i = 0; i < _planes.Length; i++)
            (_planes[i].Pyramid, _planes[i].Neighbours) = (FrameAt(_processed)[i], []);
        List<(int Side, MarginPlane<short>[][] Frame, MotionField Motion, float Mismatch)> sides = [];
        for (int side = _processed > 0 ? 0 : 1; side < (hasLater ? 2 : 1); side++)
        {
            MarginPlane<short>[][] other = FrameAt(_processed + (2 * side) - 1);
            int scale = Math.Max(1, _tracker.ScaleFor(LongestSearchedSide)) + (fast ? 1 : 0);
            MotionField motion = _tracker.Search(_main.Pyramid, other[0], side == 1, scale, refine: true, 1 + (_noise * _noise / scale));
            if (side == 0)
                _context.Host.Motion.Offer(_context.Field, stamp, _previousStamp, motion);
            _tracker.Warp(other[0][0], _main.Moved[side], Subsampling.None, motion, overlap: false);
            sides.Add((side, other, motion, _screen.MeasureGain(_main, side)));
        }

        if (sides.Count == 0)
            return false;
        float best = sides.Min(side => side.Mismatch);
        sides.RemoveAll(side => side.Mismatch > (CutOverOther * best) + CutLevels);
        foreach ((int i, AlignedPlane plane) in _planes.Index().Take(fast ? 1 : _planes.Length))
        {
            (plane.Before, plane.After) = (plane.Moved[sides[0].Side], plane.Moved[sides[^1].Side]);
            plane.Neighbours = [.. sides.Select(side => (side.Frame[i], side.Motion))];
            foreach (var side in plane == _main ? [] : sides)
            {
                _tracker.Warp(side.Frame[i][0], plane.Moved[side.Side], plane.Subsampling, side.Motion, overlap: false);
                if (!plane.IsChroma)
                    _screen.MeasureGain(plane, side.Side);
            }
        }

        return true;
    }

    private void Detect(AlignedPlane[] planes, float mostCells)
    {
        foreach (AlignedPlane plane in planes)
        {
            _screen.Screen(plane);
            _finder.Search(plane, _main, mostCells);
        }

        ForEachSpeck((speck, worker) => _workers[worker].Judge.Judge(speck));
        Array.ForEach(planes, SpeckFinder.Remember);
        _noise = _main.Noise.Mean();
        float sure = _main.Neighbours.Length > 1 ? SureLogOdds : SureFromOneSide;
        SureCount = Specks.Count(speck => speck.LogOdds > sure && (speck.Plane == _main || speck.Sites.Count >= SmallestStain));
        (_usualCount, _countWeight) = ((CountMemory * _usualCount) + SureCount, (CountMemory * _countWeight) + 1);
        _steadyCount = (CountMemory * _steadyCount) + Math.Min(SureCount, MostOfOneFrame + _steadyCount);
        _usualDoubtful = (CountMemory * _usualDoubtful) + Specks.Count(speck => speck.LogOdds is > UnlikelyLogOdds and < 0);
    }

    // Where sure dirt is common, a doubtful speck is likely to be dirt too.
    private void Mend(Frame frame)
    {
        float dirty = MathF.Log(_weights.DirtyOdds) + (_weights.DoubtfulShare * MathF.Log((_usualDoubtful + 1) / (_usualCount + 1)));

        // Whatever has just come into view is a spike against a single neighbour, so there clean footage needs the odds twice over.
        float clean = MathF.Log(_weights.CleanOdds) * (_main.Neighbours.Length > 1 ? 1 : 2);
        float needed = float.Lerp(clean, dirty, Dirtiness) - (3 * MathF.Log((float)_settings.Strength));
        ForEachSpeck((speck, worker) =>
        {
            speck.Patches.Clear();
            foreach (AlignedPlane plane in speck.LogOdds > needed ? _planes : [])
                _workers[worker].Filler.Fill(speck, plane);
        });

        // Patches may overlap, so they are written in order.
        foreach (Speck speck in Specks)
        {
            foreach ((int index, Site at, float level) in speck.Patches)
            {
                Plane plane = frame[index];
                plane[at.X, at.Y] = Math.Clamp((int)MathF.Round(level * plane.LevelSize), 0, plane.MaxValue);
            }
        }
    }

    private void ForEachSpeck(Action<Speck, int> work) => _context.Workers.ForStrips(Specks.Count, SpecksPerJob, (first, end, worker) =>
    {
        for (int i = first; i < end; i++)
            work(Specks[i], worker);
    });
}
