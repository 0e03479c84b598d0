using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Simd;

public sealed class Words128Tests : WordsTests
{
    private protected override void Check(Random random) => Check<Words128>(random);
}

public sealed class Words256Tests : WordsTests
{
    private protected override void Check(Random random) => Check<Words256>(random);
}

public sealed class Words512Tests : WordsTests
{
    private protected override void Check(Random random) => Check<Words512>(random);
}

public abstract class WordsTests
{
    // The run that is meant to test the fallbacks must not pass on the fast paths, should the runtime's switch be renamed.
    [Fact]
    public void HardwareIntrinsicsAreOffJustWhenTheRunAsksForThat() =>
        Assert.Equal(Environment.GetEnvironmentVariable("LIVERESTORE_TEST_SCALAR") is null, Vector128.IsHardwareAccelerated);

    [Fact]
    public void EveryOperationMatchesPlainArithmetic()
    {
        for (int seed = 0; seed < 50; seed++)
            Check(new Random(seed));
    }

    private protected abstract void Check(Random random);

    private protected static void Check<W>(Random random) where W : struct, IWords<W>
    {
        short[] Any(int least, int most) => [.. Enumerable.Range(0, 256).Select(_ => (short)random.Next(least, most + 1))];
        static W Of(short[] words) => ((Words<W>)words.AsSpan())[0];
        static void Same(W actual, Func<int, double> expected, int tolerance = 0)
        {
            short[] words = new short[W.Count];
            ((Words<W>)words.AsSpan())[0] = actual;
            Assert.All(words, (word, i) => Assert.InRange(word, expected(i) - tolerance, expected(i) + tolerance));
        }

        short[] a = Any(-32767, 32767), b = Any(-32767, 32767), p = Any(1, 32767), q = Any(1, 32767), small = Any(-2000, 2000);
        Same(Of(a) + Of(b), i => (short)(a[i] + b[i]));
        Same(Of(a) - Of(b), i => (short)(a[i] - b[i]));
        Same(Of(a) * Of(b), i => Math.Floor((a[i] * b[i] / 32768.0) + 0.5));
        Same(Of(a) * b[0], i => Math.Floor((a[i] * b[0] / 32768.0) + 0.5));
        Same(Of(a) * new Splat(b[0]), i => Math.Floor((a[i] * b[0] / 32768.0) + 0.5));
        Same(Of(a) << 3, i => (short)(a[i] << 3));
        Same(W.AddSaturate(Of(a), Of(b)), i => short.CreateSaturating(a[i] + b[i]));
        Same(W.SubtractSaturate(Of(a), Of(b)), i => short.CreateSaturating(a[i] - b[i]));
        Same(W.Above(Of(p), Of(q)), i => Math.Max(0, p[i] - q[i]));
        Same(W.Clamp(Of(a), W.Zero, Of(p)), i => Math.Clamp((int)a[i], 0, p[i]));
        Same(W.Magnitude(Of(a), Of(p)), i => Math.Min(Math.Abs(a[i]), p[i]));
        Same(W.Magnitude(W.All(short.MinValue), Of(p)), i => p[i]);
        Same(W.MultiplyWhole(Of(a), Of(b)), i => (short)(a[i] * b[i]));
        Same(W.Ratio(Of(a), Of(p)), i => Math.Clamp(32768.0 * a[i] / p[i], -32767, 32767), tolerance: 2);
        Same(W.Log2(Of(p)), i => Fixed.Octave * PlainMaths.Log2(p[i]), tolerance: 1);
        Same(W.Exp2(W.Log2(Of(p))), i => p[i], tolerance: 16);
        Same(W.Max(Of(a), Of(b)), i => Math.Max(a[i], b[i]));
        short[] both = [.. p[..W.Count], .. q];
        Same(W.QuarterPairs(Of(p), Of(q)), i => (both[2 * i] + both[(2 * i) + 1] + 2) / 4);
        W.Interleave(Of(a), Of(b), out W low, out W high);
        Same(low, i => (i % 2 == 0 ? a : b)[(i & ~7) + (i % 8 / 2)]);
        Same(high, i => (i % 2 == 0 ? a : b)[(i & ~7) + (i % 8 / 2) + 4]);
        double squares = small[..W.Count].Sum(word => 2.0 * word * word);
        Assert.Equal(squares, W.TotalOfProducts(W.AddProducts(W.AddProducts(W.Zero, Of(small), Of(small)), Of(small), Of(small))));
        W[] sums = [.. ((short[])[1, 2, 3, -4]).Select(factor => W.AddProducts(W.Zero, Of(small), W.All(factor)))];
        Assert.Equal(new System.Numerics.Vector4(1, 2, 3, -4) * small[..W.Count].Sum(word => word),
            W.TotalsOfProducts(sums[0], sums[1], sums[2], sums[3]));
        Assert.Equal(sums[2], W.AddSums(sums[0], sums[1]));
        Assert.Equal(sums[0], W.SubtractSums(sums[2], sums[1]));
        W.UnzipPairs(Of(a), Of(b), out W evens, out W odds);
        Same(evens, i => (i % 8 < 4 ? a : b)[(i & ~7) + (i % 4 / 2 * 4) + (i % 2)]);
        Same(odds, i => (i % 8 < 4 ? a : b)[(i & ~7) + (i % 4 / 2 * 4) + (i % 2) + 2]);
        W.ZipPairs(evens, odds, out low, out high);
        Same(low, i => a[i]);
        Same(high, i => b[i]);
        Same(W.All(Splat.Pair(a[0], b[0])), i => (i % 2 == 0 ? a : b)[0]);
        Same(W.NarrowSums(Of(a), Of(small)), i =>
            short.CreateSaturating(MemoryMarshal.Cast<short, int>(i % 2 == 0 ? a : small)[i / 2] >> Fixed.SumShift));

        Same(W.LoadEights(ref a[3], 40), i => a[3 + (i / 8 * 40) + (i % 8)]);
        W.StoreEights(Of(b), ref a[3], 40);
        Same(Of(b), i => a[3 + (i / 8 * 40) + (i % 8)]);
        byte[] bytes = new byte[W.Count + 1];
        short[] levels = Any(-100, 400);
        W.StoreBytes(Of(levels), bytes, 1);
        Same(W.LoadBytes(bytes, 1), i => Math.Clamp((int)levels[i], 0, 255));
    }
}
