using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>What is measured of each row of one frame. Shifts are in pixels, to the right.</summary>
internal sealed class RowMeasurements(int height)
{
    /// <summary>The shifts that the frame shows by itself.</summary>
    public float[] Shifts { get; } = new float[height];

    /// <summary>The variance of the jitter that the frame shows by itself.</summary>
    public float LineVariance { get; set; }

    /// <summary>How many rows further down each row's content lay in the frame before.</summary>
    public float[] ToEarlier { get; } = new float[height];

    /// <summary>How far each row has moved since then, once both frames are straightened, beyond the motion around it.</summary>
    public Measured[] Steps { get; } = new Measured[height];

    /// <summary>The second difference, over this frame and the two before it, of what is left of each row's shift.</summary>
    public Measured[] Accelerations { get; } = new Measured[height];

    /// <summary>The variance of the wobble that those show.</summary>
    public float WobbleVariance { get; set; }

    /// <summary>Enough rows were measured well that the wobble is not an error of the motion.</summary>
    public bool IsWobbleSure { get; set; }

    /// <summary>How much of <see cref="Shifts"/> the frame before bears out: 1 for jitter, 0 for the scene's own shapes.</summary>
    public float? Confirmation { get; set; }
}

/// <summary>
/// Follows the rows of straightened pictures along the motion, and measures their horizontal acceleration. Things move smoothly, so an
/// acceleration that a whole row shares, and the whole picture does not, is the tape's.
/// </summary>
internal sealed class RowTracker<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int StripRows = 32, SearchedSide = 150;

    // The variance of the difference of two matching frames that the search allows for, in squared levels.
    private const float MatchNoise = 16;

    private readonly WorkerPool _workers;
    private readonly MotionTracker<V, P> _motion;
    private readonly MarginPlane<short> _prediction;
    private readonly Scratch[] _scratch;
    private readonly Vector2[] _blockMotion;
    private readonly int _blocks, _height;
    private MarginPlane<short>[] _current, _earlier;

    // For each block of each row, how far to the right it has moved since the frame before, and the variance of that.
    private Vector2[] _velocities, _earlierVelocities;
    private int _seen;

    public RowTracker(int width, int height, WorkerPool workers)
    {
        (_workers, _height, _motion, _prediction) = (workers, height, new(width, height, workers), new(width, height));
        (_current, _earlier) = (_motion.NewPyramid(), _motion.NewPyramid());
        _scratch = workers.PerWorker(() => new Scratch(new(width), new float[Aligned.RoundUp(width, Aligned.Floats)]));
        _blocks = _scratch[0].Matcher.Blocks;
        (_velocities, _earlierVelocities) = (new Vector2[_blocks * height], new Vector2[_blocks * height]);
        _blockMotion = new Vector2[_blocks * MotionField.NodesFor(height)];
    }

    /// <summary>Fills the measurements that need earlier frames; with none, they say nothing.</summary>
    public void Add(FloatPlane straight, RowMeasurements rows, bool fast)
    {
        (_current, _earlier, _velocities, _earlierVelocities) = (_earlier, _current, _earlierVelocities, _velocities);
        _workers.ForStrips(_height, StripRows, (top, bottom, _) => Load(straight, top, bottom));
        _current[0].MirrorEnds(WordPlanes.Reach);
        WordPlanes.Descend<P>(_current, 1);
        Array.Clear(rows.Accelerations);
        Array.Clear(rows.Steps);
        Array.Clear(rows.ToEarlier);
        if (_seen++ == 0)
            return;

        int scale = _motion.ScaleFor(SearchedSide) + (fast ? 1 : 0);
        MotionField field = _motion.Search(_current, _earlier, isLater: false, scale, refine: true, MatchNoise);
        _motion.Warp(_earlier[0], _prediction, Subsampling.None, field, overlap: true);
        AverageOverBlocks(field);
        _workers.ForStrips(_height, StripRows, (top, bottom, worker) =>
        {
            for (int y = top; y < bottom; y++)
                MeasureRow(straight, y, rows, _scratch[worker]);
        });
        RemoveMean(rows.Accelerations);
    }

    public void Reset()
    {
        _seen = 0;
        _motion.Reset();
    }

    // What all rows share is the camera's.
    private static void RemoveMean(Span<Measured> accelerations)
    {
        const float RowVariance = 1;
        float sum = 0, weights = 1e-6f;
        foreach ((float value, float precision) in accelerations)
        {
            float weight = precision / (1 + (precision * RowVariance));
            (sum, weights) = (sum + (weight * value), weights + weight);
        }

        foreach (ref Measured row in accelerations)
            row = row with { Value = row.Value - (sum / weights) };
    }

    [MethodImpl(Kernel.Hot)]
    private void Load(FloatPlane straight, int top, int bottom)
    {
        (V toWords, V white) = (V.All<float>(WordPlanes.Level), V.All<float>(WordPlanes.White));
        for (int y = top; y < bottom; y++)
        {
            Vectors<V> levels = straight.Row(y);
            Span<ushort> words = MemoryMarshal.Cast<short, ushort>(_current[0].Row(y));
            for (nint x = 0; x < straight.Width; x += V.Count)
                V.Min(levels[x] * toWords, white).StoreRounded(words, x);
        }

        _current[0].MirrorSides(top, bottom, WordPlanes.Reach);
    }

    [MethodImpl(Kernel.Hot)]
    private void AverageOverBlocks(MotionField field)
    {
        for (int block = 0; block < _blocks; block++)
        {
            int middle = (_scratch[0].Matcher.CenterOf(block) + (MotionField.Spacing / 2)) / MotionField.Spacing;
            for (int row = 0; row * _blocks < _blockMotion.Length; row++)
            {
                Vector2 At(int offset) => field.For(Subsampling.None, middle + offset, row);
                _blockMotion[(row * _blocks) + block] = ((At(-2) + At(2)) / 8) + ((At(-1) + At(0) + At(1)) / 4);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void MeasureRow(FloatPlane straight, int y, RowMeasurements rows, Scratch scratch)
    {
        ReadOnlySpan<ushort> words = MemoryMarshal.Cast<short, ushort>(_prediction.Row(y));
        Vectors<V> predicted = scratch.Predicted.AsSpan();
        for (nint x = 0; x < straight.Width; x += V.Count)
            predicted[x] = V.LoadAsFloats(words, x) * (1f / WordPlanes.Level);
        RowMatcher<V> matcher = scratch.Matcher;
        matcher.Match(straight.Row(y), scratch.Predicted);
        Measured step = matcher.Consensus();
        rows.Steps[y] = step with { Value = -step.Value };

        // The prediction's patches fade into each other by a squared sine.
        float fade = float.SinPi(((y % MotionField.Spacing) + 0.5f) / MotionField.Patch), down = 0, weights = 1e-9f;
        Span<float> offsets = matcher.Offsets, variances = matcher.Variances;
        for (int block = 0, node = y / MotionField.Spacing * _blocks; block < _blocks; block++, node++)
        {
            Vector2 motion = Vector2.Lerp(_blockMotion[node], _blockMotion[node + _blocks], fade * fade);
            var velocity = new Vector2(-(motion.X + offsets[block]), variances[block]);
            Vector2 earlier = EarlierVelocity(block + (motion.X / RowMatcher<V>.Block), y + motion.Y);
            _velocities[(y * _blocks) + block] = velocity;
            offsets[block] = velocity.X - earlier.X;
            variances[block] = velocity.Y + earlier.Y;
            float weight = 1 / velocity.Y;
            down += weight * motion.Y;
            weights += weight;
        }

        rows.ToEarlier[y] = down / weights;
        rows.Accelerations[y] = _seen > 2 ? matcher.Consensus() : default;
    }

    [MethodImpl(Kernel.Inline)]
    private Vector2 EarlierVelocity(float block, float y)
    {
        const float Unknown = 1e6f;
        if (y < -1 || y > _height)
            return new(0, Unknown);
        int column = Math.Clamp(float.ConvertToIntegerNative<int>(block + 0.5f), 0, _blocks - 1);
        int upper = Math.Min(float.ConvertToIntegerNative<int>(y), _height - 1), lower = Math.Min(upper + 1, _height - 1);
        upper = Math.Max(0, upper);
        return Vector2.Lerp(_earlierVelocities[(upper * _blocks) + column], _earlierVelocities[(lower * _blocks) + column],
            Math.Abs(y - upper));
    }

    private sealed record Scratch(RowMatcher<V> Matcher, float[] Predicted);
}
