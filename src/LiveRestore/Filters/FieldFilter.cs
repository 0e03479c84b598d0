using System.Diagnostics;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Filters the even and the odd rows of interlaced video as two streams, since they show different moments.</summary>
internal sealed class FieldFilter : FrameFilter, IDisposable
{
    private readonly StageRunner[] _runners;
    private readonly StreamFormat _field;
    private readonly FramePool _pool;

    public FieldFilter(Stage stage, FilterContext context)
    {
        (_field, _pool) = (FieldOf(context.Stream), context.Pool);
        _runners = [new(stage, context.Host, field: 0), new(stage, context.Host, field: 1)];
    }

    public static StreamFormat FieldOf(StreamFormat whole) => whole with
    {
        Frame = whole.Frame with { Height = (whole.Frame.Height + 1) / 2, FieldOrder = FieldOrder.Progressive, HasAlpha = false },
    };

    public override void Process(Frame source, Frame destination, int level) => throw new UnreachableException();

    public void Dispose() => Array.ForEach(_runners, runner => runner.Dispose());

    internal override int DelayGiven(StageDescription description) => _runners.Max(runner => runner.DelayFor(_field));

    internal override void Arrive(Frame frame, int level)
    {
        for (int parity = 0; parity < 2; parity++)
        {
            FrameFacts facts = frame.Facts.Fields is var (even, odd) ? (parity == 0 ? even : odd) : FrameFacts.None;
            using Frame field = _pool.Rent(_field, frame.Stamp, facts);
            for (int i = 0; i < _field.Frame.PlaneCount; i++)
                Extract(frame[i], parity, field[i]);
            _runners[parity].Push(field, level);
        }
    }

    internal override void Finish(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
    {
        List<StageResult> evens = [], odds = [];
        try
        {
            evens = _runners[0].Take();
            odds = _runners[1].Take();
            foreach ((StageResult even, StageResult odd) in evens.Zip(odds))
            {
                results.Facts = results.Facts with { Fields = (even.Frame.Facts, odd.Frame.Facts) };
                Frame woven = AddWithAlpha(source, results, even.Phase);
                for (int i = 0; i < _field.Frame.PlaneCount; i++)
                {
                    Weave(even.Frame[i], 0, woven[i]);
                    Weave(odd.Frame[i], 1, woven[i]);
                }
            }
        }
        finally
        {
            evens.Concat(odds).ToList().ForEach(result => result.Frame.Dispose());
        }
    }

    public override void Reset() => Array.ForEach(_runners, runner => runner.Reset());

    public override bool TryAdopt(Stage settings) => Array.TrueForAll(_runners, runner => runner.Retune(settings));

    // With an odd number of rows, the odd field is one short and repeats its last.
    private static void Extract(Plane frame, int parity, Plane field)
    {
        for (int y = 0; y < field.Height; y++)
        {
            int row = (2 * y) + parity;
            frame.Row<byte>(row < frame.Height ? row : row - 2).CopyTo(field.Row<byte>(y));
        }
    }

    private static void Weave(Plane field, int parity, Plane frame)
    {
        for (int row = parity; row < frame.Height; row += 2)
            field.Row<byte>(row / 2).CopyTo(frame.Row<byte>(row));
    }
}
