using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>A real number for each frequency, the same at its mirror image: a power, or the gain of a filter that shifts nothing.</summary>
internal sealed class RealSpectrum(SpectrumLayout layout)
{
    private readonly FloatPlane _blocks = new(layout.Height * layout.Lanes, layout.Blocks);

    public SpectrumLayout Layout => layout;

    /// <summary>Any frequency, negative ones too. Loops are faster over <see cref="Block"/>.</summary>
    public ref float this[int down, int across]
    {
        get
        {
            (int block, int row, int lane, _) = layout.Locate(down, across);
            return ref _blocks.Row(block)[(row * layout.Lanes) + lane];
        }
    }

    /// <summary>A vector for each row.</summary>
    [MethodImpl(Kernel.Inline)]
    public Span<float> Block(int block) => _blocks.Row(block)[..(layout.Height * layout.Lanes)];
}
