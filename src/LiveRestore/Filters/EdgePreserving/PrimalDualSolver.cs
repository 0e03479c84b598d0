using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>A convex penalty φ on the gradient, as <see cref="PrimalDualSolver{V, TPenalty}"/> needs it.</summary>
internal interface IPenalty<V> where V : struct, ILanes<V>
{
    /// <summary>φ, of a gradient with this squared length.</summary>
    static abstract V Of(V squaredLength);

    /// <summary>φ*, of a dual vector with this squared length.</summary>
    static abstract V Conjugate(V squaredLength);

    /// <summary>The factor by which a proximal step on φ* shortens a dual vector.</summary>
    static abstract V Shrinkage(V squaredLength, V step);

    /// <summary>The sizes of the two steps of an iteration, counted from zero.</summary>
    static abstract (float Dual, float Primal) Steps(int iteration, float lambda);
}

/// <summary>
/// Minimises ½Σ(f − g)² + λΣφ(∇f) over one plane, with forward differences inside it, by Zhu and Chan's primal-dual hybrid gradient:
/// a field p climbs along ∇f, and f moves towards g + λ·div p. Both start from the last frame's. The gap between the primal and
/// the dual energy bounds the distance from the minimum, so it tells when to stop.
/// </summary>
internal sealed class PrimalDualSolver<V, TPenalty> : FrameFilter where V : struct, ILanes<V> where TPenalty : struct, IPenalty<V>
{
    private const int StripHeight = 60;
    private const int SweepIterations = 4;

    private readonly WorkerPool _workers;
    private readonly WorkerPool.StripWork _start, _sweepStrip, _finish;
    private readonly WorkerPool.Work _sweepSeam;
    private readonly PlaneNoise _noise = new();
    private readonly Func<float> _strength;
    private readonly SolverLimits _limits;
    private readonly int _plane, _width, _height;
    private readonly RowBuffer<float> _picture, _field, _inside;
    private readonly RowBuffer<float>[] _scratch;
    private readonly (double Energy, double Gap)[] _measures;
    private Plane _source, _destination;
    private int _done, _sweeping;
    private float _lambda;
    private bool _isWarm;

    public PrimalDualSolver(FilterContext context, int plane, Func<PlaneNoise, Func<float>> lambda, SolverLimits limits)
    {
        (_workers, _plane, _strength, _limits) = (context.Workers, plane, lambda(_noise), limits);
        (_start, _finish) = (Start, Finish);
        _sweepStrip = (top, bottom, worker) => Sweep(top, bottom, growth: -1, worker);
        _sweepSeam = (seam, worker) => Sweep(((seam + 1) * StripHeight) - 1, ((seam + 1) * StripHeight) + 1, growth: 1, worker);
        (_width, _height) = (context.Format.PlaneWidth(plane), context.Format.PlaneHeight(plane));
        (_picture, _field, _inside) = (new(_width, _height), new(_width, (2 * _height) + 1), new(_width, 1));
        _scratch = _workers.PerWorker(() => new RowBuffer<float>(_width, SweepIterations));
        _measures = new (double, double)[Aligned.DivideUp(_height, StripHeight)];

        // A mask of the columns that have a neighbour to their right.
        _inside[0][..(_width - 1)].Fill(BitConverter.Int32BitsToSingle(-1));
    }

    public override void Process(Frame source, Frame destination, int level)
    {
        (_source, _destination) = (source[_plane], destination[_plane]);
        _noise.Update(_source);
        _lambda = _strength();
        if (!_isWarm)
            _workers.ForStrips(_height, StripHeight, _start);

        // The last frame tells roughly how many iterations this one needs, and checking much sooner would be wasted.
        int most = _limits.IterationsAt(level), firstCheck = _isWarm ? _done * 2 / 3 : 0;
        double tolerance = _isWarm ? _limits.WarmTolerance : _limits.ColdTolerance;
        (_isWarm, _done) = (true, 0);
        do
        {
            _sweeping = Math.Min(SweepIterations, most - _done);
            _workers.ForStrips(_height, StripHeight, _sweepStrip);
            _workers.For(_measures.Length - 1, _sweepSeam);
            _done += _sweeping;
        }
        while (_done < Math.Min(firstCheck, most) || !(WriteAndCheck(tolerance) || _done == most));
    }

    public override void Reset()
    {
        _noise.Reset();
        _isWarm = false;
    }

    private bool WriteAndCheck(double tolerance)
    {
        _workers.ForStrips(_height, StripHeight, _finish);

        // Floats leave about a thousandth of a level in every pixel.
        double energy = _measures.Sum(strip => strip.Energy), unavoidable = 1e-6 * _width * _height;
        return _measures.Sum(strip => strip.Gap) <= (tolerance * energy) + unavoidable;
    }

    // The rows of p's two parts alternate, after a row of zeros. The sample before each row is zero too.
    [MethodImpl(Kernel.Inline)]
    private Span<float> Across(int y) => _field[(2 * y) + 1];

    [MethodImpl(Kernel.Inline)]
    private Span<float> AcrossBefore(int y) => _field.Samples[((((2 * y) + 1) * _field.Pitch) - 1)..];

    [MethodImpl(Kernel.Inline)]
    private Span<float> Down(int y) => _field[(2 * y) + 2];

