using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>What the diagnosis and the fitter see of the search for dirt.</summary>
internal interface IDirtSearch
{
    /// <summary>The specks of the last picture, judged.</summary>
    IReadOnlyList<Speck> Specks { get; }

    /// <summary>How many of them are surely dirt.</summary>
    int SureCount { get; }
}

/// <summary>
/// Warps both neighbours onto a picture, finds the specks that neither has, judges each, and fills those that are dirt. A picture is a
/// frame with its repeats: they share its dirt, so its neighbours are the nearest frames that differ, and they get its patches.
/// </summary>
internal sealed class DespeckleFilter<V, P> : LookaheadFilter, IDirtSearch where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int SpecksPerJob = 8;

    // The share of the cells that may hold specks, at each level. Past it the thresholds rise, so that the time stays bounded.
    private const float MostCells = 0.3f, FastCells = 0.1f;

    private readonly FilterContext _context;
    private readonly SpikeScreen<V, P> _screen;
    private readonly NeighbourAligner<V, P> _aligner;
    private readonly SpeckFinder _finder;
    private readonly DirtCensus _census;
    private readonly WeatherWatch _weather = new();
    private readonly (SpeckJudge<P> Judge, SpeckFiller Filler)[] _workers;
    private ScratchRemover<P>? _scratches;
    private DespeckleStage _settings;
    private int _repeats;

    public DespeckleFilter(DespeckleStage settings, FilterContext context, int delay)
    {
        var weights = new DespeckleWeights(context.Host.Weights);
        (_settings, _context, Delay) = (settings, context, delay);
        _screen = new(weights, context.Workers);
        _aligner = new(context, _screen, looksAhead: delay > 0);
        _finder = new(weights);
        _census = new(weights);
        int rowPitch = context.Field is null ? 1 : 2;
        _workers = context.Workers.PerWorker(() => (new SpeckJudge<P>(weights, rowPitch), new SpeckFiller(weights)));
    }

    public override int Delay { get; }

    public IReadOnlyList<Speck> Specks => _finder.Found;

    public int SureCount { get; private set; }

    public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
    {
        _repeats = source.Facts.IsRepeat == true && _aligner.HasPicture ? Math.Min(_repeats + 1, DespeckleStage.LongestPicture) : 0;
        if (_repeats is 0 or DespeckleStage.LongestPicture)
        {
            _finder.Clear();
            SureCount = 0;
        }

        if (_repeats == 0)
            Examine(source, later, fast: level > 0);
        source.CopyTo(destination);
        WritePatches(destination);
        if (_settings.Strength > 0 && (_settings.Scratches ?? _census.Dirtiness > 0.5))
            (_scratches ??= new(source.Format, _context.Workers)).Remove(_aligner.Main, destination);
    }

    public override void Reset()
    {
        _aligner.Reset();
        _census.Reset();
        _weather.Reset();
        foreach (AlignedPlane plane in _aligner.Planes)
        {
            plane.Recurrence.Clear();
            plane.MeanRecurrence = 0;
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

    // The fast level searches the main plane only, and interpolates chroma.
    private void Examine(Frame frame, IReadOnlyList<Frame> later, bool fast)
    {
        _aligner.Advance(frame);
        Frame? next = later.FirstOrDefault(other => other.Facts.IsRepeat != true);

        // What stays for longer than any scan repeats a frame is not dirt.
        bool standsStill = next is null && later.Count >= DespeckleStage.LongestPicture;
        if (standsStill || !_aligner.Align(frame, next, withChroma: !fast))
            return;
        AlignedPlane[] searched = fast ? [_aligner.Main] : _aligner.Planes;
        foreach (AlignedPlane plane in _aligner.Planes.Where(plane => plane.Neighbours.Length > 0))
            _screen.Screen(plane, _aligner.Blotches);
        foreach (AlignedPlane plane in searched)
            _finder.Search(plane, _aligner.Main, fast ? FastCells : MostCells);

        ForEachSpeck((speck, worker) =>
        {
            speck.Region = _aligner.Blotches.Count > 0 ? _aligner.Blotches.RegionOf(speck) : BlotchMap.None;
            _workers[worker].Judge.Measure(speck);
        });
        _weather.Describe(Specks);
        ForEachSpeck((speck, worker) => _workers[worker].Judge.Judge(speck));
        Array.ForEach(searched, SpeckFinder.UpdateRecurrence);
        SureCount = _census.Add(Specks, _aligner.Main);
        FillDirt();
    }

    // A blotch breaks into many specks. They all follow the verdict on the largest, so that it is filled whole or left whole.
    private void FillDirt()
    {
        float needed = _census.NeededLogOdds(_aligner.Main.Neighbours.Length) - (3 * MathF.Log((float)_settings.Strength));
        var largest = new Speck?[_aligner.Blotches.Count];
        foreach (Speck speck in Specks.Where(speck => speck.IsBlotch && speck.Sites.Count > (largest[speck.Region]?.Sites.Count ?? 0)))
            largest[speck.Region] = speck;

        ForEachSpeck((speck, worker) =>
        {
            bool isScene = speck.Region != BlotchMap.None && _aligner.Blotches.Recurs(speck.Region);
            Speck? blotch = speck.Region == BlotchMap.None || isScene ? null : largest[speck.Region];
            speck.Patches.Clear();
            if ((blotch ?? speck).LogOdds > needed && !(isScene && speck.IsBlotch))
                _workers[worker].Filler.Fill(speck, blotch, _aligner.Planes);
        });
    }

    // Patches may overlap, so one thread writes them in order. A blotch comes last, and covers the crumbs within it.
    private void WritePatches(Frame frame)
    {
        foreach (Speck speck in Specks.Where(speck => speck.Patches.Count > 0).OrderBy(speck => speck.IsBlotch))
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
