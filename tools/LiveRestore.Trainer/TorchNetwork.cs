using LiveRestore.Networks;
using LiveRestore.Weights;
using static TorchSharp.torch;

namespace LiveRestore.Trainer;

/// <summary>The floating-point twin of a <see cref="ConvolutionalNetwork"/>, with the gating of its <see cref="NetworkLayout"/>.</summary>
internal sealed class TorchNetwork
{
    private const float LargestInput = (float)WinogradLayer.LargestInput / ConvolutionLayer.ActivationOne;

    private readonly string _name;
    private readonly LayerShape[] _shapes;
    private readonly NetworkLayout _layout;

    // Adds up each sample's gated candidates. A matrix product is many times faster than a sum along a short inner dimension.
    private readonly Tensor _summing;

    /// <summary>Takes the table's weights if they have these shapes.</summary>
    public TorchNetwork(string name, LayerShape[] shapes, NetworkLayout layout, WeightTable start)
    {
        (_name, _shapes, _layout) = (name, shapes, layout);
        _summing = zeros(2 * layout.OutputPlanes, 2 * layout.Results);
        for (int channel = 0; channel < 2 * layout.ResidualPlane(layout.Results); channel++)
            _summing[channel, (channel / 2 / (1 + layout.Gates) * 2) + (channel % 2)].fill_(1);
        IsResumed = ConvolutionalNetwork.IsIn(start, name, shapes);
        Layers = [.. shapes.Select((shape, i) => (IsResumed
            ? tensor(start.Values(ConvolutionalNetwork.LayerName(name, i))[4..].ToArray()).view(shape.Outputs,
                -1) / ConvolutionLayer.WeightOne
            : Initial(shape, isLast: i == shapes.Length - 1)).requires_grad_())];
    }

    public bool IsResumed { get; }

    /// <summary>A row for each output channel: its weights, then its bias.</summary>
    public Tensor[] Layers { get; }

    /// <summary>The corrections, by patch, row, site, and result with sample.</summary>
    /// <param name="features">By patch, row, site and channel. Their type is the one that the convolutions use.</param>
    /// <param name="candidates">By patch, row, site and output channel.</param>
    public Tensor Corrections(Tensor features, Tensor candidates)
    {
        Tensor signal = features.permute(0, 3, 1, 2);
        foreach ((int i, LayerShape shape) in _shapes.Index())
        {
            Tensor layer = Layers[i].to(features.dtype);
            Tensor kernel = layer.narrow(1, 0, shape.FanIn).reshape(shape.Outputs, shape.Inputs, shape.Rows, shape.Columns);
            if (shape.IsSquare)
                signal = signal.clamp(i == 0 ? -LargestInput : 0, LargestInput);
            else if (i > 0)
                signal = signal.relu_();
            signal = nn.functional.conv2d(signal, kernel, layer.select(1, shape.FanIn).contiguous());
        }

        Tensor outputs = signal.permute(0, 2, 3, 1);
        if (_layout.Gates == 0)
            return outputs.to(ScalarType.Float32);

        // Not hardtanh, which in TorchSharp 0.107 returns its input.
        Tensor gates = outputs.clamp(-NetworkLayout.GateLimit, NetworkLayout.GateLimit).to(ScalarType.Float32);
        return (gates * candidates).matmul(_summing);
    }

    /// <summary>Keeps the weights within what words can hold.</summary>
    public void Clamp()
    {
        foreach ((Tensor layer, LayerShape shape) in Layers.Zip(_shapes))
        {
            float largest = (float)(shape.IsSquare ? WinogradLayer.LargestWeight : short.MaxValue) / ConvolutionLayer.WeightOne;
            layer.clamp_(-largest, largest);
        }
    }

    public WeightTable WriteTo(WeightTable table)
    {
        foreach ((int i, LayerShape shape) in _shapes.Index())
        {
            int step = shape.IsSquare ? WinogradLayer.WeightStep : 1;
            float[] words = [.. (Layers[i].detach() * (ConvolutionLayer.WeightOne / step)).round().mul(step).add(0).data<float>()];
            table = table.With(ConvolutionalNetwork.LayerName(_name, i),
                [shape.Inputs, shape.Outputs, shape.Rows, shape.Columns, .. words]);
        }

        return table.With(ConvolutionalNetwork.DepthName(_name), _shapes.Length);
    }

    // The last layer starts at nothing, so the result is the guess. A hidden one starts by passing its input on, as a skip would.
    private static Tensor Initial(LayerShape shape, bool isLast)
    {
        Tensor layer = randn(shape.Outputs, shape.FanIn + 1) * (isLast ? 0.001 : 0.7 / Math.Sqrt(shape.FanIn));
        int area = shape.Rows * shape.Columns;
        for (int channel = 0; !isLast && shape.Inputs == shape.Outputs && channel < shape.Outputs; channel++)
            layer[channel, (channel * area) + (area / 2)].add_(0.8);
        return layer;
    }
}
