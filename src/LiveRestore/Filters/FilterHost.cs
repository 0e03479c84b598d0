using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Weights;

namespace LiveRestore.Filters;

/// <summary>What the filters of one chain share.</summary>
internal sealed class FilterHost(int threads) : IDisposable
{
    public WorkerPool Workers { get; } = new(threads);

    public FramePool Pool { get; init; } = new();

    public VectorWidth VectorWidth { get; init; } = Cpu.WidestVector;

    /// <summary>Only the fitter gives others.</summary>
    public WeightTable Weights { get => field ?? WeightTable.Fitted; init; }

    public bool MayLookAhead { get; init; }

    /// <summary>Takes a line for the user.</summary>
    public Action<string>? Notify { get; set; }

    /// <summary>Reads a picture that a parameter names (a guide, a kernel). The library decodes no image format itself.</summary>
    public Func<string, Frame> ReadImage { get; init; } =
        path => throw new LiveRestoreException($"Cannot read the image '{path}': this chain was given no image reader.");

    public void Dispose() => Workers.Dispose();
}
