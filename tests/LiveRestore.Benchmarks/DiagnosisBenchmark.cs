using LiveRestore.Media;
using LiveRestore.Presets;

namespace LiveRestore.Benchmarks;

/// <summary>How often the diagnosis names one kind of damage, and what its remedy gains. Nothing is timed.</summary>
internal sealed class DiagnosisBenchmark : IBenchmark
{
    private const int Frames = 30;
    private const string Clean = "clean.y4m", Damaged = "damaged.y4m", Result = "result.y4m";

    private static readonly (string Name, DamageKind? Kind, Action<ProgramRuns> Damage)[] Rows =
    [
        ("None", null, Stage("none")),
        ("Dots on 2% of the pixels", DamageKind.Impulses, Stage("noise:kind=salt-pepper,salt=0.01,pepper=0.01")),
        ("Flicker of up to 5%", DamageKind.Flicker, Gain("0.05*sin(2.3*N)")),
        ("Rolling bands of up to 5%", DamageKind.Bands, Gain("0.05*sin(2.3*N+20*Y/H)")),
        ("A pattern of 8 levels", DamageKind.Interference, Stage("noise:kind=periodic,points=40/60,amplitude=8")),
        ("A camera's noise of 3 levels", DamageKind.Noise, Stage("noise:kind=camera,sigma=3")),
        ("A camera's noise of 8 levels", DamageKind.Noise, Stage("noise:kind=camera,sigma=8")),
        ("A blur of sigma 2 px", DamageKind.Blur, Stage("blur:gaussian=2")),
    ];

    public string Name => "diagnosis";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        markdown.WriteLine("| Damage | Clips where it is named | Clips where something else is mended | Before, dB | After `auto`, dB |");
        markdown.WriteLine("| --- | ---: | --- | ---: | ---: |");
        foreach ((string name, DamageKind? kind, Action<ProgramRuns> damage) in Rows.Where(row => row.Name.Contains(only)))
        {
            Score[] scores = [.. Excerpt.All.Select(clip =>
            {
                clip.Write(runs, Frames, Clean);
                damage(runs);
                return Mend(runs);
            })];
            string[] others = [.. scores.SelectMany(score => score.Mended).Where(found => found != kind).CountBy(found => found)
                .Select(found => $"{found.Value}: {found.Key.ToString().ToLowerInvariant()}").DefaultIfEmpty("0")];
            string named = kind is { } wanted ? $"{scores.Count(score => score.Mended.Contains(wanted))} of {scores.Length}" : "";
            string gain = kind is null
                ? $"| {scores.Count(score => double.IsInfinity(score.After))} of {scores.Length} identical"
                : $"{scores.Average(score => score.Before):F1} | {scores.Average(score => score.After):F1}";
            markdown.WriteLine($"| {name} | {named} | {string.Join(", ", others)} | {gain} |");
        }
    }

    private static Action<ProgramRuns> Stage(string stage) => runs => runs.Restore(Clean, stage, Damaged);

    private static Action<ProgramRuns> Gain(string swing) => runs =>
        runs.Filter(Clean, $"geq=lum='clip(16.5+(p(X,Y)-16)*(1+{swing}),0,255)':cb='p(X,Y)':cr='p(X,Y)':i=nearest", Damaged);

    private static Score Mend(ProgramRuns runs)
    {
        var job = new FileJob(runs.PathOf(Damaged), runs.PathOf(Result)) { Writing = new() { Overwrite = true } };
        Diagnosis diagnosis = job.Diagnose(CancellationToken.None);
        (job with { Stages = diagnosis.Remedy }).Run();
        IEnumerable<Finding> mended =
            diagnosis.Findings.Where(found => found is { IsSuggestion: false, Reshapes: false, HasNoRemedy: false });
        return new([.. mended.Select(found => found.Kind)], runs.Psnr(Clean, Damaged), runs.Psnr(Clean, Result));
    }

    private sealed record Score(DamageKind[] Mended, double Before, double After);
}
