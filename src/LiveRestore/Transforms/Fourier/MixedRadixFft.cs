using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>
/// Cooley and Tukey's transform for lengths of the factors 2, 3 and 5. It decimates in frequency going forward and in
/// time going back, so neither direction reorders anything.
/// </summary>
internal sealed class MixedRadixFft<V> : LineFft where V : struct, ILanes<V>
{
    // A piece this small stays in the first-level cache through all of its remaining passes.
    private const int CachedFloats = 4096;

    private readonly Pass[] _passes;

    public MixedRadixFft(int length)
    {
        List<Pass> passes = [];
        int rest = length;
        foreach (int radix in (ReadOnlySpan<int>)[5, 3, 4, 2])
        {
            for (; rest % radix == 0; rest /= radix)
                passes.Add(new Pass(radix, rest / radix));
        }

        _passes = [.. passes];
        Positions = [.. Enumerable.Range(0, length).Select(PositionOf)];
    }

    private interface IDirection
    {
        static abstract ComplexLanes<V> Load(ReadOnlySpan<float> line, nint at);

        static abstract ComplexLanes<V> Load(ReadOnlySpan<float> line, nint at, ReadOnlySpan<float> twiddles, nint twiddle);

        static abstract void Store(ComplexLanes<V> value, Span<float> line, nint at);

        static abstract void Store(ComplexLanes<V> value, Span<float> line, nint at, ReadOnlySpan<float> twiddles, nint twiddle);
    }

    public override int[] Positions { get; }

    public override void Forward(Span<float> line, Span<float> scratch) => Forward(line, 0);

    public override void Inverse(Span<float> line, Span<float> scratch) => Inverse(line, 0);

    [MethodImpl(Kernel.Hot)]
    private static void Run<D>(Pass pass, Span<float> line) where D : struct, IDirection
    {
        nint step = pass.Stride * ComplexLanes<V>.Size;
        if (pass.Radix == 2)
            Radix2<D>(line, step, pass.Twiddles);
        else if (pass.Radix == 3)
            Radix3<D>(line, step, pass.Twiddles);
        else if (pass.Radix == 4)
            Radix4<D>(line, step, pass.Twiddles);
        else
            Radix5<D>(line, step, pass.Twiddles);
    }

