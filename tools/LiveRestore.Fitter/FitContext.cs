using System.Security.Cryptography;
using System.Text.Json;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Weights;

namespace LiveRestore.Fitter;

/// <summary>Something whose weights are fitted together, and written to one file.</summary>
internal interface IFitTarget
{
    /// <summary>On the command line, and of the file.</summary>
    string Name { get; }

    /// <summary>What writes its file.</summary>
    string Command => $"scripts/fit {Name}";

    /// <summary>Whether a weight belongs in its file.</summary>
    bool Owns(string weight);

    /// <summary>The library's weights, without this target's own.</summary>
    WeightTable Others() => WeightTable.Fitted.Names.Where(name => !Owns(name))
        .Aggregate(WeightTable.Empty, (table, name) => table.With(name, WeightTable.Fitted.Values(name).ToArray()));

    /// <summary>Improves on some weights. Where they lack one, it starts afresh.</summary>
    WeightTable Fit(FitContext context, WeightTable start);

    /// <summary>How well some weights do on the cases that no fit sees. <see cref="FitGuard"/> judges a fit by it.</summary>
    HeldOutReport Evaluate(FitContext context, WeightTable weights);
}

/// <summary>What every fit is given.</summary>
/// <param name="Manifest">What the corpus is made from.</param>
/// <param name="Cache">The folder that keeps the packages and the cases.</param>
/// <param name="Effort">A factor on the length of the fit.</param>
/// <param name="Log">Takes lines of progress.</param>
internal sealed record FitContext(Manifest Manifest, string Cache, double Effort, Action<string> Log)
{
    private readonly string _corpus = Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(Manifest)))[..12];

    public static ParallelOptions AllCores { get; } = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    public CleanClips Clips { get; } = new(Manifest, Cache);

    /// <summary>A number of trials or rounds, at this effort.</summary>
    public int Scaled(int count) => Math.Max(1, (int)Math.Round(count * Effort));

    /// <summary>A case that is made once for each manifest. Change <paramref name="family"/> when the way of making it changes.</summary>
    public Case Cached(string family, int seed, Func<Case> make) => Case.Cached(Path.Combine(Cache, _corpus, family, $"{seed}.case"), make);
}
