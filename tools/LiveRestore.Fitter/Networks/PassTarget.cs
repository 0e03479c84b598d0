using LiveRestore.Filters;
using LiveRestore.Filters.Fields;
using LiveRestore.Filters.Refining;
using LiveRestore.Filters.Upscaling;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Networks;

/// <summary>
/// Trains one network on examples. It starts from the table's weights if they have its shape, and returns the table with its own.
/// </summary>
internal delegate WeightTable NetworkTraining(NetworkDesign design, PatchPool pool, WeightTable start, FitContext context);

/// <summary>The networks of one pass of the deinterlacer or the upscaler, which make one quality of its stage.</summary>
/// <param name="Stage">The stage's name.</param>
/// <param name="Pass">From 1.</param>
/// <param name="Designs">Its networks.</param>
internal sealed record PassTarget(string Stage, int Pass, params NetworkDesign[] Designs) : IFitTarget
{
    private const string Deinterlace = "deinterlace", Upscale = "upscale";
    private const int MostPatches = 20000, HeldOutClips = 40;

    // Of the clips: those that are run as a live video is, with no later frame; and as single pictures.
    private const double LiveShare = 0.2, LoneShare = 0.03;

    private static readonly string[] Qualities = ["fast", "balanced", "best"];
    private static readonly (int, int) Square = (3, 3), Row = (1, 3), Column = (3, 1), Point = (1, 1);

    /// <summary>In the order in which they are trained: each pass learns from the results of those before it.</summary>
    public static PassTarget[] All { get; } =
    [
        new(Deinterlace, 1,
            new NetworkDesign(Deinterlacer.TwoSidedNetwork, 8, [Row, Column, Point], 36000),
            new NetworkDesign(Deinterlacer.OneSidedNetwork, 8, [Row, Column, Point], 18000)),
        new(Deinterlace, 2, new NetworkDesign(Deinterlacer.BalancedNetwork, 16, Squares(2), 36000)),
        new(Deinterlace, 3, new NetworkDesign(Deinterlacer.BestNetwork, 32, Squares(4), 36000)),
        new(Upscale, 1, new NetworkDesign(Upscaler.Passes[0].Network, 16, Squares(5), 50000)),
        new(Upscale, 2, new NetworkDesign(Upscaler.Passes[1].Network, 32, Squares(4), 72000)),
        new(Upscale, 3, new NetworkDesign(Upscaler.Passes[2].Network, 32, Squares(4), 14000)),
    ];

    public string Name => $"{Stage}-{Qualities[Pass - 1]}";

    public string Command => $"scripts/train {Name}";

    /// <summary>The trainer's part, which needs TorchSharp.</summary>
    public NetworkTraining? Training { get; init; }

    /// <summary>Weights that were written since the library was built.</summary>
    public WeightTable Newer { get; init; } = WeightTable.Empty;

    public bool Owns(string weight) => weight.StartsWith($"{Name}.", StringComparison.Ordinal);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        WeightTable weights = start.With(Newer);
        foreach (NetworkDesign design in Designs)
        {
            // These clips are shorter than the other fits', so there are more of them.
            int[] seeds = [.. Enumerable.Range(0, context.Manifest.Clips * 3 / 2).Where(seed => !CleanClips.IsHeldOut(seed))];
            (int turn, Random random) = (0, new Random(1));
            var pool = new PatchPool(Math.Min(MostPatches, 2 * context.Scaled(design.Steps)), weights,
                (present, wanted) => Record(context, design, present, wanted, () => seeds[turn++ % seeds.Length], random));
            weights = Training!(design, pool, weights, context);
        }