    /// <summary>A row of g, with zeros past the last column so that f and p stay zero there.</summary>
    [MethodImpl(Kernel.Inline)]
    private Span<float> Read(int y, Span<float> row)
    {
        _source.ReadRow<V>(y, row);
        V.Zero.Store(row, _width);
        return row;
    }

    private void Start(int top, int bottom, int worker)
    {
        for (int y = top; y < bottom; y++)
        {
            Read(y, _picture[y]);
            Across(y).Clear();
            Down(y).Clear();
        }
    }

    /// <summary>
    /// Takes rows through several iterations while they are in the cache, each a row behind the one before. Strips work in place,
    /// so each iteration keeps a row further from their seams; afterwards the seams catch up, with a <paramref name="growth"/> of one.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    private void Sweep(int top, int bottom, int growth, int worker)
    {
        bool isSeam = growth > 0;
        for (int front = Math.Max(0, top - (isSeam ? SweepIterations : 0)); front < bottom + (2 * SweepIterations); front++)
        {
            if (front < Math.Min(_height, bottom + (isSeam ? SweepIterations : 0)))
                Read(front, _scratch[worker][front % SweepIterations]);
            for (int k = 0, y = front; k < _sweeping && y >= 0; k++, y--)
            {
                // The frame's own edges are no seams.
                int first = top == 0 ? int.MinValue : top - (growth * k);
                int end = !isSeam && bottom == _height ? _height : bottom - 1 + (growth * k);
                if (y < first || y >= _height)
                    continue;
                (float dual, float primal) = TPenalty.Steps(_done + k, _lambda);
                if (y < end)
                    Ascend(y, dual);
                if (isSeam ? y <= end : y > first && y < end)
                    Descend(y, _scratch[worker][y % SweepIterations], primal);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Finish(int top, int bottom, int worker)
    {
        (double energy, double gap) = (0, 0);
        for (int y = top; y < bottom; y++)
        {
            (float rowEnergy, float rowGap) = Measure(y, Read(y, _scratch[worker][0]));
            (energy, gap) = (energy + rowEnergy, gap + rowGap);
            new Raster<float>(_destination).Write<V>(0, y, _picture[y], _width);
        }

        _measures[top / StripHeight] = (energy, gap);
    }

    [MethodImpl(Kernel.Hot)]
    private void Ascend(int y, float stepSize)
    {
        ReadOnlySpan<float> row = _picture[y], next = _picture[Math.Min(y + 1, _height - 1)], inside = _inside[0];
        Span<float> across = Across(y), down = Down(y);
        V step = V.All(stepSize);
        for (nint x = 0, width = _width; x < width; x += V.Count)
        {
            V here = V.Load(row, x);
            V px = V.MultiplyAdd((V.Load(row, x + 1) - here) & V.Load(inside, x), step, V.Load<float>(across, x));
            V py = V.MultiplyAdd(V.Load(next, x) - here, step, V.Load<float>(down, x));
            V shrinkage = TPenalty.Shrinkage(V.MultiplyAdd(px, px, py * py), step);
            (px * shrinkage).Store(across, x);
            (py * shrinkage).Store(down, x);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Descend(int y, ReadOnlySpan<float> observed, float stepSize)
    {
        ReadOnlySpan<float> across = Across(y), before = AcrossBefore(y), down = Down(y), above = Down(y - 1);
        Span<float> row = _picture[y];
        V lambda = V.All(_lambda), step = V.All(stepSize);
        for (nint x = 0, width = _width; x < width; x += V.Count)
        {
            V here = V.Load<float>(row, x), divergence = V.Load(across, x) - V.Load(before, x) + (V.Load(down, x) - V.Load(above, x));
            V.MultiplyAdd(V.MultiplyAdd(divergence, lambda, V.Load(observed, x) - here), step, here).Store(row, x);
        }
    }

    // The gap is ½(g + λ·div p − f)² + λ(φ(∇f) + φ*(p) − ∇f·p), in which neither term is ever negative.
    [MethodImpl(Kernel.Hot)]
    private (float Energy, float Gap) Measure(int y, ReadOnlySpan<float> observed)
    {
        ReadOnlySpan<float> row = _picture[y], next = _picture[Math.Min(y + 1, _height - 1)], inside = _inside[0];
        ReadOnlySpan<float> across = Across(y), before = AcrossBefore(y), down = Down(y), above = Down(y - 1);
        V lambda = V.All(_lambda), misfit = V.Zero, roughness = V.Zero, lag = V.Zero, slack = V.Zero;
        for (nint x = 0, width = _width; x < width; x += V.Count)
        {
            V here = V.Load(row, x), px = V.Load(across, x), py = V.Load(down, x), error = V.Load(observed, x) - here;
            V dx = (V.Load(row, x + 1) - here) & V.Load(inside, x), dy = V.Load(next, x) - here;
            V behind = V.MultiplyAdd(px - V.Load(before, x) + (py - V.Load(above, x)), lambda, error);
            V penalty = TPenalty.Of(V.MultiplyAdd(dx, dx, dy * dy));
            misfit = V.MultiplyAdd(error, error, misfit);
            lag = V.MultiplyAdd(behind, behind, lag);
            roughness += penalty;
            slack += penalty + TPenalty.Conjugate(V.MultiplyAdd(px, px, py * py)) - V.MultiplyAdd(dx, px, dy * py);
        }

        return (V.MultiplyAdd(roughness, lambda, misfit * 0.5f).Sum(), V.MultiplyAdd(slack, lambda, lag * 0.5f).Sum());
    }
}
