using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>The standard deviations of the lines' shifts, in pixels: of the part that changes from line to line, and of the rest.</summary>
internal readonly record struct Jitter(float Line, float Wobble)
{
    // A scene may show so much by itself, and a shaken camera's rolling shutter wobbles too.
    public const float LeastLine = 0.08f, LeastWobble = 0.3f;

    public float Deviation => float.Hypot(Line, Wobble);

    /// <summary>From 0 where either could be the scene's, to 1 where one is twice that.</summary>
    public float Certainty => Math.Clamp(Math.Max(Line / LeastLine, Wobble / LeastWobble) - 1, 0, 1);
}

/// <summary>Finds how far a tape has shifted each line of a stream of progressive frames, or of one field's.</summary>
internal interface IJitterMeter
{
    /// <summary>The earlier frames that a result depends on.</summary>
    const int History = 12;

    /// <summary>How much jitter the latest frames show.</summary>
    Jitter Level { get; }

    /// <summary>Measures the next frame's brightness.</summary>
    void Add(Plane picture, bool fast);

    /// <summary>How far to the right each row of the oldest frame that was not yet asked for lies, in pixels.</summary>
    /// <returns>False if no jitter shows. The shifts then mean nothing.</returns>
    bool Next(float[] shifts);

    void Reset();

    static IJitterMeter For(FrameFormat format, WorkerPool workers, VectorWidth width) => width switch
    {
        VectorWidth.Bits512 => new JitterMeter<Lanes512, Words256>(format.Width, format.Height, workers),
        VectorWidth.Bits256 => new JitterMeter<Lanes256, Words256>(format.Width, format.Height, workers),
        _ => new JitterMeter<Lanes128, Words128>(format.Width, format.Height, workers),
    };
}

