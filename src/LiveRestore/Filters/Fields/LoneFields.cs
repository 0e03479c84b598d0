using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Deinterlaces those frames of a stream that are asked for, with their neighbours. Frames in a row share the work.</summary>
internal sealed class LoneFields(FilterContext context, FirstField order) : IDisposable
{
    private readonly StageRunner _runner = new(new DeinterlaceStage { Order = order }, context.Host);

    private readonly StreamFormat _interlaced = context.Stream with
    {
        Frame = context.Format with { FieldOrder = order == FirstField.Top ? FieldOrder.TopFirst : FieldOrder.BottomFirst },
    };

    private List<StageResult> _fields = [];
    private Frame? _before;

    /// <summary>The picture of a frame's first or second field, for the caller to dispose.</summary>
    public Frame Deinterlaced(Frame source, Frame? next, int field)
    {
        if (_fields.Count == 0)
        {
            // The frame already waits in the runner if the one before it was asked for.
            if (_runner.Waiting == 0)
                Begin(source);
            if (next is not null)
                Push(next);
            _fields = _runner.Take();
        }

        return _fields[Math.Min(field, _fields.Count - 1)].Frame.Lease();
    }

    /// <summary>Goes on to the frame after this one.</summary>
    public void Pass(Frame source)
    {
        if (_fields.Count == 0 && _runner.Waiting > 0)
            _runner.Reset();
        Release();
        _before = source.Lease();
    }

    public void Reset()
    {
        _runner.Reset();
        Release();
    }

    public void Dispose()
    {
        _runner.Dispose();
        Release();
    }

    private void Begin(Frame source)
    {
        _runner.Reset();
        if (_before is not null)
            Push(_before);
        Push(source);
        if (_before is not null)
            _runner.Take().ForEach(result => result.Frame.Dispose());
    }

    private void Push(Frame frame)
    {
        using Frame marked = frame.Lease(_interlaced, frame.Stamp, FrameFacts.None);
        _runner.Push(marked, level: 0);
    }

    private void Release()
    {
        _fields.ForEach(result => result.Frame.Dispose());
        _fields.Clear();
        _before?.Dispose();
        _before = null;
    }
}
