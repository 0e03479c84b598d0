using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Weights;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace LiveRestore.Fitter.Search;

/// <summary>The floating-point twin of a <see cref="Network"/>, with its gradient. A batch is a row of vectors for each unit.</summary>
internal sealed class Perceptron
{
    /// <summary>Vectors in a batch.</summary>
    public const int Batch = 32;

    private const float Limit = Network.LargestWeight - 0.01f, Decay = 0.02f, Spike = 3;

    private readonly (string Name, int Inputs, int Units)[] _layers;
    private readonly float[][] _weights, _gradients;
    private readonly Adam[] _optimisers;
    private readonly Lanes[][] _values, _slopes;
    private float _usualNorm;

    /// <summary>Starts from a table's weights if it has them, and else at random, with these biases on the outputs.</summary>
    public Perceptron(NetworkShape shape, WeightTable table, Func<int, float> outputBias)
    {
        _layers = shape.Layers;
        var random = new Random(shape.Inputs + shape.Outputs);
        _weights = [.. _layers.Select((layer, depth) => table.Contains(layer.Name) ? table.Values(layer.Name).ToArray() :
            [.. Enumerable.Range(0, layer.Units * (layer.Inputs + 1)).Select(i => i % (layer.Inputs + 1) == layer.Inputs
                ? (depth == 2 ? outputBias(i / (layer.Inputs + 1)) : 0.2f)
                : random.Gaussian() * (depth switch { 0 => 0.5f, 1 => 1.2f, _ => 0.1f }) / MathF.Sqrt(layer.Inputs))])];
        _gradients = [.. _weights.Select(weights => new float[weights.Length])];
        _optimisers = [.. _weights.Select(weights => new Adam(weights.Length))];
        int[] widths = [.. _layers.Select(layer => layer.Inputs), shape.Outputs];
        // One more row, of ones, carries each layer's biases.
        _values = [.. widths.Select(width => Enumerable.Repeat(Lanes.One, (width + 1) * Batch).ToArray())];
        _slopes = [.. widths.Select(width => new Lanes[width * Batch])];
    }

    public Lanes[] Inputs => _values[0];

    public Lanes[] Outputs => _values[^1];

    /// <summary>The slope of the loss by each output, for the caller to fill.</summary>
    public Lanes[] Slopes => _slopes[^1];

    public WeightTable WriteTo(WeightTable table) =>
        _layers.Zip(_weights).Aggregate(table, (all, layer) => all.With(layer.First.Name, [.. layer.Second]));

    public void Forward()
    {
        for (int depth = 0; depth < _layers.Length; depth++)
        {
            (_, int inputs, int units) = _layers[depth];
            Lanes[] outputs = _values[depth + 1];
            Multiply(_weights[depth], inputs + 1, 1, units, inputs + 1, _values[depth], outputs);
            for (int i = 0; depth < _layers.Length - 1 && i < units * Batch; i++)
                outputs[i] = Vector256.ClampNative(outputs[i], Lanes.Zero, Vector256.Create(32f));
        }
    }

    /// <summary>Takes one step down the slopes.</summary>
    public void Learn(float rate)
    {
        for (int depth = _layers.Length - 1; depth >= 0; depth--)
        {
            (_, int inputs, int units) = _layers[depth];
            Correlate(_slopes[depth + 1], units, _values[depth], inputs + 1, _gradients[depth]);
            if (depth == 0)
                break;
            Multiply(_weights[depth], 1, inputs + 1, inputs, units, _slopes[depth + 1], _slopes[depth]);
            for (int i = 0; i < inputs * Batch; i++)
                _slopes[depth][i] &= Vector256.GreaterThan(_values[depth][i], Lanes.Zero);
        }

        // A rare batch with a huge error would undo many good steps.
        float norm = MathF.Sqrt(_gradients[^1].Sum(slope => slope * slope)) + 1e-12f;
        float scale = _usualNorm == 0 ? 1 : Math.Min(1, Spike * _usualNorm / norm);
        _usualNorm = _usualNorm == 0 ? norm : float.Lerp(_usualNorm, norm * scale, 0.02f);
        foreach ((float[] weights, float[] gradient, Adam optimiser) in _weights.Zip(_gradients, _optimisers))
        {
            for (int i = 0; i < weights.Length; i++)
                (gradient[i], weights[i]) = (gradient[i] * scale, float.ClampNative(weights[i] * (1 - (Decay * rate)), -Limit, Limit));
            optimiser.Step(weights, gradient, rate);
        }
    }

    // result[row] = Σ matrix[row, column] · vectors[column]; the two strides choose between a matrix and its transpose.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(float[] matrix, int rowStride, int columnStride, int rows, int columns, Lanes[] vectors, Lanes[] result)
    {
        for (int part = 0; part < Batch; part += 8)
        {
            for (int row = 0; row < rows; row++)
            {
                Lanes a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
                for (int column = 0, at = row * rowStride; column < columns; column++, at += columnStride)
                {
                    Lanes weight = Vector256.Create(matrix[at]);
                    ReadOnlySpan<Lanes> x = vectors.AsSpan((column * Batch) + part, 8);
                    (a, b, c, d) = (Add(a, weight, x[0]), Add(b, weight, x[1]), Add(c, weight, x[2]), Add(d, weight, x[3]));
                    (e, f, g, h) = (Add(e, weight, x[4]), Add(f, weight, x[5]), Add(g, weight, x[6]), Add(h, weight, x[7]));
                }

                Span<Lanes> y = result.AsSpan((row * Batch) + part, 8);
                (y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]) = (a, b, c, d, e, f, g, h);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correlate(Lanes[] slopes, int rows, Lanes[] values, int columns, float[] gradient)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                Lanes a = default, b = default, c = default, d = default;
                for (int i = 0; i < Batch; i += 8)
                {
                    ReadOnlySpan<Lanes> s = slopes.AsSpan((row * Batch) + i, 8), x = values.AsSpan((column * Batch) + i, 8);
                    (a, b, c, d) = (Add(a, s[0], x[0]), Add(b, s[1], x[1]), Add(c, s[2], x[2]), Add(d, s[3], x[3]));
                    (a, b, c, d) = (Add(a, s[4], x[4]), Add(b, s[5], x[5]), Add(c, s[6], x[6]), Add(d, s[7], x[7]));
                }

                gradient[(row * columns) + column] = Vector256.Sum(a + b + (c + d));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Add(Lanes sum, Lanes a, Lanes b) => Vector256.MultiplyAddEstimate(a, b, sum);
}
