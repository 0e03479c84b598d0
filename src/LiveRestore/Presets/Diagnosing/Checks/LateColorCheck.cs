using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>Looks for colour that lies beside its outlines, as <c>align-chroma</c> does.</summary>
internal sealed class LateColorCheck : Check<ChromaReading[]>
{
    private const string Heading = "Late colour";

    protected override ChromaReading[] Measure(IReadOnlyList<Frame> run) =>
        [.. new[] { run[0], run[^1] }.Distinct().Select(ChromaError.Read).OfType<ChromaReading>()];

    protected override Verdict Conclude(IReadOnlyList<ChromaReading[]> readings, FrameFormat format)
    {
        ChromaReading[] all = [.. readings.SelectMany(run => run)];
        if (all.Length == 0)
            return new(Heading, "There are too few coloured edges to tell.", new { lateColor = (object?)null });
        var error = ChromaError.Of(all);
        object json = new { lateColor = new { error.Right, error.Down, error.Bleed } };
        if (!error.IsLate)
            return new(Heading, "None.", json);
        string text = $"The colour lies {Math.Abs(error.Right):0.0} px to the {(error.Right < 0 ? "left" : "right")} and "
            + $"{Math.Abs(error.Down):0.0} px too {(error.Down < 0 ? "high" : "low")}"
            + (error.Bleed > 0 ? $", and bleeds by {error.Bleed:0.0} px." : ".");
        return new(Heading, text, json,
            new Finding(DamageKind.LateColor, "The colour lies beside its outlines.", new AlignChromaStage().With(error)));
    }
}
