namespace LiveRestore.Analysis;

/// <summary>The noise in one plane.</summary>
/// <param name="Sigma">Its standard deviation in 8-bit levels.</param>
/// <param name="Smear">Its coarse part over its fine part: 1 if it is white.</param>
/// <param name="IsVisible">The denoiser takes enough from most of the picture to matter.</param>
internal readonly record struct NoiseLevel(double Sigma, double Smear, bool IsVisible = false)
{
    public const float LeastSmear = 1.5f;

    public bool IsSmeared => Smear >= LeastSmear;
}
