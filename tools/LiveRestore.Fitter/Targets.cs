namespace LiveRestore.Fitter;

/// <summary>Everything that can be fitted.</summary>
internal static class Targets
{
    public static IFitTarget[] All { get; } = [];
}
