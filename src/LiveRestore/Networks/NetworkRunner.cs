using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Weights;

namespace LiveRestore.Networks;

/// <summary>Runs networks over pictures, a tile for each thread at a time. All sums are exact, so the tiling changes no result.</summary>
internal sealed class NetworkRunner<W>(WeightTable weights, WorkerPool workers) : INetworkRunner where W : struct, IWords<W>
{
    // Each tile computes its halo again, so tiles are as tall as sharing them among the threads allows.
    private const int FewestRows = 16, MostRows = 160, TilesPerThread = 2;

    private readonly Dictionary<string, NetworkTile<W>[]> _tiles = [];

    public void Run(string network, INetworkRows rows)
    {
        if (!_tiles.TryGetValue(network, out NetworkTile<W>[]? tiles))
        {
            var layers = ConvolutionalNetwork.Read(weights, network);
            _tiles[network] = tiles = workers.PerWorker(() => new NetworkTile<W>(layers, rows.Layout));
        }

        int width = Aligned.RoundUp(rows.Destination.Width, 2), across = Aligned.DivideUp(width, tiles[0].MostWidth);
        int tileWidth = Aligned.RoundUp(Aligned.DivideUp(width, across), NetworkTile<W>.Alignment);
        across = Aligned.DivideUp(width, tileWidth);
        int wanted = workers.ThreadCount == 1 ? 1 : Aligned.DivideUp(TilesPerThread * workers.ThreadCount, across);
        int down = Math.Max(wanted, Aligned.DivideUp(rows.Height, MostRows));
        int tileHeight = Math.Max(FewestRows, Aligned.DivideUp(rows.Height, down));
        workers.For(across * Aligned.DivideUp(rows.Height, tileHeight), (tile, worker) =>
        {
            (int left, int top) = (tile % across * tileWidth, tile / across * tileHeight);
            tiles[worker].Run(rows, left, Math.Min(tileWidth, width - left), top, Math.Min(top + tileHeight, rows.Height));
        });
    }
}
