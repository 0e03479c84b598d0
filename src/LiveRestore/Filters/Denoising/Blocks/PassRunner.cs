using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>Shares the tiles of some passes among the threads.</summary>
internal sealed class PassRunner<W> where W : struct, IWords<W>
{
    private readonly WorkerPool _workers;
    private readonly IDenoiseObserver? _observer;
    private readonly TileFilter<W>[] _filters;
    private readonly ByLayer<LayerTile[]> _sharedTiles, _ownTiles;
    private readonly ByLayer<Dictionary<BlockPlan, Pass>> _known = new(_ => []);
    private readonly List<Pass> _passes = [];
    private readonly List<(Pass Pass, LayerTile Tile)> _work = [];
    private readonly WorkerPool.Work _runOne;

    public PassRunner(WorkerPool workers, IDenoiseObserver? observer)
    {
        (_workers, _observer, _filters) = (workers, observer, workers.PerWorker(() => new TileFilter<W>()));
        _sharedTiles = new(layer => LayerTile.Cover(layer, TileFilter<W>.Width, workers.ThreadCount));
        _ownTiles = new(layer => LayerTile.Cover(layer, TileFilter<W>.Width, threads: 1));
        _runOne = (item, worker) => _filters[worker].Run(_work[item].Pass, _work[item].Tile);
    }

    /// <summary>
    /// Adds a pass to the next run, for the caller to prepare. Add the largest layer first, so that the threads end together.
    /// </summary>
    public Pass Add(Layer layer, BlockPlan plan)
    {
        if (!_known[layer].TryGetValue(plan, out Pass? pass))
            _known[layer][plan] = pass = new Pass(layer, plan) { Observer = _observer };
        _passes.Add(pass);
        foreach (LayerTile tile in (_workers.IsSharing ? _sharedTiles : _ownTiles)[layer])
            _work.Add((pass, tile));
        return pass;
    }

    /// <summary>Runs the passes that were added. None of them may read what another writes.</summary>
    public void Run()
    {
        _workers.For(_work.Count, _runOne);
        _passes.ForEach(pass => pass.Finish());
        _passes.Clear();
        _work.Clear();
    }
}
