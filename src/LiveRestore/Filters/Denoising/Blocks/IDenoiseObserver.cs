using LiveRestore.Analysis;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>Watches the denoiser at work. That is how its networks are fitted to exactly what they will be given.</summary>
internal interface IDenoiseObserver
{
    /// <summary>A layer's noise was measured from a sample, with this context.</summary>
    void Measured(long frame, Layer layer, Observation observation, NoiseSample sample, ReadOnlySpan<float> context)
    {
    }

    /// <summary>The blocks whose corners are at this place, and at every eighth column after it, were filtered.</summary>
    void Filtered(Pass pass, int x, int y, BlockTables tables)
    {
    }

    /// <summary>The pass's output is whole.</summary>
    void Finished(Pass pass);
}
