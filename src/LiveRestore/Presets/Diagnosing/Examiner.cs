using System.Numerics;
using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>
/// Examines runs of frames of one format, on one thread. Impulses would pass for dirt, bands for a pattern and all of them for noise,
/// so each kind of damage is measured once those before it are mended, and by the stage that would mend it. What that stage
/// removes is then checked, and a reading is dropped if it was a part of the picture.
/// </summary>
internal sealed class Examiner(FrameFormat format) : IDisposable
{
    // A frame between its two neighbours.
    private const int Core = 3;

    // The denoiser takes fine texture for noise at first, and needs so many frames to learn better.
    private const int ForNoise = 10;

    // Flicker shows only in a run in which it can go out and come back a few times.
    private const int ShortestForFlicker = 6;

    // Removing real flicker leaves the blocks' brightness at most this unsteady, as a share of what it was.
    private const double MostUnsteadiness = 0.98;

    private readonly FilterHost _host = new(threads: 1) { MayLookAhead = true };
    private readonly int _main = format.MainPlane();
    private StageRunner? _despeckle, _deflicker;

    /// <summary>The frames are borrowed.</summary>
    public Examination Examine(IReadOnlyList<Frame> run)
    {
        List<Frame> made = [];
        try
        {
            return Examine(run, made);
        }
        finally
        {
            made.ForEach(frame => frame.Dispose());
        }
    }

    public void Dispose() => _host.Dispose();

    private static double? Deviation(IEnumerable<double> squares) => squares.Any() ? Math.Sqrt(squares.Average()) : null;

    private Examination Examine(IReadOnlyList<Frame> run, List<Frame> made)
    {
        // The last frame of a run has no later one to be mended by.
        int last = run.Count > Core ? run.Count - 2 : run.Count - 1;
        Impulses impulses = Impulses.Measure(run[last][_main]);
        IReadOnlyList<Frame> frames = After(Remedies.For(impulses), run, made);
        if (impulses.Density > 0 && ResidualOf(run, frames).FollowsDetail)
            (impulses, frames) = (default, run);

        List<int> specks = [];
        if (run.Count >= Core)
        {
            var despeckled = Through(_despeckle ??= new(new DespeckleStage { Scratches = false }, _host), frames, made,
                _ => specks.Add(((IDirtSearch)_despeckle.Filter!).SureCount));
            if (Remedies.IsDirty(DirtIn(specks)) && ResidualOf(frames, despeckled).FollowsDetail)
                specks = specks.ConvertAll(_ => 0);
            frames = Remedies.IsDirty(DirtIn(specks)) ? despeckled : frames;
        }

        List<(double Flicker, double Bands)> gains = [];
        if (run.Count >= ShortestForFlicker)
        {
            var steadied = Through(_deflicker ??= new(new DeflickerStage(), _host), frames, made,
                source => gains.Add(((IFlickerSearch)_deflicker.Filter!).RemovedFrom(source)));
            if (Unsteadiness(steadied) < MostUnsteadiness * Unsteadiness(frames))
                frames = steadied;
            else
                gains = [(0, 0)];
        }

        Interference interference = Interference.Measure(frames[last][_main]);
        IReadOnlyList<Frame> mended = After(Remedies.For(interference), [.. frames.Take(last + 1).TakeLast(ForNoise)], made);
        DenoiseTrial denoising = DenoiseTrial.Of(mended, _host);
        IReadOnlyList<Frame> shown = interference.Strength == 0 ? [.. run.Take(last + 1)] : mended;
        (double? underexposure, Vector3 correction) = Light(mended[^1]);
        return new Examination(shown[^1].Lease(), mended[^1].Lease(), interference, denoising)
        {
            Time = (run[0].Stamp.MediaTime, run[^1].Stamp.MediaTime),
            Impulses = impulses,
            Dirt = DirtIn(specks),
            Flicker = Deviation(gains.Select(gain => gain.Flicker)),
            Bands = Deviation(gains.Select(gain => gain.Bands)),
            Blur = EdgeBlur.Sigma(mended[^1][_main], denoising.Planes[_main].Sigma),
            IsShaken = run.Count == 1 && ShakenPhotograph.Is(mended[^1], _host),
            Underexposure = underexposure,
            Cast = (Math.Exp(correction.Y - correction.X), Math.Exp(correction.Y - correction.Z)),
            Blockiness = Blockiness.Of(run[last][_main]),
            IsDrawing = Drawing.IsOne(run[last][_main].ToLevels()),
        };

        // The frames at the ends have one neighbour only, and the worst of the others may be a flash or a splash.
        static double? DirtIn(List<int> counts) =>
            counts.Count < Core ? null : counts[1..^1].Order().Take(Math.Max(1, counts.Count - 3)).Average();
    }

    private Residual ResidualOf(IEnumerable<Frame> sources, IEnumerable<Frame> results) =>
        new(sources.Zip(results, (source, result) => (source[_main], result[_main])));

    private double Unsteadiness(IEnumerable<Frame> frames) => BlockMeans.Unsteadiness(frames.Select(frame => frame[_main]));

    private (double? Underexposure, Vector3 Correction) Light(Frame frame)
    {
        var weights = new RelightWeights(_host.Weights);
        LightReading light = new LightMeter(frame.Stream, weights).Read(frame);
        LightCorrection For(RelightStage stage) => LightCorrection.For(light, stage, weights, new ColorTransform(format).Luminance);
        return light.IsBlank ? (null, default) : (Math.Exp(For(new() { KeepCast = 1 }).Exposure), For(new()).Balance);
    }

    // The two fields of an interlaced frame share its dirt and its light, so it is examined whole.
    private Frame[] Through(StageRunner runner, IReadOnlyList<Frame> frames, List<Frame> made, Action<Frame> observe)
    {
        StreamFormat whole = frames[0].Stream with { Frame = format with { FieldOrder = FieldOrder.Progressive } };
        Frame[] sources = [.. frames.Select(frame => frame.Lease(whole))], results = new Frame[frames.Count];
        made.AddRange(sources);
        try
        {
            foreach ((int i, Frame result) in runner.Process(sources).Index())
            {
                using (result)
                    made.Add(results[i] = result.Lease(frames[i].Stream));
                observe(frames[i]);
            }
        }
        finally
        {
            runner.Reset();
        }

        return results;
    }

    // Each frame is filtered on its own.
    private IReadOnlyList<Frame> After(Stage[] stages, IReadOnlyList<Frame> frames, List<Frame> made) =>
        stages.Select(stage => new StageRunner(stage, _host)).Aggregate(frames, (sources, runner) => [.. sources.Select(source =>
        {
            runner.Reset();
            made.Add(runner.Process(source));
            return made[^1];
        })]);
}
