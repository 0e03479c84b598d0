using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LiveRestore.Frames;

/// <summary>One component of a frame. It is valid as long as the frame that it came from.</summary>
public readonly struct Plane
{
    private readonly byte[] _storage;
    private readonly int _offset;

    internal Plane(byte[] storage, int offset, int stride, int width, int height, int bitDepth)
    {
        (_storage, _offset) = (storage, offset);
        (Stride, Width, Height, BitDepth) = (stride, width, height, bitDepth);
    }

    /// <summary>Samples in a row.</summary>
    public int Width { get; }

    /// <summary>Rows.</summary>
    public int Height { get; }

    /// <summary>Samples are <see cref="byte"/> at 8 bits and <see cref="ushort"/> above.</summary>
    public int BitDepth { get; }

    /// <summary>Bytes from one row to the next: a whole number of the widest vectors.</summary>
    public int Stride { get; }

    /// <summary>One up to 8 bits, else two.</summary>
    public int BytesPerSample => BitDepth > 8 ? 2 : 1;

    internal int MaxValue => (1 << BitDepth) - 1;

    /// <summary>Sample values in one 8-bit level, the unit of every stage parameter.</summary>
    internal float LevelSize => MaxValue / 255f;

    /// <summary>Every row with its padding, for native code to read or fill. The memory is pinned.</summary>
    public Memory<byte> Memory => MemoryMarshal.CreateFromPinnedArray(_storage, _offset, Stride * Height);

    /// <summary>One sample, at any depth. Loops are faster over <see cref="Row{T}"/>.</summary>
    public int this[int x, int y]
    {
        get => BitDepth > 8 ? Row<ushort>(y)[x] : Row<byte>(y)[x];
        set
        {
            if (BitDepth > 8)
                Row<ushort>(y)[x] = (ushort)value;
            else
                Row<byte>(y)[x] = (byte)value;
        }
    }

    /// <summary>One row: as <see cref="ushort"/> its deep samples, as <see cref="byte"/> its 8-bit samples or raw bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Row<T>(int y) where T : unmanaged => MemoryMarshal.Cast<byte, T>(PaddedRow<byte>(y)[..(Width * BytesPerSample)]);

    /// <summary>Copies every sample to a plane of the same size and depth.</summary>
    public void CopyTo(Plane destination)
    {
        if ((Width, Height, BitDepth) != (destination.Width, destination.Height, destination.BitDepth))
            throw new ArgumentException("The planes differ in size or depth.", nameof(destination));
        Memory.CopyTo(destination.Memory);
    }

    /// <summary>One row and the padding after it, which holds anything and may be overwritten: a kernel needs no tail loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<T> PaddedRow<T>(int y) where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Height, nameof(y));
        return MemoryMarshal.Cast<byte, T>(_storage.AsSpan(_offset + (y * Stride), Stride));
    }
}
