using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Chooses between shake and the soft blurs, and tells the user once of each thing that it has concluded.</summary>
internal sealed class BlindDeblurFilter<V>(BlindDeblurStage settings, FilterContext context) : LookaheadFilter where V : struct, ILanes<V>
{
    // A conclusion that lasts fewer frames, such as of a fade, is not worth a line.
    private const int FramesBeforeTelling = 24;
    private const float Oblong = 1.4f;

    // In levels. The errors of a found kernel act as noise does, so even a clean photograph is taken to have this much.
    private const double LeastNoise = 2.2;

    private readonly SoftDeblurrer<V> _soft = new(context);
    private readonly HashSet<Softness> _told = [];
    private readonly HashSet<string> _said = [];
    private (Softness Softness, int Frames) _held;

    public override int Delay => context.Description.Delay;

    public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
    {
        bool isLast = later.Count < Delay, isPhotograph = isLast && source.Stamp.Sequence == 0 && context.Field is null;
        bool seeksShake = settings.Kind == BlurKind.Shake || (settings.Kind is null && isPhotograph);
        FoundBlur? found = seeksShake && level == 0 ? ShakeFinder.Find<V>(Patch.Of(source), context.Workers) : null;
        if (found is { Verdict: BlurVerdict.Shake })
        {
            UndoShake(source, found.Kernel, destination);
            return;
        }

        if (settings.Kind == BlurKind.Shake)
        {
            source.CopyTo(destination);
            Tell("no shake shows that could be undone without ringing, so the picture is left alone.");
            return;
        }

        _soft.Process(source, destination, (float)settings.Strength, fast: level > 0);

        // An oblong blur that no kernel explains is a shake that was not found, and sharpening it would only make it harsh.
        if (found is { Verdict: BlurVerdict.Unknown } && _soft.Estimate is { Softness: Softness.Soft, Blur: var blur }
            && blur.Line == default && blur.Spread.Major > Oblong * blur.Spread.Minor)
        {
            source.CopyTo(destination);
            Tell("the picture seems shaken, but the path cannot be found, so it is left alone.");
            return;
        }

        Report(_soft.Estimate, isLast);
    }

    public override void Reset()
    {
        _soft.Reset();
        _held = default;
    }

    public override bool TryAdopt(Stage changed)
    {
        settings = (BlindDeblurStage)changed;
        return true;
    }

    private void UndoShake(Frame source, KernelMatrix kernel, Frame destination)
    {
        double? sigma = NoiseEstimator.Sigma(source[source.Format.MainPlane()]) < LeastNoise ? LeastNoise : null;
        new TvDeblurStage { Found = kernel, Sigma = sigma }.CreateFilter<V>(context).Process(source, destination, level: 0);
        new ClippedLights(source, Math.Max(kernel.CenterX, kernel.CenterY)).Protect(source, destination, (float)settings.Strength);
        Tell("undoing the shake of the camera.");
    }

    private void Tell(string line)
    {
        if (context.Field != 1 && _said.Add(line))
            context.Host.Notify?.Invoke($"deblur: {line}");
    }

    private void Report(BlurEstimate estimate, bool isLast)
    {
        _held = (estimate.Softness, _held.Softness == estimate.Softness ? _held.Frames + 1 : 1);
        if ((_held.Frames >= FramesBeforeTelling || (isLast && _told.Count == 0)) && _told.Add(estimate.Softness))
        {
            Tell(estimate.Softness switch
            {
                Softness.Soft => $"undoing {estimate.Blur}.",
                Softness.Sharp => "the picture is sharp, so it is left alone.",
                Softness.SharpSubject => "a part of the picture is sharp, so the blur of the rest may be meant, and it is left alone.",
                Softness.TooBlurred => "the blur is too wide to undo without ringing, so the picture is left alone.",
                _ => "the picture is too small, flat or noisy to show its blur, so it is left alone.",
            });
        }
    }
}
