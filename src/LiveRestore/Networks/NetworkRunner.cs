using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Weights;

namespace LiveRestore.Networks;

/// <summary>Runs networks over pictures, a tile for each thread at a time. All sums are exact, so the tiling changes no result.</summary>
internal sealed class NetworkRunner<W>(WeightTable weights, WorkerPool workers) : INetworkRunner where W : struct, IWords<W>
{
    // Each tile computes its halo again, so tiles are as tall as sharing them among the threads allows.
    private const int FewestRows = 16, MostRows = 160, TilesPerThread = 3;

    private readonly Dictionary<string, NetworkTile<W>[]> _tiles = [];

    public void Run(string network, INetworkRows rows)
    {
        if (!_tiles.TryGetValue(network, out NetworkTile<W>[]? tiles))
        {
            var layers = ConvolutionalNetwork.Read(weights, network);
            _tiles[network] = tiles = workers.PerWorker(() => new NetworkTile<W>(layers, rows.Layout));
        }

        int width = Aligned.RoundUp(rows.Destination.Width, 2), tileWidth = tiles[0].MostWidth, across = Aligned.DivideUp(width, tileWidth);
        int wanted = workers.ThreadCount == 1 ? 1 : Aligned.DivideUp(TilesPerThread * workers.ThreadCount, across);
        int tileHeight = Aligned.DivideUp(rows.Height, Math.Max(wanted, Aligned.DivideUp(rows.Height, MostRows)));
        tileHeight = Math.Max(FewestRows, Aligned.RoundUp(tileHeight, 2));
        int down = Aligned.DivideUp(rows.Height, tileHeight);
        workers.For(across * down, (tile, worker) =>
        {
            // The narrow tiles at the right come last, so the threads end together.
            (int left, int top) = (tile / down * tileWidth, tile % down * tileHeight);
            tiles[worker].Run(rows, left, Math.Min(tileWidth, width - left), top, Math.Min(top + tileHeight, rows.Height));
        });
    }
}
