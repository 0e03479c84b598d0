using LiveRestore.Networks;

namespace LiveRestore.Fitter.Networks;

/// <summary>A network's size, and how long it is trained.</summary>
/// <param name="Name">Of its weights.</param>
/// <param name="Channels">Of each hidden layer.</param>
/// <param name="Kernels">The rows and columns of each layer's kernel.</param>
/// <param name="Steps">Batches, at an effort of 1.</param>
internal sealed record NetworkDesign(string Name, int Channels, (int Rows, int Columns)[] Kernels, int Steps)
{
    public int HaloRows => Kernels.Sum(kernel => kernel.Rows / 2);

    public int HaloColumns => Kernels.Sum(kernel => kernel.Columns / 2);

    public LayerShape[] Shapes(NetworkLayout layout) => [.. Kernels.Select((kernel, i) => new LayerShape(
        i == 0 ? 2 * layout.Features : Channels, i == Kernels.Length - 1 ? 2 * layout.OutputPlanes : Channels, kernel.Rows,
            kernel.Columns))];
}
