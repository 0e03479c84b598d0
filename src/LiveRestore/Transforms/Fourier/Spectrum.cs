using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>A complex number for each frequency: the transform of a real picture, or a transfer function.</summary>
internal sealed class Spectrum(SpectrumLayout layout)
{
    // The row passes move two tiles of rows at a time, so a block has room for whole pairs of tiles.
    private readonly FloatPlane _blocks = new(Aligned.RoundUp(layout.Height, 2 * layout.Lanes) * 2 * layout.Lanes, layout.Blocks);

    public SpectrumLayout Layout => layout;

    /// <summary>Any frequency, negative ones too. Loops are faster over <see cref="Block"/>.</summary>
    public Complex this[int down, int across]
    {
        get
        {
            (int block, int row, int lane, bool mirrored) = layout.Locate(down, across);
            ReadOnlySpan<float> parts = _blocks.Row(block)[((2 * row * layout.Lanes) + lane)..];
            return new Complex(parts[0], mirrored ? -parts[layout.Lanes] : parts[layout.Lanes]);
        }

        set
        {
            (int block, int row, int lane, bool mirrored) = layout.Locate(down, across);
            Span<float> parts = _blocks.Row(block)[((2 * row * layout.Lanes) + lane)..];
            (parts[0], parts[layout.Lanes]) = ((float)value.Real, (float)(mirrored ? -value.Imaginary : value.Imaginary));
        }
    }

    /// <summary>A <see cref="ComplexLanes{V}"/> for each row.</summary>
    [MethodImpl(Kernel.Inline)]
    public Span<float> Block(int block) => _blocks.Row(block)[..(layout.Height * 2 * layout.Lanes)];

    [MethodImpl(Kernel.Inline)]
    public Span<float> PaddedBlock(int block) => _blocks.Row(block);
}
