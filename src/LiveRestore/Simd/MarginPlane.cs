using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace LiveRestore.Simd;

/// <summary>Numbers with room on every side, so that a window may hang over the edge without a test.</summary>
internal sealed class MarginPlane<T> where T : unmanaged
{
    public const int Margin = 32;

    // Lets the last row be read on into the next, as any other can.
    private const int Slack = 512;

    private readonly ArraySegment<T> _samples;
    private readonly int _origin;

    public MarginPlane(int width, int height, int marginRows = Margin)
    {
        // An odd number of cache lines a row keeps a column from crowding into a few cache sets.
        int line = Aligned.Bytes / Unsafe.SizeOf<T>();
        (Width, Height, Stride) = (width, height, (Aligned.DivideUp(width + (2 * Margin), line) | 1) * line);
        _origin = (marginRows * Stride) + Margin;
        _samples = Aligned.Allocate<T>(checked((Stride * (height + (2 * marginRows))) + Slack));
    }

    public int Width { get; }

    public int Height { get; }

    public int Stride { get; }

    public Span<T> Samples
    {
        [MethodImpl(Kernel.Inline)]
        get => Kernel.SpanOf(_samples);
    }

    public ref T this[int x, int y]
    {
        [MethodImpl(Kernel.Inline)]
        get => ref _samples.Array![_samples.Offset + IndexOf(x, y)];
    }

    [MethodImpl(Kernel.Inline)]
    public int IndexOf(int x, int y) => _origin + (y * Stride) + x;

    /// <summary>One row from column zero, with its right margin.</summary>
    [MethodImpl(Kernel.Inline)]
    public Span<T> Row(int y) => Samples.Slice(IndexOf(0, y), Stride - Margin);

    /// <summary>Fills the margin to a depth with the plane's mirror image.</summary>
    public void Mirror(int depth)
    {
        MirrorSides(0, Height, depth);
        MirrorEnds(depth);
    }

    /// <summary>Mirrors the left and right of some rows, best while they are still in the cache.</summary>
    public void MirrorSides(int top, int bottom, int depth)
    {
        MirrorLeft(top, bottom, depth);
        MirrorRight(top, bottom, depth);
    }

    public void MirrorLeft(int top, int bottom, int depth) => MirrorAbout(0, -1, top, bottom, depth);

    public void MirrorRight(int top, int bottom, int depth) => MirrorAbout(Width, 1, top, bottom, depth);

    /// <summary>Mirrors the top and bottom, once the sides are done.</summary>
    [MethodImpl(Kernel.Hot)]
    public void MirrorEnds(int depth)
    {
        Span<T> samples = Samples;
        for (int i = 0, length = Width + (2 * depth); i < depth; i++)
        {
            samples.Slice(IndexOf(-depth, i), length).CopyTo(samples[IndexOf(-depth, -1 - i)..]);
            samples.Slice(IndexOf(-depth, Height - 1 - i), length).CopyTo(samples[IndexOf(-depth, Height + i)..]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void MirrorAbout(int edge, int outwards, int top, int bottom, int depth)
    {
        Span<T> samples = Samples;
        if (depth == 1)
        {
            for (int at = IndexOf(outwards < 0 ? edge : edge - 1, top), end = at + ((bottom - top) * Stride); at < end; at += Stride)
                samples[at + outwards] = samples[at];
            return;
        }

        for (int at = IndexOf(edge, top), end = IndexOf(edge, bottom); at < end; at += Stride)
        {
            if (typeof(T) == typeof(short) && depth % 8 == 0 && depth <= Width)
            {
                Span<short> words = MemoryMarshal.Cast<T, short>(samples);
                for (int i = 4; i < depth; i += 8)
                {
                    var inside = Kernel.Read<short, Vector128<short>>(words, at - (outwards * i) - 4);
                    Kernel.Write(words, at + (outwards * i) - 4, Vector128.Shuffle(inside, Vector128.Create(7, 6, 5, 4, 3, 2, 1, 0)));
                }
            }
            else
            {
                // A row narrower than the depth repeats its far end.
                for (int i = 0, outer = outwards < 0 ? at - 1 : at; i < depth; i++)
                    samples[outer + (outwards * i)] = samples[outer - (outwards * Math.Min(i + 1, Width))];
            }
        }
    }
}
