using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Fields;

/// <summary>Hands the fields of each frame to the deinterlacer in their true order, and passes progressive frames as they are.</summary>
internal sealed class DeinterlaceFilter<V>(DeinterlaceStage stage, FilterContext context) : StreamFilter, IDisposable
    where V : struct, ILanes<V>
{
    private readonly Refiner _deinterlacer = Deinterlacer.Create(context.Format, context.Host);
    private readonly FieldWatcher<V> _watcher = new(context.Format);
    private readonly bool _hasFields = context.Format.PlaneHeight(context.Format.ColorPlaneCount - 1) > 1;

    // For each frame that waits, whether it and the frame before it are progressive.
    private readonly List<bool?> _progressive = [];
    private bool? _wasProgressive;
    private long _nextField;

    public override void Admit(Frame frame, int level)
    {
        _watcher.Watch(frame);
        _progressive.Add(_watcher.IsProgressive);
    }

    public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
    {
        // Fields are added as late as can be, so that the first frame's order is known from those after it.
        Cascade cascade = _deinterlacer.Cascade;
        int firstParity = (stage.Order is { } order ? order == FirstField.Top : _watcher.IsTopFirst) ? 0 : 1;
        foreach (Frame frame in later.Prepend(source).Skip((int)(cascade.Count - _nextField) / 2))
        {
            cascade.Add(frame, firstParity);
            cascade.Add(frame, 1 - firstParity);
        }

        bool isWhole = NextIsProgressive() || !_hasFields;
        for (int field = 0; field < (stage.Rate == DeinterlaceRate.Field ? 2 : 1); field++)
        {
            if (isWhole)
                results.Pass(source, field / 2.0);
            else
                _deinterlacer.Render(_nextField + field, stage.PassCount - level, results.Add(field / 2.0));
        }

        // The passes that follow the motion build on their result for the field before, also where that is not shown.
        if (stage.Rate == DeinterlaceRate.Frame && !isWhole && stage.PassCount - level > 1)
            cascade.Result(_nextField + 1, stage.PassCount - level);
        cascade.Forget(_nextField += 2);
    }

    public override void Reset()
    {
        _deinterlacer.Cascade.Reset();
        _watcher.Reset();
        _progressive.Clear();
        (_nextField, _wasProgressive) = (0, null);
    }

    public void Dispose() => _deinterlacer.Dispose();

    // Two pairs of frames must agree, since a cut looks progressive too: those on either side, or live the last two.
    private bool NextIsProgressive()
    {
        bool? own = _progressive[0];
        bool isProgressive = _progressive.Count > 1 ? _progressive[1] == true && own != false : own == true && _wasProgressive == true;
        _progressive.RemoveAt(0);
        _wasProgressive = own;
        return isProgressive;
    }
}
