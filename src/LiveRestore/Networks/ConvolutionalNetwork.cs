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

    /// <summary>A table has a line for each layer: the four numbers of its shape, then its weights as words.</summary>
    public static string LayerName(string network, int layer) => $"{network}.layer{layer}";

    public static ConvolutionalNetwork Read(WeightTable table, string name)
    {
        List<ConvolutionLayer> layers = [];
        do
        {
            ReadOnlySpan<float> line = table.Values(LayerName(name, layers.Count));
            layers.Add(new ConvolutionLayer(new LayerShape((int)line[0], (int)line[1], (int)line[2], (int)line[3]), line[4..]));
        }
        while (table.Contains(LayerName(name, layers.Count)));
        return new(layers);
    }
}