    [MethodImpl(Kernel.Hot)]
    private static void Radix2<D>(Span<float> line, nint step, ReadOnlySpan<float> twiddles) where D : struct, IDirection
    {
        for (nint group = 0; group < line.Length; group += 2 * step)
        {
            for (nint at = group, t = 0; at < group + step; at += ComplexLanes<V>.Size, t += 2)
            {
                ComplexLanes<V> a = D.Load(line, at), b = D.Load(line, at + step, twiddles, t);
                D.Store(a + b, line, at);
                D.Store(a - b, line, at + step, twiddles, t);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Radix3<D>(Span<float> line, nint step, ReadOnlySpan<float> twiddles) where D : struct, IDirection
    {
        V cos120 = V.All(-0.5f), sin120 = V.All(0.8660254f);
        for (nint group = 0; group < line.Length; group += 3 * step)
        {
            for (nint at = group, t = 0; at < group + step; at += ComplexLanes<V>.Size, t += 4)
            {
                ComplexLanes<V> a = D.Load(line, at), b = D.Load(line, at + step, twiddles, t);
                ComplexLanes<V> c = D.Load(line, at + (2 * step), twiddles, t + 2);
                ComplexLanes<V> sum = b + c, even = a + (sum * cos120), odd = (b - c) * sin120;
                D.Store(a + sum, line, at);
                D.Store(even.MinusI(odd), line, at + step, twiddles, t);
                D.Store(even.PlusI(odd), line, at + (2 * step), twiddles, t + 2);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Radix4<D>(Span<float> line, nint step, ReadOnlySpan<float> twiddles) where D : struct, IDirection
    {
        for (nint group = 0; group < line.Length; group += 4 * step)
        {
            for (nint at = group, t = 0; at < group + step; at += ComplexLanes<V>.Size, t += 6)
            {
                ComplexLanes<V> a = D.Load(line, at), b = D.Load(line, at + step, twiddles, t);
                ComplexLanes<V> c = D.Load(line, at + (2 * step), twiddles, t + 2), d = D.Load(line, at + (3 * step), twiddles, t + 4);
                ComplexLanes<V> acSum = a + c, acDifference = a - c, bdSum = b + d, bdDifference = b - d;
                D.Store(acSum + bdSum, line, at);
                D.Store(acDifference.MinusI(bdDifference), line, at + step, twiddles, t);
                D.Store(acSum - bdSum, line, at + (2 * step), twiddles, t + 2);
                D.Store(acDifference.PlusI(bdDifference), line, at + (3 * step), twiddles, t + 4);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Radix5<D>(Span<float> line, nint step, ReadOnlySpan<float> twiddles) where D : struct, IDirection
    {
        V cos72 = V.All(0.30901699f), sin72 = V.All(0.95105652f), cos144 = V.All(-0.80901699f), sin144 = V.All(0.58778525f);
        for (nint group = 0; group < line.Length; group += 5 * step)
        {
            for (nint at = group, t = 0; at < group + step; at += ComplexLanes<V>.Size, t += 8)
            {
                ComplexLanes<V> b = D.Load(line, at + step, twiddles, t), e = D.Load(line, at + (4 * step), twiddles, t + 6);
                ComplexLanes<V> c = D.Load(line, at + (2 * step), twiddles, t + 2), d = D.Load(line, at + (3 * step), twiddles, t + 4);
                ComplexLanes<V> a = D.Load(line, at), beSum = b + e, beDifference = b - e, cdSum = c + d, cdDifference = c - d;
                D.Store(a + beSum + cdSum, line, at);
                ComplexLanes<V> even = a + (beSum * cos72) + (cdSum * cos144), odd = (beDifference * sin72) + (cdDifference * sin144);
                D.Store(even.MinusI(odd), line, at + step, twiddles, t);
                D.Store(even.PlusI(odd), line, at + (4 * step), twiddles, t + 6);
                even = a + (beSum * cos144) + (cdSum * cos72);
                odd = (beDifference * sin144) - (cdDifference * sin72);
                D.Store(even.MinusI(odd), line, at + (2 * step), twiddles, t + 2);
                D.Store(even.PlusI(odd), line, at + (3 * step), twiddles, t + 4);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Forward(Span<float> line, int first)
    {
        if (line.Length <= CachedFloats)
        {
            for (int pass = first; pass < _passes.Length; pass++)
                Run<Forwards>(_passes[pass], line);
            return;
        }

        Run<Forwards>(_passes[first], line);
        for (int at = 0, piece = line.Length / _passes[first].Radix; at < line.Length; at += piece)
            Forward(line.Slice(at, piece), first + 1);
    }

    [MethodImpl(Kernel.Hot)]
    private void Inverse(Span<float> line, int first)
    {
        if (line.Length <= CachedFloats)
        {
            for (int pass = _passes.Length - 1; pass >= first; pass--)
                Run<Backwards>(_passes[pass], line);
            return;
        }

        for (int at = 0, piece = line.Length / _passes[first].Radix; at < line.Length; at += piece)
            Inverse(line.Slice(at, piece), first + 1);
        Run<Backwards>(_passes[first], line);
    }

    private int PositionOf(int frequency)
    {
        int position = 0;
        foreach (Pass pass in _passes)
        {
            position += frequency % pass.Radix * pass.Stride;
            frequency /= pass.Radix;
        }

        return position;
    }

    private readonly struct Forwards : IDirection
    {
        [MethodImpl(Kernel.Inline)]
        public static ComplexLanes<V> Load(ReadOnlySpan<float> line, nint at) => ComplexLanes<V>.Load(line, at);

        [MethodImpl(Kernel.Inline)]
        public static ComplexLanes<V> Load(ReadOnlySpan<float> line, nint at, ReadOnlySpan<float> twiddles, nint twiddle) =>
            ComplexLanes<V>.Load(line, at);

        [MethodImpl(Kernel.Inline)]
        public static void Store(ComplexLanes<V> value, Span<float> line, nint at) => value.Store(line, at);

        [MethodImpl(Kernel.Inline)]
        public static void Store(ComplexLanes<V> value, Span<float> line, nint at, ReadOnlySpan<float> twiddles, nint twiddle) =>
            (value * ComplexLanes<V>.All(twiddles, twiddle)).Store(line, at);
    }

    // The same butterflies on swapped parts, with the twiddles before them.
    private readonly struct Backwards : IDirection
    {
        [MethodImpl(Kernel.Inline)]
        public static ComplexLanes<V> Load(ReadOnlySpan<float> line, nint at) => new(V.Load(line, at + V.Count), V.Load(line, at));

        [MethodImpl(Kernel.Inline)]
        public static ComplexLanes<V> Load(ReadOnlySpan<float> line, nint at, ReadOnlySpan<float> twiddles, nint twiddle) =>
            Load(line, at) * ComplexLanes<V>.All(twiddles, twiddle);

        [MethodImpl(Kernel.Inline)]
        public static void Store(ComplexLanes<V> value, Span<float> line, nint at) => value.Swapped().Store(line, at);

        [MethodImpl(Kernel.Inline)]
        public static void Store(ComplexLanes<V> value, Span<float> line, nint at, ReadOnlySpan<float> twiddles, nint twiddle) =>
            value.Swapped().Store(line, at);
    }

    private sealed record Pass(int Radix, int Stride)
    {
        public float[] Twiddles { get; } = [..
            from butterfly in Enumerable.Range(0, Stride)
            from leg in Enumerable.Range(1, Radix - 1)
            let turn = double.SinCosPi(-2.0 * butterfly * leg / (Radix * Stride))
            from part in new[] { turn.CosPi, turn.SinPi }
            select (float)part];
    }
}
