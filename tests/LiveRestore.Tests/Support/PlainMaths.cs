using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Weights;

namespace LiveRestore.Tests.Support;

/// <summary>The denoiser's building blocks in doubles, written from their formulas.</summary>
internal static class PlainMaths
{
    private static readonly double[] Cosines =
        [.. Enumerable.Range(0, 64).Select(i => Math.Cos(Math.PI * (i / 8) * ((i % 8) + 0.5) / 8) * Math.Sqrt(i < 8 ? 0.125 : 0.25))];

    public static double Basis(int k, int i) => Cosines[(k % 8 * 8) + (i % 8)] * Cosines[(k / 8 * 8) + (i / 8)];

    /// <summary>The orthonormal transform of a block, in levels.</summary>
    public static double[] Dct(Func<int, int, double> level)
    {
        double[] block = [.. Enumerable.Range(0, 64).Select(i => level(i % 8, i / 8))], result = new double[64];
        for (int n = 0; n < 64 * 64; n++)
            result[n / 64] += block[n % 64] * Basis(n / 64, n % 64);
        return result;
    }

    public static double Level(this MarginPlane<short> plane, int x, int y) => (double)plane[x, y] / WordPlanes.Level;

    public static MarginPlane<short> Words(int width, int height, Func<int, int, double> level)
    {
        var plane = new MarginPlane<short>(width, height);
        for (int i = 0; i < width * height; i++)
            plane[i % width, i / width] = (short)Math.Round(level(i % width, i / width) * WordPlanes.Level);
        plane.Mirror(WordPlanes.Reach);
        return plane;
    }

    /// <summary>Exact at the powers of two, and straight between them.</summary>
    public static double Log2(double x) => Math.Floor(Math.Log2(x)) + (x / Math.Pow(2, Math.Floor(Math.Log2(x)))) - 1;

    public static double Exp2(double x) => Math.Pow(2, Math.Floor(x)) * (1 + x - Math.Floor(x));

    public static double[] Run(NetworkShape shape, IEnumerable<double> inputs) =>
        shape.Layers.Aggregate(inputs.ToArray(), (values, layer) =>
    {
        float[] weights = WeightTable.Fitted.Values(layer.Name).ToArray();
        return [.. weights.Chunk(layer.Inputs + 1).Select(unit => unit[^1] + values.Zip(unit, (value, weight) => value * weight).Sum())
            .Select(sum => layer.Name.EndsWith('3') ? sum : Math.Clamp(sum, 0, 32))];
    });
}
