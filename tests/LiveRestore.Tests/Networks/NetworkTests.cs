using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Weights;

namespace LiveRestore.Tests.Networks;

public sealed class NetworkTests
{
    private static readonly NetworkLayout Gated = new(Features: 3, Unseen: 1, [[0, 3], [1, 2]]);
    private static readonly LayerShape[] Shapes = [new(6, 8, 3, 3), new(8, 4, 1, 3), new(4, 8, 3, 1), new(8, 4, 3, 3), new(4, 12, 1, 1)];

    // One sample; less than a vector; and several tiles across and down.
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(13, 5, 1)]
    [InlineData(801, 3, 2)]
    [InlineData(40, 37, 3)]
    public void EveryWidthAndTilingGivesThePlainResult(int width, int height, int threads)
    {
        WeightTable weights = RandomWeights(new Random(width));
        var job = new RandomRows(width, height);
        int[] expected = Plain(weights, job);
        using var workers = new WorkerPool(threads);
        foreach (INetworkRunner runner in (INetworkRunner[])
            [new NetworkRunner<Words128>(weights, workers), new NetworkRunner<Words256>(weights, workers),
                new NetworkRunner<Words512>(weights, workers)])
        {
            job.Destination.Samples.Clear();
            runner.Run("test", job);
            Assert.Equal(expected, Enumerable.Range(0, 2 * height * width).Select(i => (int)job.Destination[i % width, i / width]));
        }

        Assert.True(width == 1 || expected.Distinct().Count() > expected.Length / 4);
    }

    [Fact]
    public void WeightsForOtherPlanesAreRefused()
    {
        var network = ConvolutionalNetwork.Read(RandomWeights(new Random(1)), "test");

        Assert.Throws<ArgumentException>(() => new NetworkTile<Words128>(network, Gated with { Features = 2 }));
        Assert.Throws<ArgumentException>(() => ConvolutionLayer.Create(Shapes[0], new float[5]));
    }

    [Theory]
    [InlineData(6)]
    [InlineData(WinogradLayer.LargestWeight + WinogradLayer.WeightStep)]
    public void WeightsThatWinogradsTransformWouldNotKeepAreRefused(float weight) =>
        Assert.Throws<ArgumentException>(() => ConvolutionLayer.Create(new(2, 4, 3, 3), [weight, .. new float[75]]));

    [Fact]
    public void TheLargestWeightsAndInputsAreExact()
    {
        const int Stride = 160, Step = WinogradLayer.WeightStep, Largest = WinogradLayer.LargestWeight;
        float[] kernel = [.. Enumerable.Repeat<float>(Largest, 9), .. Enumerable.Repeat<float>(Step - Largest, 9), 0];
        var layer = ConvolutionLayer.Create(new(2, 4, 3, 3), [.. kernel, .. kernel, .. kernel, .. kernel]);
        short[] input = [.. Enumerable.Repeat(short.MaxValue, 4 * Stride)], output = new short[4 * Stride];
        layer.Convolve<Words128>(input, layer.Offsets(row => row * Stride, Stride), output, Stride, 8, 0, new short[layer.ScratchWords]);

        Assert.Equal(Math.Round(9.0 * Step * WinogradLayer.LargestInput / ConvolutionLayer.WeightOne), output[(3 * Stride) + 7]);
    }

    private static WeightTable RandomWeights(Random random) => Shapes.Index().Aggregate(
        WeightTable.Empty.With(ConvolutionalNetwork.DepthName("test"), Shapes.Length), (table, layer) =>
    {
        LayerShape shape = layer.Item;
        return table.With(ConvolutionalNetwork.LayerName("test", layer.Index),
        [
            shape.Inputs, shape.Outputs, shape.Rows, shape.Columns,
            .. Enumerable.Range(0, shape.Outputs * (shape.FanIn + 1))
                .Select(_ => (float)(WinogradLayer.WeightStep * random.Next(-500, 500))),
        ]);
    });

    private static int[] Plain(WeightTable weights, RandomRows job)
    {
        Func<int, int, int, int> signal = (channel, site, row) => RandomRows.Input(channel / 2, (2 * site) + (channel % 2), row);
        for (int layer = 0; layer < Shapes.Length; layer++)
        {
            float[] values = weights.Values(ConvolutionalNetwork.LayerName("test", layer))[4..].ToArray();
            signal = Convolved(signal, Shapes[layer], values, isRectified: layer < Shapes.Length - 1);
        }

        int width = job.Destination.Width;
        return [.. Enumerable.Range(0, 2 * job.Height * width).Select(i =>
        {
            (int x, int row, int result) = (i % width, i / width / 2, i / width % 2);
            int Output(int plane) => signal((2 * (Gated.ResidualPlane(result) + plane)) + (x % 2), x / 2, row);
            int Bound(int plane) => RandomRows.Input(Gated.GuessPlane(result) + plane, x, row);

            // Each gated candidate is rounded to two words.
            int gated = Gated.Candidates[result].Select((plane, gate) =>
                2 * (int)Math.Floor((RandomRows.Input(plane, x, row) * Math.Clamp(Output(1 + gate), -4095, 4095) / 4096.0) + 0.5)).Sum();
            return Math.Clamp(Bound(0) + Output(0) + gated, Bound(1), Bound(2));
        })];
    }

    private static Func<int, int, int, int> Convolved(Func<int, int, int, int> input, LayerShape shape, float[] weights, bool isRectified)
    {
        Dictionary<(int, int, int), int> known = [];
        return (output, site, row) =>
        {
            if (known.TryGetValue((output, site, row), out int value))
                return value;
            (int at, double sum) = (output * (shape.FanIn + 1), 0);
            int most = shape.IsSquare ? WinogradLayer.LargestInput : int.MaxValue;
            for (int channel = 0; channel < shape.Inputs; channel++)
            {
                for (int dy = -(shape.Rows / 2); dy <= shape.Rows / 2; dy++)
                {
                    for (int dx = -(shape.Columns / 2); dx <= shape.Columns / 2; dx++)
                        sum += (double)weights[at++] * Math.Clamp(input(channel, site + dx, row + dy), -most, most);
                }
            }

            double exact = (sum + ((double)weights[at] * ConvolutionLayer.ActivationOne)) / ConvolutionLayer.WeightOne;
            return known[(output, site, row)] = (int)Math.Clamp(Math.Floor(exact + 0.5), isRectified ? 0 : short.MinValue, short.MaxValue);
        };
    }

    private sealed class RandomRows(int width, int height) : INetworkRows
    {
        public NetworkLayout Layout => Gated;

        public MarginPlane<short> Destination { get; } = new(width, 2 * height);

        public int Height => height;

        /// <summary>Noise that is defined beyond the picture too. The bounds lie below and above zero.</summary>
        public static short Input(int plane, int x, int row)
        {
            int noise = (int)(
                System.Numerics.BitOperations.Crc32C(0, (ulong)((plane * 1_000_003L) + (x * 1009L) + row) * 0x9E3779B97F4A7C15) % 8000);

            // One of the features passes the limit on a 3×3 layer's inputs.
            int gain = plane == 2 ? 3 : 1;
            return (short)(plane < Gated.GuessPlane(0) ? gain * (noise - 4000) : ((plane - Gated.GuessPlane(0)) % 3) switch
            {
                0 => noise - 4000,
                1 => -noise,
                _ => noise,
            });
        }

        public int DestinationRow(int row, int result) => (2 * row) + result;

        public void Read(int row, int left, int width, Span<short> planes, int stride)
        {
            for (int i = 0; i < Gated.InputPlanes * width; i++)
                planes[(i / width * stride) + (i % width)] = Input(i / width, left + (i % width), row);
        }
    }
}
