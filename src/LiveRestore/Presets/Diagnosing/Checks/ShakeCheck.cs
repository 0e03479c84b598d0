using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Presets;

/// <summary>Looks for a shaking camera and for film that weaves in its gate, with the measurement that <c>stabilize</c> makes.</summary>
internal sealed class ShakeCheck : Check<Shake?>
{
    private const int FewestSteps = 8;

    // Less than this, half a pixel in 640, is not worth a resampling.
    private const float LeastExcursion = 0.0015f;

    // Weave is slight, and each step tends to undo the last.
    private const float WidestWeave = 0.012f;

    // A run is short, and a hand strays further over the seconds that the stage smooths. Weave does not.
    private const float HandHeldGrowth = 3;

    protected override Shake? Measure(IReadOnlyList<Frame> run)
    {
        if (run.Count <= FewestSteps)
            return null;
        using var workers = new WorkerPool(1);
        FactFinder facts = FactFinder.For(run[0].Format, CameraSteps.Needs, workers, Cpu.WidestVector);
        var camera = new CameraSteps(run[0].Stream, workers, Cpu.WidestVector, delay: 0);
        List<CameraMotion> motions = [];
        foreach (Frame frame in run)
        {
            using Frame known = frame.Lease(facts.Complete(frame));
            CameraStep step = camera.Next(known, coarse: false);
            if (step.ShotAge is not null && motions.Count >= FewestSteps)
                break;
            if (step.ShotAge is not null)
                motions.Clear();
            else if (step is { IsRepeat: false, Bridged: 0, Motion: { } motion })
                motions.Add(motion);
        }

        facts.Reset();
        return motions.Count < FewestSteps ? null : Shake.Of([.. motions], camera.Model);
    }

    protected override Verdict Conclude(IReadOnlyList<Shake?> readings, FrameFormat format)
    {
        // Text that scrolls by whole pixels judders too, but only along one axis.
        Shake[] measured = [.. readings.OfType<Shake>()];
        Shake[] shaky = [.. measured.Where(run =>
            run is { Reversals: >= 3, ReversalsAcross: > 0, ReversalsDown: > 0, Excursion: >= LeastExcursion })];
        if (shaky.Length == 0 || 3 * shaky.Length < measured.Length)
        {
            string text = measured.Length == 0 ? "The camera cannot be followed in these frames." : "None.";
            return new("Shake", text, new { shake = new { excursion = 0.0, weave = false, cropped = 0.0 } });
        }

        float excursion = shaky.MedianBy(run => run.Excursion).Excursion;
        bool isWeave = excursion < WidestWeave && shaky.MedianBy(run => run.Inertia).Inertia < 0;
        double margin = StabilizerPlan.LeastMargin + (StabilizerPlan.UsualHeadroom * excursion * (isWeave ? 1 : HandHeldGrowth));
        double keep = Math.Max(StabilizerPlan.UsualKeep, Math.Floor((1 - margin) * 100) / 100), cropped = Math.Round(1 - keep, 2);
        string what = isWeave ? "The picture jumps about from frame to frame, as film does in its gate" : "The camera shakes";
        var stage = new StabilizeStage { Keep = keep > StabilizerPlan.UsualKeep ? keep : null };
        return new(
            "Shake",
            $"{what}, by {DiagnosisText.Percent(excursion / 2)} of the picture's size.",
            new { shake = new { excursion = excursion / 2.0, weave = isWeave, cropped } },
            new Finding(DamageKind.Shake, $"{what}. Steadying it crops up to {DiagnosisText.Percent(cropped)} of the width.", stage)
            {
                Reshapes = true,
            });
    }
}
