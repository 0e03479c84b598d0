using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Filters the even and the odd rows of interlaced video as two streams, since they show different moments.</summary>
internal sealed class FieldFilter : LookaheadFilter
{
    private readonly StageRunner[] _runners;
    private readonly FrameFormat _field;
    private readonly FramePool _pool;

    public FieldFilter(Stage stage, FilterContext context)
    {
        _field = context.Format with { Height = (context.Format.Height + 1) / 2, FieldOrder = FieldOrder.Progressive, HasAlpha = false };
        _pool = context.Host.Pool;
        _runners = [new(stage, context.Host, field: 0), new(stage, context.Host, field: 1)];
        Delay = _runners.Max(runner => runner.DelayFor(_field));
    }

    public override int Delay { get; }

    public override void Admit(Frame frame, int level)
    {
        for (int parity = 0; parity < 2; parity++)
        {
            using Frame field = _pool.Rent(_field, frame.Stamp);
            for (int i = 0; i < _field.PlaneCount; i++)
                Extract(frame[i], parity, field[i]);
            _runners[parity].Push(field, level);
        }
    }

    public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
    {
        for (int parity = 0; parity < 2; parity++)
        {
            using Frame filtered = _runners[parity].Take();
            for (int i = 0; i < _field.PlaneCount; i++)
                Weave(filtered[i], parity, destination[i]);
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
