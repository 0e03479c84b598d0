using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Networks;

/// <summary>
/// One thread's scratch for running a network down a tile. Rows flow through all the layers one by one, and each layer keeps only the
/// few that the next still needs, so the whole network works within the cache.
/// </summary>
internal sealed class NetworkTile<W> where W : struct, IWords<W>
{
    /// <summary>Tiles start at multiples of this many samples, so that no vector is stored into two of them.</summary>
    public const int Alignment = 32;

    // Within the second-level cache of most processors.
    private const int CacheBytes = 400 * 1024;

    private const int GateWords = NetworkLayout.GateLimit * ConvolutionLayer.ActivationOne;

    private readonly ConvolutionalNetwork _network;
    private readonly NetworkLayout _layout;
    private readonly int _stride;

    // The rows that enter each layer, and last those that leave the network.
    private readonly RowRing[] _rings;

    // For each layer, and each place in its ring at which its kernel may start.
    private readonly int[][][] _taps;

    public NetworkTile(ConvolutionalNetwork network, NetworkLayout layout)
    {
        LayerShape[] shapes = [.. network.Layers.Select(layer => layer.Shape)];
        if (shapes[0].Inputs != 2 * layout.Features || shapes[^1].Outputs != 2 * layout.OutputPlanes)
            throw new ArgumentException("The network was trained for other planes.", nameof(network));
        (_network, _layout) = (network, layout);

        // The inputs stay until their own row's results are known, to be gated into them.
        (int Rows, int Planes)[] sizes =
        [
            (Math.Max(shapes[0].Rows, network.HaloRows + 1), layout.InputPlanes),
            .. shapes[1..].Select(shape => (shape.Rows, shape.Inputs / 2)),
            (1, layout.OutputPlanes),
        ];
        int fitting = CacheBytes / sizeof(short) / sizes.Sum(size => size.Rows * size.Planes);
        MostWidth = Math.Clamp(fitting / Alignment, 4, 24) * Alignment;

        // An odd number of cache lines keeps the planes from crowding into a few cache sets.
        _stride = Aligned.RoundUp(MostWidth + (4 * network.HaloColumns), 2 * Alignment) + Alignment;
        _rings = [.. sizes.Select(size => new RowRing(size.Rows, size.Planes * _stride))];
        _taps = [.. network.Layers.Zip(_rings, (layer, ring) =>
            Enumerable.Range(0, ring.Rows).Select(first => layer.TapOffsets(row => ring.Start(first + row), _stride)).ToArray())];
    }

    /// <summary>The widest tile, in samples.</summary>
    public int MostWidth { get; }

    /// <summary>Gives the results for some columns of samples, in some rows of sites.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Run(INetworkRows rows, int left, int width, int top, int bottom)
    {
        (int haloRows, int haloSamples) = (_network.HaloRows, 2 * _network.HaloColumns);
        for (int read = 0; read < bottom - top + (2 * haloRows); read++)
        {
            rows.Read(top - haloRows + read, left - haloSamples, width + (2 * haloSamples), _rings[0].Row(read), _stride);
            if (!Advance(read, width + (2 * haloSamples)))
                continue;
            Span<short> inputs = _rings[0].Row(read - haloRows)[haloSamples..];
            for (int result = 0; result < _layout.Results; result++)
            {
                Span<short> destination = rows.Destination.Row(rows.DestinationRow(top + read - (2 * haloRows), result))[left..];
                Correct(result, inputs, destination, width);
            }
        }
    }

    // Takes a new row through every layer that has rows enough, and tells whether it reached the end.
    [MethodImpl(Kernel.Hot)]
    private bool Advance(int row, int width)
    {
        for (int i = 0; i < _taps.Length; i++)
        {
            ConvolutionLayer layer = _network.Layers[i];
            row -= layer.Shape.Rows - 1;
            width -= 2 * (layer.Shape.Columns - 1);
            if (row < 0)
                return false;
            short least = i < _taps.Length - 1 ? (short)0 : short.MinValue;
            layer.Convolve<W>(_rings[i].Words, _taps[i][row % _rings[i].Rows], _rings[i + 1].Row(row), _stride, width, least);
        }

        return true;
    }

    [MethodImpl(Kernel.Hot)]
    private void Correct(int result, Words<W> inputs, Words<W> destination, nint width)
    {
        nint stride = _stride;
        Words<W> outputs = _rings[^1].Words[(_layout.ResidualPlane(result) * _stride)..];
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
    }
}
