using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>
/// One thread's scratch for filtering a tile: it moves down eight rows at a time, and overlaps several grids of blocks.
/// Only corrections are transformed back, so what needs none comes out exactly as it went in. Resting cells are left out:
/// their average is a plain blend, and their shrunk result stays as it was.
/// </summary>
internal sealed class TileFilter<W> where W : struct, IWords<W>
{
    public const int Width = (Blocks - 2) * Side;

    private const int Side = BlockDct.Side, Blocks = BlockRing<W>.Blocks, MostGrids = 16;

    private readonly BlockRing<W> _input = new(), _pilot = new(), _guide = new(), _sums = new(), _weightSums = new();
    private readonly BlockFilter<W> _blocks = new();
    private readonly CellSums<W>[] _stateSums = [new(), new(), new(), new()];
    private readonly ArraySegment<short> _line = Aligned.Allocate<short>(Side * (Blocks + W.Count));
    private readonly ArraySegment<short> _state = Aligned.Allocate<short>(CellState.Count * W.Count);
    private readonly ArraySegment<short> _windows = Aligned.Allocate<short>(MostGrids * BlockDct.Size * W.Count);
    private readonly ArraySegment<short> _weighted = Aligned.Allocate<short>(BlockDct.Size * W.Count);
    private readonly int[] _vectors = new int[Blocks / W.Count];
    private readonly (int First, int End)[] _runs = new (int, int)[Blocks / 2];
    private BlockPlan? _planOfWindows;

    [MethodImpl(Kernel.Hot)]
    public void Run(Pass pass, LayerTile tile)
    {
        (int left, int top, int width, int bottom) = tile;
        (int X, int Y)[] grids = pass.Plan.Grids;
        SpreadWindows(pass.Plan);

        // The blocks that start in a row of cells reach into the next, and the ring starts one cell left of the tile.
        CellRow busy = default, below = BusyAt(top), blocks = below.Widened();
        Advance(pass, left - Side, top - Side, blocks.Widened());
        for (int y = top - Side; y < bottom; y += Side)
        {
            CellRow next = BusyAt(y + (2 * Side)), nextBlocks = (below | next).Widened();
            Advance(pass, left - Side, y + Side, (blocks | nextBlocks).Widened());
            foreach (int block in blocks.Vectors(W.Count, _vectors))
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
                Emit(pass, left, y, width, busy);
            (busy, below, blocks) = (below, next, nextBlocks);
        }

        CellRow BusyAt(int y) =>
            y < bottom ? CellRow.Busy(pass.Resting, pass.Layer, y / Side, left / Side, Aligned.DivideUp(width, Side)) : default;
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
    private void Advance(Pass pass, int left, int y, CellRow cells)
    {
        PassPlanes planes = pass.Planes;
        foreach (int cell in cells.Vectors(W.Count, _vectors))
        {
            if (planes.Prediction is null)
                _input.LoadVector(planes.Input, left, y, cell);
            else
                _input.LoadDifferenceVector(planes.Input, planes.Prediction, left, y, cell);
            if (planes.Pilot is not null)
                _pilot.LoadVector(planes.Pilot, left, y, cell);
            if (planes.Guide is not null)
                _guide.LoadHalvedVector(planes.Guide, left, y, cell);
            if (pass.Plan.Grids.Length > 1)
                _sums.Clear(y, cell);
            if (pass.Plan.Sparsity > 0)
                _weightSums.Clear(y, cell);
        }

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
    private void Emit(Pass pass, int left, int top, int width, CellRow busy)
    {
        (MarginPlane<short> input, MarginPlane<short> output) = (pass.Planes.Input, pass.Planes.Output);
        MarginPlane<short> predicted = pass.Planes.Prediction ?? input;
        int bottom = Math.Min(top + Side, input.Height);
        ReadOnlySpan<int> vectors = busy.Widened().Vectors(W.Count, _vectors);
        foreach (int cell in pass.Plan.Sparsity > 0 ? vectors : [])
            _sums.Divide(top, _weightSums, cell);
        ReadOnlySpan<(int First, int End)> runs = busy.Runs(_runs);
        for (int y = top; y < bottom && runs.Length > 0; y++)
        {
            _sums.Unload(y, vectors, _line);
            foreach ((int first, int end) in runs)
            {
                (int at, int count) = (input.IndexOf(left + (first * Side), y), (end - first) * Side);
                Span<short> wanted = Kernel.SpanOf(_line)[((first + 1) * Side)..];
                if (count >= W.Count)
                    Correct<W>(pass, input.Samples[at..], predicted.Samples[at..], wanted, output.Samples[at..], count);
                else
                    Correct<Words128>(pass, input.Samples[at..], predicted.Samples[at..], wanted, output.Samples[at..], count);
            }
        }

        for (int i = 0; pass.Planes.State is { } state && i < _stateSums.Length; i++)
            _stateSums[i].CopyTo(state.Planes[i], left, top, runs);
        if (pass is { Resting: not null, Unmoved: { } unmoved })
        {
            runs = CellRow.First(Aligned.DivideUp(width, Side)).Without(busy).Runs(_runs);
            foreach ((int first, int end) in runs)
                RestingBlend.Samples<W>(input, unmoved, output, left + (first * Side), (end - first) * Side, top, bottom);
        }

        if (left == 0)
            output.MirrorLeft(top, bottom, WordPlanes.Reach);
        if (left + width == output.Width)
            output.MirrorRight(top, bottom, WordPlanes.Reach);
    }

    // The transform spreads a sharp change, such as a new digit, over every coefficient, and the little that is taken off each comes
    // back as a ghost. So a sample that is far from its prediction is left alone, unless over half of that distance was to be
    // removed, as from a spike of noise: |correction| <= max(limit, 2·|correction|) − distance. Shrinking has only the limit.
    [MethodImpl(Kernel.Hot)]
    private static void Correct<P>(Pass pass, Words<P> input, Words<P> predicted, Words<P> corrections, Words<P> output, nint width)
        where P : struct, IWords<P>
    {
        P white = P.All(WordPlanes.White), limit = P.All(pass.Limit), largestSpike = pass.Planes.Prediction is null ? P.Zero : white;
        for (nint next = 0, last = width - P.Count; next < width; next += P.Count)
        {
            // The last vector steps back, so as not to write beyond the run.
            nint x = Math.Min(next, last);
            P sample = input[x], wanted = corrections[x];
            P most = P.Above(P.Max(limit, P.Magnitude(wanted, largestSpike) << 1), P.Magnitude(sample - predicted[x], white));
            output[x] = P.Clamp(sample + P.Clamp(wanted, P.Zero - most, most), P.Zero, white);
        }
    }
}