/// <summary>
/// A line's shift has two parts. What changes from line to line is found within the frame. The slower wobble that remains is found by
/// following each row through the frames around it: the tape's error is new in each frame, while the scene moves smoothly.
/// </summary>
internal sealed class JitterMeter<V, P>(int width, int height, WorkerPool workers) : IJitterMeter
    where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int StripRows = 64, Rounds = 2, FastRounds = 1;

    // The variance of the true acceleration of a row against the rest of the picture, in squared pixels.
    private const float SceneAcceleration = 0.02f;

    // Shifts that other frames bear out less than this are the scene's own shapes.
    private const float LeastConfirmation = 0.5f;

    // Wobble alone is believed if this share of the rows is measured to a tenth of a pixel. More than the last, in squared
    // pixels, is how a cartoon jumps.
    private const float SureShare = 0.25f, SurePrecision = 100, MostWobbleAlone = 3;

    private readonly LineStraightener<V> _straightener = new(width, height, workers);
    private readonly RowTracker<V, P> _tracker = new(width, height, workers);
    private readonly List<RowMeasurements> _window = [];
    private readonly Stack<RowMeasurements> _spare = new();
    private readonly Measured[] _unsmoothed = new Measured[height];
    private int _next;

    public Jitter Level
    {
        get
        {
            static float Median(IEnumerable<float> values, float otherwise) => values.DefaultIfEmpty(otherwise).MedianBy(value => value);

            bool isConfirmed = Median(_window.Select(rows => rows.Confirmation).OfType<float>(), 1) >= LeastConfirmation;
            float line = isConfirmed ? MathF.Sqrt(Median(_window.Select(rows => rows.LineVariance), 0)) : 0;
            bool IsBelieved(RowMeasurements rows) => rows.IsWobbleSure || line > Jitter.LeastLine;
            return new(line, MathF.Sqrt(Median(_window.Skip(2).Select(rows => IsBelieved(rows) ? rows.WobbleVariance : 0), 0)));
        }
    }

    public void Add(Plane picture, bool fast)
    {
        RowMeasurements rows = _spare.Count > 0 ? _spare.Pop() : new(height);
        _straightener.Straighten(picture, rows.Shifts, fast ? FastRounds : Rounds);
        _tracker.Add(_straightener.Straight, rows, fast);
        Judge(rows, _window.LastOrDefault());
        rows.WobbleVariance = SecondDifferences.Variance(rows.Accelerations);
        rows.IsWobbleSure = rows.Accelerations.Count(row => row.Precision > SurePrecision) > SureShare * height
            && rows.WobbleVariance < MostWobbleAlone;
        SmoothDown(rows.Accelerations);
        _window.Add(rows);
    }

    public bool Next(float[] shifts)
    {
        Jitter level = Level;
        float share = level.Certainty;
        if (share > 0)
        {
            workers.ForStrips(height, StripRows, (top, bottom, _) => SolveRows(top, bottom, level.Wobble * level.Wobble, shifts));
            for (int y = 0; y < height; y++)
                shifts[y] = share * (shifts[y] + _window[_next].Shifts[y]);
        }

        if (++_next > IJitterMeter.History - 2)
        {
            _spare.Push(_window[0]);
            _window.RemoveAt(0);
            _next--;
        }

        return share > 0;
    }

    public void Reset()
    {
        _window.ForEach(_spare.Push);
        _window.Clear();
        _tracker.Reset();
        _next = 0;
    }

    [MethodImpl(Kernel.Inline)]
    private static float At(float[] values, float y)
    {
        y = Math.Clamp(y, 0, values.Length - 1);
        return float.Lerp(values[(int)y], values[Math.Min((int)y + 1, values.Length - 1)], y - (int)y);
    }

    // Regresses the change of the shifts since the frame before, as the motion shows it, on the shifts that this frame shows alone.
    // Rows are compared two apart, which is blind to the comb that interlacing or a poor deinterlacer leaves.
    [MethodImpl(Kernel.Hot)]
    private void Judge(RowMeasurements now, RowMeasurements? before)
    {
        float Change(int y) => now.Steps[y].Value + now.Shifts[y] - (before is null ? 0 : At(before.Shifts, y + now.ToEarlier[y]));

        float agreement = 0, power = 0, squares = 0;
        for (int y = 2; y < height; y++)
        {
            float claimed = now.Shifts[y] - now.Shifts[y - 2], weight = Math.Min(now.Steps[y].Precision, now.Steps[y - 2].Precision);
            agreement += weight * claimed * (Change(y) - Change(y - 2));
            power += weight * claimed * claimed;
            squares += claimed * claimed;
        }

        now.LineVariance = squares / (2 * height);
        now.Confirmation = power > 0 ? agreement / power : null;
    }

    // What is left once the lines are straightened changes slowly from row to row, so neighbours share their evidence.
    [MethodImpl(Kernel.Hot)]
    private void SmoothDown(Measured[] accelerations)
    {
        accelerations.CopyTo(_unsmoothed, 0);
        for (int y = 0; y < height; y++)
        {
            Measured above = _unsmoothed[Math.Max(0, y - 1)], here = _unsmoothed[y], below = _unsmoothed[Math.Min(height - 1, y + 1)];
            float precision = here.Precision + ((above.Precision + below.Precision) / 2);
            float sum = (here.Precision * here.Value) + (((above.Precision * above.Value) + (below.Precision * below.Value)) / 2);
            accelerations[y] = precision > 0 ? new(sum / precision, precision) : default;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void SolveRows(int top, int bottom, float variance, float[] wobble)
    {
        int count = _window.Count;
        Span<Measured> path = stackalloc Measured[count];
        Span<float> rowIn = stackalloc float[count], solved = stackalloc float[count];
        Span<double> scratch = stackalloc double[SecondDifferences.ScratchPerValue * count];
        for (int y = top; y < bottom; y++)
        {
            rowIn[_next] = y;
            for (int frame = _next; frame > 0; frame--)
                rowIn[frame - 1] = rowIn[frame] + At(_window[frame].ToEarlier, rowIn[frame]);
            for (int frame = _next + 1; frame < count; frame++)
                rowIn[frame] = rowIn[frame - 1] - At(_window[frame].ToEarlier, rowIn[frame - 1]);

            // A frame's acceleration is centred on the frame before it.
            for (int frame = 2; frame < count; frame++)
            {
                int row = (int)MathF.Floor(rowIn[frame] + 0.5f);
                Measured seen = (uint)row < (uint)height ? _window[frame].Accelerations[row] : default;
                path[frame - 1] = seen with { Precision = seen.Precision / (1 + (seen.Precision * SceneAcceleration)) };
            }

            SecondDifferences.Solve(path, variance + 1e-6f, solved, scratch);
            wobble[y] = solved[_next];
        }
    }
}
