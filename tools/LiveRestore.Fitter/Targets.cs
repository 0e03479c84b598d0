using LiveRestore.Fitter.Denoising;
using LiveRestore.Fitter.Mending;

namespace LiveRestore.Fitter;

/// <summary>Everything that can be fitted.</summary>
internal static class Targets
{
    public static IFitTarget[] All { get; } =
    [
        new DenoiseTarget(), new BlendTarget(), new StillsTarget(), new DeflickerTarget(), new DespeckleTarget(isOneSided: false),
        new DespeckleTarget(isOneSided: true), new RelightTarget(),
    ];
}
