using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LiveRestore.Simd;

/// <summary>Words read and written a vector at a time, from any word onwards, as <see cref="Vectors{V}"/> does floats.</summary>
internal readonly ref struct Words<W> where W : struct, IWords<W>
{
    private readonly ref short _first;
#if DEBUG
    private readonly int _length;
#endif

    [MethodImpl(Kernel.Inline)]
    private Words(Span<short> words)
    {
        _first = ref MemoryMarshal.GetReference(words);
#if DEBUG
        _length = words.Length;
#endif
    }

    public ref W this[nint at]
    {
        [MethodImpl(Kernel.Inline)]
        get
        {
#if DEBUG
            Kernel.CheckBounds(at, W.Count, _length);
#endif
            return ref Unsafe.As<short, W>(ref Unsafe.Add(ref _first, at));
        }
    }

    [MethodImpl(Kernel.Inline)]
    public static implicit operator Words<W>(Span<short> words) => new(words);

    [MethodImpl(Kernel.Inline)]
    public static implicit operator Words<W>(ArraySegment<short> words) => new(Kernel.SpanOf(words));

    /// <summary>The nth whole vector.</summary>
    [MethodImpl(Kernel.Inline)]
    public ref W Vector(nint n) => ref this[n * W.Count];

    /// <summary>The words from one onwards.</summary>
    [MethodImpl(Kernel.Inline)]
    public Words<W> From(nint at) =>
#if DEBUG
        new(MemoryMarshal.CreateSpan(ref _first, _length)[(int)at..]);
#else
        new(MemoryMarshal.CreateSpan(ref Unsafe.Add(ref _first, at), 0));
#endif

    /// <summary>Asks for a word of pinned memory that will soon be needed. It may lie beyond the end.</summary>
    [MethodImpl(Kernel.Inline)]
    public void Prefetch(nint at) => Kernel.Prefetch(ref Unsafe.Add(ref _first, at));

    /// <summary>Where <see cref="IWords{W}.LoadEights"/> or its reverse starts.</summary>
    [MethodImpl(Kernel.Inline)]
    public ref short Eights(nint at, nint step)
    {
#if DEBUG
        Kernel.CheckBounds(at, (((W.Count / 8) - 1) * (int)step) + 8, _length);
#endif
        return ref Unsafe.Add(ref _first, at);
    }
}
