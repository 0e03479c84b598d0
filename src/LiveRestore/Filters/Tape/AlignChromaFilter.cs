using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Runs a <see cref="ChromaAligner{V}"/> over each frame. What its stage leaves open, it finds in the first seconds.</summary>
internal sealed class AlignChromaFilter<V>(AlignChromaStage settings, FilterContext context) : FrameFilter where V : struct, ILanes<V>
{
    private const int StripRows = 16, MeasuredEvery = 25, MostReadings = 15;

    private readonly List<ChromaReading> _readings = [];
    private ChromaAligner<V>[]? _aligners;
    private ChromaError _error;
    private long _frames;

    public override void Process(Frame source, Frame destination, int level)
    {
        if (_frames++ % MeasuredEvery == 0)
            Decide(source);
        if (_aligners is not { } aligners)
        {
            source.CopyTo(destination);
            return;
        }

        if (source.Format.Model == ColorModel.Yuv)
            source[0].CopyTo(destination[0]);
        context.Workers.ForStrips(source[1].Height, StripRows, (top, bottom, worker) =>
        {
            for (int y = top; y < bottom; y++)
                aligners[worker].AlignRow(source, y, destination);
        });
    }

    private void Decide(Frame frame)
    {
        if (settings.IsUndecided && _readings.Count < MostReadings && ChromaError.Read(frame) is { } reading)
            _readings.Add(reading);

        // The keys count the rows of a whole frame, and a field has every second one.
        int rowSpacing = context.Field is null ? 1 : 2;
        ChromaError found = ChromaError.Of(_readings);
        var error =
            new ChromaError(settings.Right ?? found.Right, (settings.Down / rowSpacing) ?? found.Down, settings.Bleed ?? found.Bleed);
        if (error != _error && frame.Format.Model != ColorModel.Gray)
            (_error, _aligners) =
                (error, error == default ? null : context.Workers.PerWorker(() => new ChromaAligner<V>(context.Stream, error)));
    }
}
