using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Measures each frame as it arrives, and shows it through its view once the look-ahead has passed.</summary>
internal sealed class StabilizeFilter<V> : StreamFilter where V : struct, ILanes<V>
{
    private readonly CameraSteps _camera;
    private readonly CameraPath _path;
    private readonly FrameWarper<V> _warper;

    // For each frame that waits, whether it repeats the one before, and so must be shown through the same view.
    private readonly Queue<bool> _repeats = new();
    private View _view;

    public StabilizeFilter(StabilizerPlan plan, FilterContext context)
    {
        _camera = new CameraSteps(context.Stream, context.Workers, context.VectorWidth, plan.Delay);
        _path = new CameraPath(plan, _camera.Model);
        _warper = new FrameWarper<V>(context.Workers);
        _view = new View(_camera.Model, 0, default);
    }

    public override void Admit(Frame frame, int level)
    {
        CameraStep step = _camera.Next(frame, coarse: level > 0);
        _repeats.Enqueue(step.IsRepeat);
        if (!step.IsRepeat)
            _path.Add(step);
    }

    public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
    {
        View earlier = _view;
        bool isRepeat = _repeats.Dequeue();
        _view = isRepeat ? earlier : _path.Next();
        results.Facts = _view.IsWhole && earlier.IsWhole ? source.Facts : results.Facts with
        {
            IsRepeat = isRepeat && source.Facts.IsRepeat == true,
            Motion = source.Facts.Motion is MotionField motion && source.Facts.IsCut != true ? _view.MotionOfResult(motion, earlier) : null,
        };
        if (_view.IsWhole)
        {
            results.Pass(source);
            return;
        }

        results.InputArea = _view.Area;
        _warper.Warp(source, results.Add(), ViewsOfFields(source, source.Facts.IsCut == true ? _view : earlier), sharp: level < 2);
    }

    public override void Reset()
    {
        _camera.Reset();
        _path.Reset();
        _repeats.Clear();
    }

    // The motion was measured on both fields together, and each lies a quarter of a frame's time from their middle.
    private View[] ViewsOfFields(Frame source, View earlier)
    {
        FrameFormat format = source.Format;
        if (format.FieldOrder == FieldOrder.Progressive || format.PlaneHeight(format.ColorPlaneCount - 1) < 2)
            return [_view];
        return format.FieldOrder == FieldOrder.TopFirst ? [After(-0.25f), After(0.25f)] : [After(0.25f), After(-0.25f)];

        View After(float frames)
        {
            CameraTerms correction = _view.Correction;
            correction.Add(_view.Correction, frames);
            correction.Add(earlier.Correction, -frames);
            return _view with { Correction = correction };
        }
    }
}
