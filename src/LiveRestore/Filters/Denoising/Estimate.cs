using LiveRestore.Analysis;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>What the Kalman filter knows of each cell, for the coarse and for the fine coefficients.</summary>
internal sealed class CellState(Layer layer)
{
    /// <summary>The variance of one frame's noise.</summary>
    public const short UnitVariance = 16384;

    public const int CoarseVariance = 0, FineVariance = 1, CoarseInnovation = 2, FineInnovation = 3, Count = 4;

    /// <summary>
    /// The variance that would be left if the noise were new on every frame; and the logarithm of the usual innovation in levels,
    /// which shows how the noise here differs from the frame's.
    /// </summary>
    public MarginPlane<short>[] Planes { get; } = [layer.NewCells(), layer.NewCells(), layer.NewCells(), layer.NewCells()];

    /// <summary>Becomes the state of a first frame.</summary>
    public void Start(NoiseModel noise)
    {
        Planes[CoarseVariance].Samples.Fill(UnitVariance);
        Planes[FineVariance].Samples.Fill(UnitVariance);
        ExpectOnlyNoise(noise);
    }

    public void ExpectOnlyNoise(NoiseModel noise)
    {
        Planes[CoarseInnovation].Samples.Fill((short)(noise.LogCoarse * Fixed.Octave));
        Planes[FineInnovation].Samples.Fill((short)(noise.LogFine * Fixed.Octave));
    }
}

/// <summary>
/// A mean over time of one layer, along the motion. Nothing is shrunk in it, so faint texture builds up and does not fade.
/// </summary>
internal class Average(Layer layer)
{
    public MarginPlane<short> Mean { get; } = layer.NewPlane();

    public CellState State { get; } = new(layer);
}

/// <summary>The forward filter's average for one frame, with all else that the smoother needs when it comes back to that frame.</summary>
internal sealed class Estimate(Layer layer) : Average(layer)
{
    /// <summary>Its mean was made by a <see cref="Blender{W}"/>, whose state is only approximate.</summary>
    public bool IsBlended { get; set; }

    /// <summary>Where its frame brought nothing but noise; null if that is nowhere, or is not known.</summary>
    public RestingRegions? Resting { get; set; }

    /// <summary>The noise as the filter is to assume it.</summary>
    public NoiseModel Noise { get; } = new();

    /// <summary>For each cell, the logarithm of the factor on that noise at its brightness.</summary>
    public MarginPlane<short> NoiseGain { get; } = layer.NewCells();

    /// <summary>For each cell, the logarithm of the differences within it, in levels.</summary>
    public MarginPlane<short> Activity { get; } = layer.NewCells();
}

/// <summary>A neighbouring frame's average, moved to where the scene is in this one.</summary>
internal sealed class Prediction(Layer layer) : Average(layer)
{
    /// <summary>No motion was sought, so its speeds are not known.</summary>
    public bool IsAtRest { get; set; }

    /// <summary>The neighbour's own mean. Where the frame rests it is the prediction, and the moved one may be stale.</summary>
    public MarginPlane<short>? Unmoved { get; set; }

    /// <summary>For each cell, from zero at rest to three octaves; and five where the scene comes in from outside.</summary>
    public MarginPlane<short> Speed { get; } = layer.NewCells();

    /// <summary>For each cell, the variance that luma was left with at the next coarser scale: it sees a change in a wider area.</summary>
    public MarginPlane<short> CoarserVariance { get; } = layer.NewCells();
}
