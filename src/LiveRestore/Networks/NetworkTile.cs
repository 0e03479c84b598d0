using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Networks;

/// <summary>
/// One thread's scratch for running a network down a tile. Rows flow through all the layers two by two, and each layer keeps only the
/// few that the next still needs, so the whole network works within the cache.
/// </summary>
internal sealed class NetworkTile<W> where W : struct, IWords<W>
{
    /// <summary>Tiles start at multiples of this many samples, so that no vector is stored into two of them.</summary>
    public const int Alignment = 32;

    // Within the second-level cache of most processors.
    private const int CacheBytes = 450 * 1024;

    private const int GateWords = NetworkLayout.GateLimit * ConvolutionLayer.ActivationOne;

    private readonly ConvolutionalNetwork _network;
    private readonly NetworkLayout _layout;
    private readonly int _stride;

    // The rows that enter each layer, and last those that leave the network.
    private readonly RowRing[] _rings;

    // For each layer, and each place in its ring at which its kernel may start.
    private readonly int[][][] _offsets;
    private readonly ArraySegment<short> _scratch;

    public NetworkTile(ConvolutionalNetwork network, NetworkLayout layout)
    {
        LayerShape[] shapes = [.. network.Layers.Select(layer => layer.Shape)];
        if (shapes[0].Inputs != 2 * layout.Features || shapes[^1].Outputs != 2 * layout.OutputPlanes)
            throw new ArgumentException("The network was trained for other planes.", nameof(network));
        (_network, _layout) = (network, layout);

        // The inputs stay until their own row's results are known, to be gated into them.
        (int Rows, int Planes)[] sizes =
        [
            (Aligned.RoundUp(Math.Max(shapes[0].Rows + 1, network.HaloRows + 2), 2), layout.InputPlanes),
            .. shapes[1..].Select(shape => (shape.Rows + 1, shape.Inputs / 2)),
            (2, layout.OutputPlanes),
        ];
        int fitting = CacheBytes / sizeof(short) / sizes.Sum(size => size.Rows * size.Planes);

        // With its halo, the widest tile is whole pieces. An odd number of cache lines keeps the planes from crowding into a few sets.
        int withHalo = Math.Clamp(fitting / ConvolutionLayer.WidestPiece, 2, 6) * ConvolutionLayer.WidestPiece;
        (MostWidth, _stride) = (withHalo - Aligned.RoundUp(4 * network.HaloColumns, Alignment), withHalo + Alignment);
        _rings = [.. sizes.Select(size => new RowRing(size.Rows, size.Planes * _stride))];
        _offsets = [.. network.Layers.Zip(_rings, (layer, ring) =>
            Enumerable.Range(0, ring.Rows).Select(first => layer.Offsets(row => ring.Start(first + row), _stride)).ToArray())];
        _scratch = Aligned.Allocate<short>(network.Layers.Max(layer => layer.ScratchWords));
    }

    /// <summary>The widest tile, in samples.</summary>
    public int MostWidth { get; }

    /// <summary>Gives the results for some columns of samples, in some rows of sites.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Run(INetworkRows rows, int left, int width, int top, int bottom)
    {
        (int haloRows, int haloSamples) = (_network.HaloRows, 2 * _network.HaloColumns);
        for (int read = 0; read < bottom - top + (2 * haloRows); read += 2)
        {
            for (int row = read; row < read + 2; row++)
                rows.Read(top - haloRows + row, left - haloSamples, width + (2 * haloSamples), _rings[0].Row(row), _stride);
            if (!Advance(read, width + (2 * haloSamples)))
                continue;
            for (int row = read - (2 * haloRows); row < Math.Min(read - (2 * haloRows) + 2, bottom - top); row++)
            {
                Span<short> inputs = _rings[0].Row(row + haloRows)[haloSamples..];
                for (int result = 0; result < _layout.Results; result++)
                {
                    Span<short> destination = rows.Destination.Row(rows.DestinationRow(top + row, result))[left..];
                    Correct(result, inputs, _rings[^1].Row(row), destination, width);
                }
            }
        }
    }

    // Takes two new rows through every layer that has rows enough, and tells whether they reached the end.
    [MethodImpl(Kernel.Hot)]
    private bool Advance(int row, int width)
    {
        for (int i = 0; i < _offsets.Length; i++)
        {
            ConvolutionLayer layer = _network.Layers[i];
            row -= layer.Shape.Rows - 1;
            width -= 2 * (layer.Shape.Columns - 1);
            if (row < 0)
                return false;
            short least = i < _offsets.Length - 1 ? (short)0 : short.MinValue;
            int[] offsets = _offsets[i][row % _rings[i].Rows];
            layer.Convolve<W>(_rings[i].Words, offsets, _rings[i + 1].TwoRows(row), _stride, width, least, _scratch);
        }

        return true;
    }

    [MethodImpl(Kernel.Hot)]
    private void Correct(int result, Words<W> inputs, Words<W> outputs, Words<W> destination, nint width)
    {
        nint stride = _stride;
        outputs = outputs.From(_layout.ResidualPlane(result) * stride);
        Words<W> guess = inputs.From(_layout.GuessPlane(result) * stride);
        int[] candidates = _layout.Candidates[result];
        W lowestGate = W.All((short)(1 - GateWords)), highestGate = W.All((short)(GateWords - 1));
        for (nint x = 0; x < width; x += W.Count)
        {
            // Shifted up by three bits, a gate is a fraction of half its value.
            W half = W.Zero;
            nint gate = x;
            foreach (int candidate in candidates)
            {
                gate += stride;
                half = W.AddSaturate(half, inputs[(candidate * stride) + x] * (W.Clamp(outputs[gate], lowestGate, highestGate) << 3));
            }

            W correction = W.AddSaturate(W.AddSaturate(half, half), outputs[x]);
            destination[x] = W.Clamp(W.AddSaturate(guess[x], correction), guess[stride + x], guess[(2 * stride) + x]);
        }
    }

    private sealed class RowRing(int rows, int rowWords)
    {
        private readonly ArraySegment<short> _words = Aligned.Allocate<short>(rows * rowWords);

        public int Rows => rows;

        public Span<short> Words => Kernel.SpanOf(_words);

        public int Start(int row) => row % rows * rowWords;

        public Span<short> Row(int row) => Words.Slice(Start(row), rowWords);

        /// <summary>From an even row.</summary>
        public Span<short> TwoRows(int row) => Words.Slice(Start(row), 2 * rowWords);
    }
}
