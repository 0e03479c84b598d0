using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>
/// One thread's scratch for filtering a tile: it moves down eight rows at a time, and overlaps several grids of blocks.
/// Only corrections are transformed back, so what needs none comes out exactly as it went in.
/// </summary>
internal sealed class TileFilter<W> where W : struct, IWords<W>
{
    public const int Width = (Blocks - 2) * Side;

    private const int Side = BlockDct.Side, Blocks = BlockRing<W>.Blocks, MostGrids = 32;

    private readonly BlockRing<W> _noisy = new(), _mean = new(), _guide = new();
    private readonly BlockRing<W> _meanSums = new(), _cleanSums = new(), _weightSums = new();
    private readonly BlockFilter<W> _blocks = new();
    private readonly CellSums<W> _variance = new();
    private readonly ArraySegment<short> _cleanLine = Aligned.Allocate<short>(Side * Blocks);
    private readonly ArraySegment<short> _meanLine = Aligned.Allocate<short>(Side * Blocks);
    private readonly ArraySegment<short> _windows = Aligned.Allocate<short>(MostGrids * BlockDct.Size * W.Count);
    private readonly ArraySegment<short> _weighted = Aligned.Allocate<short>(BlockDct.Size * W.Count);
    private BlockPlan? _planOfWindows;

    [MethodImpl(Kernel.Hot)]
    public void Run(LayerTile tile)
    {
        (LayerPass pass, int left, int top, int width, int bottom) = tile;
        int blocks = Aligned.DivideUp(width, Side) + 1;
        (int X, int Y)[] grids = pass.Plan.Grids;
        SpreadWindows(pass.Plan);
        Advance(pass, left - Side, top - Side, blocks);
        for (int y = top - Side; y < bottom; y += Side)
        {
            Advance(pass, left - Side, y + Side, blocks);
            for (int block = 0; block < blocks; block += W.Count)
            {
                for (int grid = 0; grid < grids.Length; grid++)
                {
                    if (y + grids[grid].Y + Side > top)
                        FilterBlocks(pass, left - Side, (block * Side) + grids[grid].X, y + grids[grid].Y, grid);
                }
            }

            if (y >= top)
                Emit(pass, left, y, width, blocks);
        }
    }

    private static void MirrorSides(MarginPlane<short> plane, int left, int width, int top, int bottom)
    {
        if (left == 0)
            plane.MirrorLeft(top, bottom, Layer.HistoryReach);
        if (left + width == plane.Width)
            plane.MirrorRight(top, bottom, Layer.HistoryReach);
    }

    [MethodImpl(Kernel.Hot)]
    private void SpreadWindows(BlockPlan plan)
    {
        if (plan == _planOfWindows)
            return;
        _planOfWindows = plan;
        Words<W> windows = _windows;
        for (int i = 0; i < plan.Windows.Length; i++)
            windows.Vector(i) = W.All(plan.Windows[i]);
    }

    [MethodImpl(Kernel.Hot)]
    private void Advance(LayerPass pass, int left, int y, int blocks)
    {
        _noisy.Load(pass.Layer.Noisy, left, y, blocks);
        if (pass.Past is not null)
            _mean.Load(pass.Past, left, y, blocks);
        if (pass.Plan.Guide == Guide.Draft)
            _guide.Load(pass.Guide!, left, y, blocks);
        else if (pass.Plan.Guide == Guide.Coarser)
            _guide.LoadHalved(pass.Guide!, left, y, blocks);
        if (pass.KeepsMean)
            _meanSums.Clear(y, blocks);
        _cleanSums.Clear(y, blocks);
        if (pass.Plan.Overlaps)
            _weightSums.Clear(y, blocks);
        _variance.Clear(y);
    }

    [MethodImpl(Kernel.Hot)]
    private void FilterBlocks(LayerPass pass, int origin, int x, int y, int grid)
    {
        _noisy.Transform(x, y, _blocks.Noisy);
        if (pass.Past is not null)
            _mean.Transform(x, y, _blocks.Mean);
        if (pass.Plan.Guide == Guide.Draft)
            _guide.Transform(x, y, _blocks.Guide);
        else if (pass.Plan.Guide == Guide.Coarser)
            _guide.TransformHalved(x, y, _blocks.Guide);

        _blocks.Filter(pass, origin + x, y);
        AddBlocks(pass, x, y, Kernel.SpanOf(_windows)[(grid * BlockDct.Size * W.Count)..]);
    }

    [MethodImpl(Kernel.Hot)]
    private void AddBlocks(LayerPass pass, int x, int y, Words<W> window)
    {
        if (pass.Plan.Overlaps)
            _weightSums.AddWeights(x, y, window, _blocks.Weights, _weighted);
        _cleanSums.AddInverse(x, y, _blocks.Noisy, pass.Plan.Overlaps ? _weighted : window);
        if (pass.KeepsMean)
            _meanSums.AddInverse(x, y, _blocks.Mean, window);
        _variance.Add(x, y, _blocks.Variance);
    }

    [MethodImpl(Kernel.Hot)]
    private void Emit(LayerPass pass, int left, int top, int width, int blocks)
    {
        Layer layer = pass.Layer;
        int bottom = Math.Min(top + Side, layer.Height);
        if (pass.Plan.Overlaps)
            _cleanSums.Divide(top, _weightSums, blocks);
        for (int y = top; y < bottom; y++)
        {
            _cleanSums.Unload(y, blocks, _cleanLine);
            if (pass.KeepsMean)
                _meanSums.Unload(y, blocks, _meanLine);
            Correct(pass, layer.Noisy.IndexOf(left, y), width);
        }

        MirrorSides(pass.Result, left, width, top, bottom);
        if (!pass.IsFinal)
            return;
        MirrorSides(layer.Mean, left, width, top, bottom);
        _variance.CopyTo(layer.Variance, left, top, blocks);
    }

    [MethodImpl(Kernel.Hot)]
    private void Correct(LayerPass pass, nint start, int width)
    {
        Words<W> noisy = pass.Layer.Noisy.Samples, result = pass.Result.Samples, history = pass.Layer.Mean.Samples;
        Words<W> toClean = _cleanLine, toMean = _meanLine;
        W white = W.All(Layer.White), settle = W.All(pass.Plan.Block.Settle);
        (bool isFinal, bool keepsMean) = (pass.IsFinal, pass.KeepsMean);
        for (nint next = 0, last = Math.Max(0, width - W.Count); next < width; next += W.Count)
        {
            // The last vector steps back, so as not to write into the next tile.
            nint x = Math.Min(next, last), at = start + x;
            W clean = W.Clamp(W.AddSaturate(noisy[at], toClean[Side + x]), W.Zero, white);
            result[at] = clean;
            if (keepsMean)
                history[at] = Fixed.Between(W.Clamp(W.AddSaturate(noisy[at], toMean[Side + x]), W.Zero, white), clean, settle);
            else if (isFinal)
                history[at] = Fixed.Between(noisy[at], clean, settle);
        }
    }
}
