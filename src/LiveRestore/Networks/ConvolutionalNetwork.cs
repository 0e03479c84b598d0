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

    /// <summary>The line of a table that has the number of layers.</summary>
    public static string DepthName(string network) => $"{network}.depth";

    /// <summary>The line that has the four numbers of a layer's shape, then its weights as words.</summary>
    public static string LayerName(string network, int layer) => $"{network}.layer{layer}";

    public static ConvolutionalNetwork Read(WeightTable table, string name) =>
        new([.. Enumerable.Range(0, (int)table[DepthName(name)]).Select(layer => ReadLayer(table.Values(LayerName(name, layer))))]);

    private static ConvolutionLayer ReadLayer(ReadOnlySpan<float> line) =>
        new(new LayerShape((int)line[0], (int)line[1], (int)line[2], (int)line[3]), line[4..]);
}
