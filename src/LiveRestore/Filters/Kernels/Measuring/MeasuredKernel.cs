using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>A blur as weights that sum to one, centred in the middle. Save it in a file to give it to a stage as <c>psf</c>.</summary>
public sealed class MeasuredKernel
{
    private readonly KernelMatrix _weights;

    internal MeasuredKernel(KernelMatrix weights) => _weights = weights;

    /// <summary>Its columns.</summary>
    public int Width => _weights.Width;

    /// <summary>Its rows.</summary>
    public int Height => _weights.Height;

    /// <summary>One weight, counted from the top left corner.</summary>
    public double this[int x, int y] => _weights[x, y];

    /// <summary>Whether a stage would read a file of this name as an image, and not as text.</summary>
    public static bool IsImageName(string path) => KernelFile.IsImage(path);

    /// <summary>The text of a kernel file.</summary>
    public string ToCsv() => KernelFile.Format(_weights);

    /// <summary>A 16-bit picture, for the caller to dispose, in which the largest weight is white.</summary>
    public Frame ToImage() => KernelFile.ToImage(_weights);
}
