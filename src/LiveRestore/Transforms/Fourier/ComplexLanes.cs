using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>One complex number in each lane. In memory, a vector of real parts and then one of imaginary parts.</summary>
[method: MethodImpl(Kernel.Inline)]
internal readonly struct ComplexLanes<V>(V re, V im) where V : struct, ILanes<V>
{
    public readonly V Re = re;
    public readonly V Im = im;

    /// <summary>The floats that it takes in memory.</summary>
    public static int Size
    {
        [MethodImpl(Kernel.Inline)]
        get => 2 * V.Count;
    }

    [MethodImpl(Kernel.Inline)]
    public static ComplexLanes<V> operator +(ComplexLanes<V> a, ComplexLanes<V> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Kernel.Inline)]
    public static ComplexLanes<V> operator -(ComplexLanes<V> a, ComplexLanes<V> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Kernel.Inline)]
    public static ComplexLanes<V> operator *(ComplexLanes<V> a, V b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Kernel.Inline)]
    public static ComplexLanes<V> operator *(ComplexLanes<V> a, ComplexLanes<V> b) =>
        new((a.Re * b.Re) - (a.Im * b.Im), V.MultiplyAdd(a.Re, b.Im, a.Im * b.Re));

    [MethodImpl(Kernel.Inline)]
    public static ComplexLanes<V> Load(ReadOnlySpan<float> source, nint index) =>
        new(V.Load(source, index), V.Load(source, index + V.Count));

    /// <summary>The same number in every lane, from a real part and the imaginary part after it.</summary>
    [MethodImpl(Kernel.Inline)]
    public static ComplexLanes<V> All(ReadOnlySpan<float> source, nint index) =>
        new(V.All(Kernel.Read<float, float>(source, index)), V.All(Kernel.Read<float, float>(source, index + 1)));

    [MethodImpl(Kernel.Inline)]
    public void Store(Span<float> destination, nint index)
    {
        Re.Store(destination, index);
        Im.Store(destination, index + V.Count);
    }

    /// <summary>The real and imaginary parts exchanged. Doing so before and after a transform inverts it.</summary>
    [MethodImpl(Kernel.Inline)]
    public ComplexLanes<V> Swapped() => new(Im, Re);

    /// <summary>The squared magnitude.</summary>
    [MethodImpl(Kernel.Inline)]
    public V Power() => V.MultiplyAdd(Re, Re, Im * Im);

    [MethodImpl(Kernel.Inline)]
    public ComplexLanes<V> TimesConjugate(ComplexLanes<V> b) => new(V.MultiplyAdd(Re, b.Re, Im * b.Im), (Im * b.Re) - (Re * b.Im));

    /// <summary>This + i·b.</summary>
    [MethodImpl(Kernel.Inline)]
    public ComplexLanes<V> PlusI(ComplexLanes<V> b) => new(Re - b.Im, Im + b.Re);

    /// <summary>This − i·b.</summary>
    [MethodImpl(Kernel.Inline)]
    public ComplexLanes<V> MinusI(ComplexLanes<V> b) => new(Re + b.Im, Im - b.Re);
}
