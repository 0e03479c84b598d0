using System.Runtime.CompilerServices;

namespace LiveRestore.Simd;

/// <summary>
/// A word in a table, held twice: x86 fills a vector from 32 bits of memory with a load alone, and from 16 with a shuffle too.
/// Pass it by reference, or the JIT takes it through a general register.
/// </summary>
internal readonly struct Splat(int word)
{
    public readonly int Bits = (Math.Clamp(word, short.MinValue, short.MaxValue) & 0xFFFF) * 0x10001;

    /// <summary>One word for the even lanes and another for the odd ones.</summary>
    public static Splat Pair(short even, short odd) => Sum((ushort)even | (odd << 16));

    /// <summary>A 32-bit number, for the sums of <see cref="IWords{W}.AddProducts"/>.</summary>
    public static Splat Sum(int value) => Unsafe.BitCast<int, Splat>(value);

    public static Splat Of(float value) => new((int)MathF.Round(value));

    public static Splat Fraction(float value) => Of(value * 32768);
}
