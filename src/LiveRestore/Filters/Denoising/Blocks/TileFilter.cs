using System.Runtime.CompilerServices;
using LiveRestore.Motion;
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

    private const int Side = BlockDct.Side, Blocks = BlockRing<W>.Blocks, MostGrids = 16;

    private readonly BlockRing<W> _input = new(), _pilot = new(), _guide = new(), _sums = new(), _weightSums = new();
    private readonly BlockFilter<W> _blocks = new();
    private readonly CellSums<W>[] _stateSums = [new(), new(), new(), new()];
    private readonly ArraySegment<short> _line = Aligned.Allocate<short>(Side * Blocks);
    private readonly ArraySegment<short> _state = Aligned.Allocate<short>(CellState.Count * W.Count);
    private readonly ArraySegment<short> _windows = Aligned.Allocate<short>(MostGrids * BlockDct.Size * W.Count);
    private readonly ArraySegment<short> _weighted = Aligned.Allocate<short>(BlockDct.Size * W.Count);
    private BlockPlan? _planOfWindows;

    [MethodImpl(Kernel.Hot)]
    public void Run(Pass pass, LayerTile tile)
    {
        (int left, int top, int width, int bottom) = tile;
        int blocks = Aligned.DivideUp(width, Side) + 1;
        (int X, int Y)[] grids = pass.Plan.Grids;
        SpreadWindows(pass.Plan);
        Advance(pass, left - Side, top - Side, blocks);
        for (int y = top - Side; y < bottom; y += Side)
        {
            Advance(pass, left - Side, y + Side, blocks);
            for (int block = 0; block < blocks; block += W.Count)
            {
                Prefetch(pass.Planes, left + (block * Side), y);
                for (int grid = 0; grid < grids.Length; grid++)
                {
                    (int across, int down) = ((grids[grid].X + pass.Shift.X) % Side, (grids[grid].Y + pass.Shift.Y) % Side);
                    if (y + down + Side > top)
                        FilterBlocks(pass, left - Side, (block * Side) + across, y + down, grid);
                }
            }

            if (y >= top)
                Emit(pass, left, y, width, blocks);
        }
    }

    // The rows that will be read and written next are short runs far apart, which the CPU's own prefetcher misses.
    [MethodImpl(Kernel.Hot)]
    private static void Prefetch(in PassPlanes planes, int x, int y)
    {
        int stride = planes.Input.Stride, count = Side * W.Count;
        if (y + (3 * Side) > planes.Input.Height)
            return;
        for (int row = 0, at = planes.Input.IndexOf(x - Side, y); row < Side; row++, at += stride)
        {
            Kernel.Prefetch(ref planes.Output.Samples[at], count);
            Kernel.Prefetch(ref planes.Input.Samples[at + (2 * Side * stride)], count);
            if (planes.Prediction is { } prediction)
                Kernel.Prefetch(ref prediction.Samples[at + (2 * Side * stride)], count);
        }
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
    private void Advance(Pass pass, int left, int y, int blocks)
    {
        PassPlanes planes = pass.Planes;
        if (planes.Prediction is null)
            _input.Load(planes.Input, left, y, blocks);
        else
            _input.LoadDifference(planes.Input, planes.Prediction, left, y, blocks);
        if (planes.Pilot is not null)
            _pilot.Load(planes.Pilot, left, y, blocks);
        if (planes.Guide is not null)
            _guide.LoadHalved(planes.Guide, left, y, blocks);
        if (pass.Plan.Grids.Length > 1)
            _sums.Clear(y, blocks);
        if (pass.Plan.Sparsity > 0)
            _weightSums.Clear(y, blocks);
        foreach (CellSums<W> sums in planes.State is null ? [] : _stateSums)
            sums.Clear(y);
    }

    [MethodImpl(Kernel.Hot)]
    private void FilterBlocks(Pass pass, int origin, int x, int y, int grid)
    {
        BlockTables tables = _blocks.Tables;
        _input.Transform(x, y, tables[BlockTables.Input]);
        if (pass.Planes.Pilot is not null)
            _pilot.Transform(x, y, tables[BlockTables.Pilot]);
        if (pass.Planes.Guide is not null)
            _guide.TransformHalved(x, y, tables[BlockTables.Guide]);

        _blocks.Filter(pass, origin + x, y);
        Words<W> window = Kernel.SpanOf(_windows)[(grid * BlockDct.Size * W.Count)..];
        if (pass.Plan.Sparsity > 0)
        {
            _weightSums.AddWeights(x, y, window, _blocks.Weights(pass.Plan.Sparsity), _weighted);
            window = _weighted;
        }

        if (pass.Plan.Grids.Length > 1)
            _sums.AddInverse(x, y, tables[BlockTables.Correction], window);
        else
            _sums.SetInverse(x, y, tables[BlockTables.Correction]);
        if (pass.Planes.State is not null)
            AddState(pass, x, y);
    }

    [MethodImpl(Kernel.Hot)]
    private void AddState(Pass pass, int x, int y)
    {
        Words<W> state = _state;
        W share = W.All((short)(short.MaxValue / pass.Plan.Grids.Length));
        _blocks.Update(pass, state);
        for (int i = 0; i < _stateSums.Length; i++)
            _stateSums[i].Add(x, y, state.Vector(i) * share);
    }

    [MethodImpl(Kernel.Hot)]
    private void Emit(Pass pass, int left, int top, int width, int blocks)
    {
        (MarginPlane<short> input, MarginPlane<short> output) = (pass.Planes.Input, pass.Planes.Output);
        int bottom = Math.Min(top + Side, input.Height);
        if (pass.Plan.Sparsity > 0)
            _sums.Divide(top, _weightSums, blocks);
        for (int y = top; y < bottom; y++)
        {
            _sums.Unload(y, blocks, _line);
            int at = input.IndexOf(left, y);
            Correct(pass, input.Samples[at..], (pass.Planes.Prediction ?? input).Samples[at..], output.Samples[at..], width);
        }

        if (left == 0)
            output.MirrorLeft(top, bottom, WordPlanes.Reach);
        if (left + width == output.Width)
            output.MirrorRight(top, bottom, WordPlanes.Reach);
        for (int i = 0; pass.Planes.State is { } state && i < _stateSums.Length; i++)
            _stateSums[i].CopyTo(state.Planes[i], left, top, blocks);
    }

    // The transform spreads a sharp change, such as a new digit, over every coefficient, and the little that is taken off each comes
    // back as a ghost. So a sample that is far from its prediction is left alone, unless over half of that distance was to be
    // removed, as from a spike of noise: |correction| <= max(limit, 2·|correction|) − distance. Shrinking has only the limit.
    [MethodImpl(Kernel.Hot)]
    private void Correct(Pass pass, Words<W> input, Words<W> predicted, Words<W> output, int width)
    {
        Words<W> correction = _line;
        W white = W.All(WordPlanes.White), limit = W.All(pass.Limit), largestSpike = pass.Planes.Prediction is null ? W.Zero : white;
        for (nint next = 0, last = Math.Max(0, width - W.Count); next < width; next += W.Count)
        {
            // The last vector steps back, so as not to write into the next tile.
            nint x = Math.Min(next, last);
            W sample = input[x], wanted = correction[Side + x];
            W most = W.Above(W.Max(limit, W.Magnitude(wanted, largestSpike) << 1), W.Magnitude(sample - predicted[x], white));
            output[x] = W.Clamp(sample + W.Clamp(wanted, W.Zero - most, most), W.Zero, white);
        }
    }
}
