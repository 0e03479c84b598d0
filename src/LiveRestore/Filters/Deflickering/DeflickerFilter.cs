using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>What the diagnosis sees of the search for flicker.</summary>
internal interface IFlickerSearch
{
    /// <summary>
    /// The mean squares of the log gains that were taken out of the frame last processed: the smooth part, and the bands. Dark parts
    /// and dim pictures count less, since little shows there.
    /// </summary>
    (double Flicker, double Bands) RemovedFrom(Frame source);
}

/// <summary>Divides each frame by the flicker that a <see cref="FlickerMeter{V, P}"/> finds in it. A repeat shares its frame's.</summary>
internal sealed class DeflickerFilter<V, P> : LookaheadFilter, IFlickerSearch, IDisposable
    where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int StripRows = 32, PeaksKept = 6;

    // After more repeats than any scan has, the picture stands still, and each frame counts as steady light.
    private const int MostRepeats = 3;

    // A smaller gain changes hardly a sample.
    private const float LeastGain = 2e-4f;

    // In levels. Highlights are clipped if the frames' peaks lie within the first of each other, and within the second of white.
    // The correction then fades out over the third, below that peak.
    private const float PeakSpread = 2, PeakBelowWhite = 6, Shoulder = 24;

    private readonly FilterContext _context;
    private readonly FlickerMeter<V, P> _meter;
    private readonly OverlayKeeper<V> _overlays;
    private readonly Vector4[] _gains;
    private readonly float[] _flicker;
    private readonly float[][] _columns;
    private readonly Queue<float> _peaks = new();

    // For each frame that waits, the number that the meter has it under. A repeat has the same as the frame before.
    private readonly List<long> _numbers = [];

    // Leases on the last frames of the shot, the newest first.
    private readonly List<(Frame Frame, long Number)> _earlier = [];
    private DeflickerStage _settings;
    private int _repeats;

    public DeflickerFilter(DeflickerStage settings, FilterContext context, int delay)
    {
        (_settings, _context, Delay) = (settings, context, delay);
        _meter = new(context, remembered: delay + 1 + OverlayKeeper<V>.Witnesses);
        _gains = new Vector4[_meter.Rows];
        _flicker = new float[_meter.Basis.Count];
        _columns = [.. Enumerable.Range(0, context.Format.ColorPlaneCount).Select(context.Format.PlaneWidth).Select(width =>
            Enumerable.Range(0, width + Aligned.Floats).Select(x => (((2 * x) + 1f) / width) - 1).ToArray())];
        _overlays = new(context, _columns, _meter.Scale);
    }

    public override int Delay { get; }

    public (double Flicker, double Bands) RemovedFrom(Frame source) => (Power(source, ofBands: false), Power(source, ofBands: true));

    public override void Admit(Frame frame, int level)
    {
        _repeats = frame.Facts.IsRepeat == true && _meter.History.Count > 0 ? Math.Min(_repeats + 1, MostRepeats + 1) : 0;
        if (_repeats is 0 or > MostRepeats)
        {
            _meter.Add(frame, fast: level > 0);
            _peaks.Enqueue(_meter.Peak);
            if (_peaks.Count > PeaksKept)
                _peaks.Dequeue();
        }

        _numbers.Add(_meter.History.Count - 1);
    }

    public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
    {
        long number = _numbers[0];
        _numbers.RemoveAt(0);
        if (source.Facts.IsCut == true)
            ForgetEarlier(kept: 0);
        if (_earlier.Count == 0 || _earlier[0].Number != number)
        {
            _meter.History.Estimate(number, _flicker);
            _earlier.Insert(0, (source.Lease(), number));
            ForgetEarlier(kept: 1 + OverlayKeeper<V>.Witnesses);
        }

        if (Array.TrueForAll(_flicker, gain => Math.Abs(gain) * _settings.Strength < LeastGain))
        {
            source.CopyTo(destination);
            return;
        }

        Correct(source, destination);
        IEnumerable<(Frame Frame, long Number)> laterInShot = later.Zip(_numbers, (frame, at) => (Frame: frame, Number: at))
            .TakeWhile(other => other.Frame.Facts.IsCut != true).Where(other => other.Number != number).DistinctBy(other => other.Number);
        _overlays.Restore(new(source, _meter.LightAt(number)), WithLight(_earlier.Skip(1)), WithLight(laterInShot), destination);
    }

    public override void Reset()
    {
        _meter.Reset();
        _overlays.Reset();
        _peaks.Clear();
        _numbers.Clear();
        ForgetEarlier(kept: 0);
    }

    public void Dispose() => ForgetEarlier(kept: 0);

    public override bool TryAdopt(Stage settings)
    {
        var stage = (DeflickerStage)settings;
        if (stage.Lookahead != _settings.Lookahead)
            return false;
        _settings = stage;
        return true;
    }

    private void ForgetEarlier(int kept)
    {
        for (; _earlier.Count > kept; _earlier.RemoveAt(kept))
            _earlier[kept].Frame.Dispose();
    }

    private LitFrame[] WithLight(IEnumerable<(Frame Frame, long Number)> frames) =>
        [.. frames.Take(OverlayKeeper<V>.Witnesses).Select(other => new LitFrame(other.Frame, _meter.LightAt(other.Number)))];

    private void Correct(Frame source, Frame destination)
    {
        _meter.Basis.Synthesize(_flicker, _gains);
        FrameFormat format = source.Format;
        bool isClipped = _peaks.Max() - _peaks.Min() < PeakSpread && _peaks.Min() > format.WhiteLevel() - PeakBelowWhite;
        for (int i = 0; i < format.ColorPlaneCount; i++)
        {
            float? ceiling = isClipped && !format.IsChroma(i) ? _peaks.Max() : null;
            _context.Workers.ForStrips(source[i].Height, StripRows, (top, bottom, _) =>
            {
                for (int y = top; y < bottom; y++)
                {
                    if (format.BitDepth == 8)
                        Undo<byte>(source[i], destination[i], i, y, ceiling);
                    else
                        Undo<ushort>(source[i], destination[i], i, y, ceiling);
                }
            });
        }
    }

    // The mean square of the gain, weighted by brightness squared. A picture dimmer than the constant counts less.
    private double Power(Frame frame, bool ofBands)
    {
        const int Columns = 16;
        const double Dim = 60;
        var gains = new Vector4[_meter.Rows];
        _meter.Basis.Synthesize(
            _flicker.Select((gain, i) => i % _meter.Basis.Cosines >= FlickerHistory.FirstBand == ofBands ? gain : 0).ToArray(), gains);
        (Plane plane, double change, double brightness) = (frame[frame.Format.MainPlane()], 0, 0);
        for (int i = 0; i < Columns * gains.Length; i++)
        {
            (int row, float across) = (i / Columns, ((i % Columns) + 0.5f) / Columns);
            float level = plane.LevelAt((int)(across * plane.Width), row << _meter.Scale) - frame.Format.BlackLevel(0);
            change += Math.Pow(level * GainBasis<V>.At(gains[row], (2 * across) - 1), 2);
            brightness += level * level;
        }

        return change / Math.Max(brightness, Dim * Dim * Columns * gains.Length);
    }

    private Vector3 FactorAt(int plane, int y)
    {
        int shift = _context.Format.IsChroma(plane) ? _context.Format.ChromaShiftY : 0;
        float row = Math.Clamp(((y + 0.5f) * (1 << shift) / (1 << _meter.Scale)) - 0.5f, 0, _gains.Length - 1);
        Vector4 gain = Vector4.Lerp(_gains[(int)row], _gains[Math.Min((int)row + 1, _gains.Length - 1)], row - (int)row);
        return GainBasis<V>.Undoing(gain * (float)_settings.Strength);
    }

    // What was clipped did not flicker, so towards the ceiling the correction fades out.
    [MethodImpl(Kernel.Hot)]
    private void Undo<T>(Plane source, Plane destination, int plane, int y, float? ceiling) where T : unmanaged
    {
        ReadOnlySpan<T> from = source.PaddedRow<T>(y);
        Span<T> to = destination.PaddedRow<T>(y);

        // The frame has waited for later ones, and has left the cache.
        int ahead = Math.Min(y + 2, source.Height - 1);
        Span<T> nextFrom = source.PaddedRow<T>(ahead), nextTo = destination.PaddedRow<T>(ahead);
        ReadOnlySpan<float> columns = _columns[plane], dither = Dither.Row(y);
        Vector3 factor = FactorAt(plane, y);
        V a = V.All(factor.X - 1), b = V.All(factor.Y), c = V.All(factor.Z), one = V.All(1f);
        V black = V.All<float>(_context.Format.Black(plane)), most = V.All<float>(source.MaxValue);
        float width = Shoulder + (Levels.White * Math.Max(0, factor.X - 1));
        V top = V.All((ceiling ?? (Levels.White + width)) * source.LevelSize), steepness = V.All(1 / (width * source.LevelSize));
        for (nint x = 0; x < source.Width; x += V.Count)
        {
            Kernel.Prefetch(ref nextFrom[(int)x], 1);
            Kernel.Prefetch(ref nextTo[(int)x], 1);
            V sample = Integers<V, T>.LoadAsFloats(from, x), at = V.Load(columns, x);
            V excess = V.MultiplyAdd(V.MultiplyAdd(c, at, b), at, a) * V.Min(V.Max(top - sample, V.Zero) * steepness, one);
            Integers<V, T>.StoreRounded(V.Min(V.MultiplyAdd(sample - black, excess, sample + Dither.At<V>(dither, x)), most), to, x);
        }
    }
}
