using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Undoes the shifts that an <see cref="IJitterMeter"/> finds, in every colour plane.</summary>
internal sealed class DejitterFilter<V> : LookaheadFilter where V : struct, ILanes<V>
{
    private const int StripRows = 32;

    private readonly FilterContext _context;
    private readonly IJitterMeter _meter;
    private readonly float[] _shifts;
    private readonly Scratch[] _scratch;
    private DejitterStage _settings;

    public DejitterFilter(DejitterStage settings, FilterContext context)
    {
        FrameFormat format = context.Format;
        (_settings, _context, _shifts) = (settings, context, new float[format.Height]);
        _meter = IJitterMeter.For(format, context.Workers, context.VectorWidth);
        _scratch = context.Workers.PerWorker(() => new Scratch(
            [.. Enumerable.Range(0, format.ColorPlaneCount).Select(plane => new RowShifter<V>(format.PlaneWidth(plane)))],
            new float[Aligned.RoundUp(format.Width, Aligned.Floats)]));
    }

    public override int Delay => _context.Description.Delay;

    public override void Admit(Frame frame, int level) => _meter.Add(frame[frame.Format.MainPlane()], fast: level > 0);

    public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
    {
        if (!_meter.Next(_shifts))
        {
            source.CopyTo(destination);
            return;
        }

        for (int plane = 0; plane < source.Format.ColorPlaneCount; plane++)
        {
            _context.Workers.ForStrips(source[plane].Height, StripRows, (top, bottom, worker) =>
            {
                (RowShifter<V> shifter, float[] row) = (_scratch[worker].Shifters[plane], _scratch[worker].Row);
                for (int y = top; y < bottom; y++)
                {
                    source[plane].ReadRow<V>(y, shifter.Row);
                    shifter.Sample((float)_settings.Strength * ShiftOf(plane, y), row);
                    destination[plane].WriteRow<V>(y, row);
                }
            });
        }
    }

    public override void Reset() => _meter.Reset();

    public override bool TryAdopt(Stage settings)
    {
        _settings = (DejitterStage)settings;
        return true;
    }

    // A row of subsampled chroma mixes several lines, and moves by their mean.
    private float ShiftOf(int plane, int y)
    {
        FrameFormat format = _context.Format;
        if (!format.IsChroma(plane))
            return _shifts[y];
        (int first, int end, float sum) = (y << format.ChromaShiftY, Math.Min(format.Height, (y + 1) << format.ChromaShiftY), 0);
        for (int line = first; line < end; line++)
            sum += _shifts[line];
        return sum / ((end - first) << format.ChromaShiftX);
    }

    private sealed record Scratch(RowShifter<V>[] Shifters, float[] Row);
}
