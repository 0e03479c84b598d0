using LiveRestore.Weights;

namespace LiveRestore.Networks;

/// <summary>Convolutions without padding, with a rectifier after each but the last.</summary>
internal sealed class ConvolutionalNetwork(IReadOnlyList<ConvolutionLayer> layers)
{
    public IReadOnlyList<ConvolutionLayer> Layers => layers;

    /// <summary>The rows of sites above and below a result that it depends on.</summary>
    public int HaloRows { get; } = layers.Sum(layer => layer.Shape.Rows / 2);

    /// <summary>The same to the left and right.</summary>
    public int HaloColumns { get; } = layers.Sum(layer => layer.Shape.Columns / 2);

    public int MultiplyAddsPerSite => layers.Sum(layer => layer.Shape.FanIn * layer.Shape.Outputs);

    /// <summary>The multiplications that stand for those.</summary>
    public int ProductsPerSite => layers.Sum(layer => layer.ProductsPerSite);

    /// <summary>The line of a table that has the number of layers.</summary>
    public static string DepthName(string network) => $"{network}.depth";

    /// <summary>The line that has the four numbers of a layer's shape, then its weights as words.</summary>
    public static string LayerName(string network, int layer) => $"{network}.layer{layer}";

    /// <summary>Whether a table has weights of these shapes for a network.</summary>
    public static bool IsIn(WeightTable table, string name, IEnumerable<LayerShape> shapes) => table.Contains(DepthName(name))
        && Enumerable.Range(0, (int)table[DepthName(name)]).Select(layer => ShapeOf(table.Values(LayerName(name, layer))))
            .SequenceEqual(shapes);

    public static ConvolutionalNetwork Read(WeightTable table, string name) =>
        new([.. Enumerable.Range(0, (int)table[DepthName(name)]).Select(layer => ReadLayer(table.Values(LayerName(name, layer))))]);

    private static LayerShape ShapeOf(ReadOnlySpan<float> line) => new((int)line[0], (int)line[1], (int)line[2], (int)line[3]);

    private static ConvolutionLayer ReadLayer(ReadOnlySpan<float> line) => ConvolutionLayer.Create(ShapeOf(line), line[4..]);
}
