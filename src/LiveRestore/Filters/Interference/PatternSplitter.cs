using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>Takes a plane's pattern to be some exact sine waves, and what a filter rejects of the rest.</summary>
internal sealed class PatternSplitter<V> : IPatternSplitter where V : struct, ILanes<V>
{
    private const int StripHeight = 16;

    private readonly int _plane;
    private readonly PatternMode _mode;
    private readonly WorkerPool _workers;
    private readonly Spectrum _spectrum;
    private readonly FloatPlane _scratch;
    private readonly FloatPlane _rise;
    private readonly float[] _fractionAcross;

    public PatternSplitter(FilterContext context, int plane, PatternMode mode)
    {
        (int width, int height) = (context.Format.PlaneWidth(plane), context.Format.PlaneHeight(plane));
        (_plane, _mode, _workers, Fft) = (plane, mode, context.Workers, new RealFft<V>(width, height, context.Workers));
        (_spectrum, _scratch, _rise) = (new(Fft.Layout), new(width, 2 * _workers.ThreadCount), new(width, 2));
        (Waves, _fractionAcross) = (new SineWaves<V>(width, height), [.. Enumerable.Range(0, _rise.Stride).Select(x => (float)x / width)]);
    }

    public RealFft<V> Fft { get; }

    public SineWaves<V> Waves { get; }

    /// <summary>The gain of the filter that rejects; null if the waves are the whole pattern.</summary>
    public RealSpectrum? Rejection { get; set; }

    /// <summary>
    /// The scan lines that the filter takes. The step between the frame's opposite edges would look like one, so it is levelled.
    /// </summary>
    public ScanLines Lines { get; set; }

    public void Split(Frame source, Plane destination) => Split(source[_plane], destination, Rejection);

    /// <summary>The two planes may be one.</summary>
    public void Split(Plane plane, Plane destination, RealSpectrum? rejection)
    {
        float grey = (plane.MaxValue + 1) / 2 / plane.LevelSize * (rejection?[0, 0] ?? 1);
        if (rejection is not null)
        {
            plane.ReadRow<V>(0, _rise.Row(0));
            plane.ReadRow<V>(plane.Height - 1, _rise.Row(1));
            Waves.Add(0, _rise.Row(0), -1);
            Waves.Add(plane.Height - 1, _rise.Row(1), -1);
            Fft.Filter(
                (y, row, _) => Read(plane, y, row),
                _spectrum,
                (block, bins, _) => KeepRejected(bins, rejection.Block(block)),
                (y, row, worker) => Write(plane, destination, y, row, grey, worker));
            return;
        }

        _workers.ForStrips(plane.Height, StripHeight, (top, bottom, worker) =>
        {
            for (int y = top; y < bottom; y++)
            {
                Span<float> pattern = _scratch.Row((2 * worker) + 1);
                pattern.Clear();
                Write(plane, destination, y, pattern, grey, worker);
            }
        });
    }

    public void Reset()
    {
    }

    [MethodImpl(Kernel.Hot)]
    private static void KeepRejected(Span<float> bins, ReadOnlySpan<float> rejection)
    {
        for (int at = 0; at < rejection.Length; at += V.Count)
            (ComplexLanes<V>.Load(bins, 2 * at) * (V.All(1f) - V.Load(rejection, at))).Store(bins, 2 * at);
    }

    [MethodImpl(Kernel.Hot)]
    private void Read(Plane plane, int y, Span<float> row)
    {
        plane.ReadRow<V>(y, row);
        Waves.Add(y, row, -1);
        if (Lines is ScanLines.Horizontal or ScanLines.Both)
        {
            ReadOnlySpan<float> top = _rise.Row(0), bottom = _rise.Row(1);
            for (int x = 0; x < plane.Width; x += V.Count)
                (V.Load<float>(row, x) - ((V.Load(bottom, x) - V.Load(top, x)) * ((float)y / plane.Height))).Store(row, x);
        }

        if (Lines is ScanLines.Vertical or ScanLines.Both)
        {
            float rise = row[plane.Width - 1] - row[0];
            for (int x = 0; x < plane.Width; x += V.Count)
                (V.Load<float>(row, x) - (V.Load<float>(_fractionAcross, x) * rise)).Store(row, x);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Write(Plane source, Plane destination, int y, Span<float> pattern, float grey, int worker)
    {
        Span<float> row = _scratch.Row(2 * worker);
        if (_mode == PatternMode.Reject)
            source.ReadRow<V>(y, row);
        else
            row.Fill(grey);
        Waves.Add(y, pattern, 1);
        V sign = V.All(_mode == PatternMode.Reject ? -1f : 1f);
        for (int x = 0; x < source.Width; x += V.Count)
            V.MultiplyAdd(V.Load<float>(pattern, x), sign, V.Load<float>(row, x)).Store(row, x);
        destination.WriteRow<V>(y, row);
    }
}
