using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>
/// The coefficients of one vector of blocks at each step of their filtering. One piece of memory holds a table of each thing, so
/// that one index serves them all. A row of zeros lies between tables, so that every coefficient has four neighbours.
/// </summary>
internal sealed class BlockTables(int lanes)
{
    /// <summary>Where each table starts, in vectors. The pilot's coefficients become their magnitudes.</summary>
    public const int Input = 0, Magnitudes = Table, Pilot = 2 * Table, Guide = 3 * Table, Correction = 4 * Table;

    /// <summary>The network's inputs, its scratch and its outputs.</summary>
    public const int Features = 5 * Table, Scratch = Features + Network.Widest, Curves = Scratch + Network.Widest;

    private const int Table = (BlockDct.Side + 1) * FixedDct.Pitch;

    private readonly ArraySegment<short> _words = Aligned.Allocate<short>((Curves + Network.Widest) * lanes);

    public int Lanes { get; } = lanes;

    /// <summary>The words from one vector onwards.</summary>
    public Span<short> this[int vector]
    {
        [MethodImpl(Kernel.Inline)]
        get => Kernel.SpanOf(_words)[(vector * Lanes)..];
    }
}
