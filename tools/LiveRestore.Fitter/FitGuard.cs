using LiveRestore.Weights;

namespace LiveRestore.Fitter;

/// <summary>Lets no target write weights that lose, on damaged held-out cases, to doing nothing or to the present ones.</summary>
internal static class FitGuard
{
    // In decibels. A kind has few cases, so its mean may move this far by chance while the mean of all does not fall.
    private const double KindTolerance = 0.3, MeanTolerance = 0.005;

    /// <summary>Fits a target and writes its file, unless the result loses.</summary>
    /// <param name="target">What is fitted.</param>
    /// <param name="context">The corpus and the effort. At effort 0 the present weights are only reported on.</param>
    /// <param name="path">The file of weights.</param>
    /// <param name="afresh">Start from nothing. The result must still beat the present weights.</param>
    /// <returns>The report on the weights that were written.</returns>
    /// <exception cref="LiveRestoreException">The result loses. The file is as it was.</exception>
    public static HeldOutReport FitAndWrite(IFitTarget target, FitContext context, string path, bool afresh)
    {
        WeightTable start = File.Exists(path) ? target.Others().With(WeightTable.Parse(File.ReadAllText(path))) : target.Others();
        if (context.Effort == 0)
            return Write(path, target, start, target.Evaluate(context, start));

        // Saved at once, since judging takes a while, and read back, so that what is judged is rounded as it will ship.
        string candidatePath = Path.Combine(Directory.CreateDirectory(Path.Combine(context.Cache, "candidates")).FullName, target.Name);
        WeightFile.Write(candidatePath, target, target.Fit(context, afresh ? target.Others() : start), []);
        WeightTable candidate = target.Others().With(WeightTable.Parse(File.ReadAllText(candidatePath)));
        HeldOutReport report = Write(candidatePath, target, candidate, target.Evaluate(context, candidate));

        WeightTable present = WeightTable.Fitted.With(start);
        bool isComparable =
            candidate.Names.All(name => present.Contains(name) && present.Values(name).Length == candidate.Values(name).Length);
        if (!isComparable)
            context.Log("The present weights have another shape, so the result is compared only with doing nothing.");
        string[] objections = [.. Objections(report, isComparable ? target.Evaluate(context, present) : null)];
        return objections.Length == 0 ? Write(path, target, candidate, report) : throw new LiveRestoreException(
            $"'{path}' is unchanged, since the fitted weights lose. They are in '{candidatePath}'.\n{string.Join('\n', objections)}");
    }

    /// <summary>Each way in which a candidate loses; none if it may be written.</summary>
    /// <param name="candidate">The report on the new weights.</param>
    /// <param name="present">The report on the same cases with the present weights; null if those cannot be run.</param>
    public static IEnumerable<string> Objections(HeldOutReport candidate, HeldOutReport? present)
    {
        int[] damaged = [.. Enumerable.Range(0, candidate.Scores.Count).Where(i => candidate.Scores[i].IsDamaged)];
        if (damaged.Length == 0)
            return ["No damaged case is held out, so the weights cannot be judged."];

        (string Name, int[] Cases, double Tolerance)[] groups =
        [
            ("all damaged", damaged, MeanTolerance),
            .. damaged.GroupBy(i => candidate.Scores[i].Kind).Select(kind => (kind.Key, kind.ToArray(), KindTolerance)),
        ];
        List<string> objections = [];
        foreach ((int stage, string name) in candidate.Stages.Index())
        {
            foreach ((string kind, int[] cases, double tolerance) in groups)
            {
                double after = cases.Average(i => candidate.Scores[i].After[stage]);
                double untouched = cases.Average(i => candidate.Scores[i].Untouched);
                double before = present is null ? double.NegativeInfinity : cases.Average(i => present.Scores[i].After[stage]);
                if (double.IsNaN(after) || after < untouched)
                    objections.Add($"{name} gives {after:F2} dB on {kind} cases, and doing nothing {untouched:F2}.");
                if (after < before - tolerance)
                    objections.Add($"{name} gives {after:F2} dB on {kind} cases, and with the present weights {before:F2}.");
            }
        }

        return objections;
    }

    private static HeldOutReport Write(string path, IFitTarget target, WeightTable weights, HeldOutReport report)
    {
        WeightFile.Write(path, target, weights, report.Lines());
        return report;
    }
}