        return weights;
    }

    /// <summary>"Untouched" is here the result of the pass before, live.</summary>
    public HeldOutReport Evaluate(FitContext context, WeightTable weights)
    {
        using var host = new FilterHost(1) { Weights = weights.With(Newer) };
        return new([$"{Stage}:quality={Qualities[Pass - 1]}", "the same, live"],
        [
            .. Enumerable.Range(0, int.MaxValue).Where(CleanClips.IsHeldOut).Take(HeldOutClips).Select(seed =>
            {
                NetworkClip clip = Clip(context, seed);
                using Refiner refiner = Create(clip, host, null);
                double Score(int passCount, bool isLive) => new Case(clip.Kind, clip.Truth, clip.Truth).Score(
                    Moments(refiner.Cascade, clip, seed, isLive).Select(moment =>
                    {
                        Frame result = host.Pool.Rent(clip.Truth[0].Format);
                        refiner.Render(moment, passCount, result);
                        return result;
                    }));
                return new HeldOutScore(clip.Kind, IsDamaged: true, Score(Pass - 1, isLive: true), [Score(Pass, false), Score(Pass, true)]);
            }),
        ]);
    }

    // Cuts examples from one clip after another, until there are enough.
    private PatchRecorder Record(
        FitContext context, NetworkDesign design, WeightTable weights, int count, Func<int> nextSeed, Random random)
    {
        using var host = new FilterHost(1) { Weights = weights };
        INetworkRunner networks = host.VectorWidth == VectorWidth.Bits512
            ? new NetworkRunner<Words512>(weights, host.Workers)
            : new NetworkRunner<Words256>(weights, host.Workers);
        var recorder = new PatchRecorder(design, networks, random) { Weights = Pass > 1 ? weights : WeightTable.Empty };
        Refiner? refiner = null;
        while (recorder.Patches.Count < count)
        {
            int seed = nextSeed();
            NetworkClip clip = Clip(context, seed);
            Cascade cascade = (refiner ??= Create(clip, host, recorder)).Cascade;
            if (Pass > 1 && random.Sometimes(LoneShare))
            {
                foreach ((Frame truth, Frame given) in clip.Truth.Zip(clip.Given))
                {
                    cascade.Reset();
                    cascade.Add(given, NetworkClips.Parity(seed, Array.IndexOf(clip.Truth, truth)));
                    recorder.Expect(truth);
                    cascade.Result(0, Pass);
                }

                continue;
            }

            foreach (int moment in Moments(cascade, clip, seed, design.Name == Deinterlacer.OneSidedNetwork || random.Sometimes(LiveShare)))
            {
                // A clip's ends lack neighbours far more often than a video's frames do.
                bool isEnd = moment == 0 || moment == clip.Truth.Length - 1;
                recorder.Expect(isEnd && random.Sometimes(0.5) ? null : clip.Truth[moment]);
                cascade.Result(moment, Pass);
            }
        }

        refiner?.Dispose();
        return recorder;
    }

    private static (int, int)[] Squares(int count) => [.. Enumerable.Repeat(Square, count), Point];

    private NetworkClip Clip(FitContext context, int seed) =>
        Stage == Deinterlace ? NetworkClips.Interlaced(context, seed) : NetworkClips.Halved(context, seed);

    private Refiner Create(NetworkClip clip, FilterHost host, INetworkRunner? networks) =>
        Stage == Deinterlace ? Deinterlacer.Create(clip.Given[0].Format, host,
            networks) : Upscaler.Create(new(clip.Given[0].Format) { ChromaSiting = ChromaSiting.Center }, host,
            networks);

    // Each moment in turn, once the cascade has all that it would have by then. Live, two fields come together.
    private IEnumerable<int> Moments(Cascade cascade, NetworkClip clip, int seed, bool isLive)
    {
        cascade.Reset();
        for (int moment = 0; moment < clip.Given.Length; moment++)
        {
            int last = !isLive ? clip.Given.Length - 1 : Stage == Deinterlace ? moment | 1 : moment;
            for (int next = (int)cascade.Count; next <= last; next++)
                cascade.Add(clip.Given[next], NetworkClips.Parity(seed, next));
            yield return moment;
        }
    }
}
