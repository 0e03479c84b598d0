using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>What one short run of frames shows. It holds two of them, for the histogram, until it is disposed.</summary>
/// <param name="Shown">A frame as it came, or as mended if a pattern lay over it.</param>
/// <param name="Mended">The same frame with all but its noise and blur mended.</param>
/// <param name="Interference">Periodic patterns.</param>
/// <param name="Denoising">What the denoiser makes of it.</param>
internal sealed record Examination(Frame Shown, Frame Mended, Interference Interference, DenoiseTrial Denoising) : IDisposable
{
    /// <summary>For each colour plane.</summary>
    public IReadOnlyList<NoiseLevel> Noise => Denoising.Planes;

    public required (TimeSpan Start, TimeSpan End) Time { get; init; }

    public required Impulses Impulses { get; init; }

    /// <summary>Sure specks a frame; null in too short a run.</summary>
    public required double? Dirt { get; init; }

    /// <summary>The standard deviation of the smooth part of the gain, as a share; null in too short a run.</summary>
    public required double? Flicker { get; init; }

    /// <summary>The same for the bands.</summary>
    public required double? Bands { get; init; }

    /// <summary>In pixels; null if there are too few edges to tell.</summary>
    public required double? Blur { get; init; }

    /// <summary>It is a photograph, blurred along a path that can be found.</summary>
    public required bool IsShaken { get; init; }

    /// <summary>The gain that <c>relight</c> would give; null for a black picture.</summary>
    public required double? Underexposure { get; init; }

    /// <summary>The factors of the lamp's red and blue over its green, as far as <c>relight</c> would correct them.</summary>
    public required (double Red, double Blue) Cast { get; init; }

    public required double Blockiness { get; init; }

    /// <summary>Print or graphics, which leave areas blank.</summary>
    public required bool IsDrawing { get; init; }

    /// <summary>The largest of the lamp's three colours over the smallest.</summary>
    public double CastStrength => Math.Max(1, Math.Max(Cast.Red, Cast.Blue)) / Math.Min(1, Math.Min(Cast.Red, Cast.Blue));

    public void Dispose()
    {
        Shown.Dispose();
        Mended.Dispose();
    }
}
