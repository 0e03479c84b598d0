using System.Numerics;
using System.Runtime.InteropServices;
using LiveRestore.Filters;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;

namespace LiveRestore.Fitter.Mending;

/// <summary>A speck that the search found, whether it is dirt, and how much a mistake about it would show.</summary>
internal sealed record SpeckExample(float[] Features, bool IsOneSided, bool IsDirt, float Weight);

/// <summary>Trains the perceptron of <see cref="DespeckleWeights"/> by weighted logistic regression.</summary>
internal static class SpeckNetwork
{
    private const int Row = Speck.FeatureCount + 2, Batch = 64;
    private const float FirstRate = 0.01f, Decay = 2e-5f;

    public static float[] Untrained()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, (DespeckleWeights.Hidden * Row) + 1).Select(_ => 0.2f * random.Gaussian())];
    }

    public static float[] Train(IReadOnlyList<SpeckExample> examples, int steps)
    {
        (float[] network, var random) = (Untrained(), new Random(2));
        (float[] gradient, var adam) = (new float[network.Length], new Adam(network.Length));

        // Examples are drawn in proportion to their weights, which gives a steadier gradient than weighting it would.
        double total = 0;
        double[] cumulative = [.. examples.Select(example => total += example.Weight)];
        SpeckExample Draw() => examples[Array.BinarySearch(cumulative, random.NextDouble() * total) is var at && at < 0 ? ~at : at];

        for (int step = 0; step < steps; step++)
        {
            for (int i = 0; i < network.Length; i++)
                gradient[i] = Decay * network[i];
            for (int n = 0; n < Batch; n++)
                AddGradient(network, Draw(), gradient);
            adam.Step(network, gradient, FirstRate * (1 - ((float)step / steps)));
        }

        return network;
    }

    private static void AddGradient(float[] network, SpeckExample example, float[] gradient)
    {
        Span<float> hidden = stackalloc float[DespeckleWeights.Hidden];
        float odds = DespeckleWeights.LogOdds(network, example.Features, hidden);
        float error = ((1 / (1 + MathF.Exp(-odds))) - (example.IsDirt ? 1 : 0)) / Batch;
        ReadOnlySpan<Vector4> features = MemoryMarshal.Cast<float, Vector4>(example.Features.AsSpan());
        gradient[^1] += error;
        for (int unit = 0; unit < hidden.Length; unit++)
        {
            if (hidden[unit] == 0)
                continue;
            Span<float> row = gradient.AsSpan(unit * Row, Row);
            float back = error * network[(unit * Row) + Row - 1];
            row[^1] += error * hidden[unit];
            row[^2] += back;
            Span<Vector4> onFeatures = MemoryMarshal.Cast<float, Vector4>(row);
            for (int i = 0; i < features.Length; i++)
                onFeatures[i] += back * features[i];
        }
    }
}
