using System.Globalization;

namespace LiveRestore.Fitter;

/// <summary>The PSNR of one case that no fit sees, in decibels.</summary>
/// <param name="Kind">What the report groups it under.</param>
/// <param name="IsDamaged">False if there is nothing to mend, so that doing nothing is best.</param>
/// <param name="Untouched">As it is.</param>
/// <param name="After">After each of the report's stages.</param>
internal sealed record HeldOutScore(string Kind, bool IsDamaged, double Untouched, IReadOnlyList<double> After);

/// <summary>How well some weights do on the cases that no fit sees.</summary>
/// <param name="Stages">The settings that were tried, as they are written on the command line.</param>
/// <param name="Scores">One for each case.</param>
internal sealed record HeldOutReport(IReadOnlyList<string> Stages, IReadOnlyList<HeldOutScore> Scores)
{
    /// <summary>A table of the mean PSNR of each kind.</summary>
    public IEnumerable<string> Lines() =>
    [
        $"Held-out cases: kind, count, mean PSNR untouched, then after {string.Join("; ", Stages)}",
        .. Scores.Concat(Scores.Select(score => score with { Kind = "(all)" }))
            .GroupBy(score => score.Kind).OrderBy(kind => kind.Key, StringComparer.Ordinal).Select(Line),
    ];

    private string Line(IGrouping<string, HeldOutScore> kind)
    {
        double[] means =
            [kind.Average(score => score.Untouched), .. Stages.Select((_, stage) => kind.Average(score => score.After[stage]))];
        return $"{kind.Key,-12}{kind.Count(),4}"
            + string.Concat(means.Select(mean => mean.ToString("F2", CultureInfo.InvariantCulture).PadLeft(8)));
    }
}
