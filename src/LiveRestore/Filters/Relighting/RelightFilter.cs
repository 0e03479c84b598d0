using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Applies a mean of the corrections that the last frames of the shot asked for, so that nothing pumps. The weights fall to zero
/// at the stage's declared history, so a run that starts that much earlier gives the same frames.
/// </summary>
internal sealed class RelightFilter<V>(RelightStage settings, FilterContext context) : FrameFilter where V : struct, ILanes<V>
{
    // Shares of the history. Over the first, the gain gives way to light that has grown; over the second, room for a highlight is kept.
    private const float YieldingShare = 0.15f, PeakShare = 0.5f;

    // Natural logarithms: how far the gain may exceed what the latest frames ask for; the step in brightness of a lamp that is
    // switched; and the gain that changes nothing.
    private const float MostOverexposure = 0.26f, LampSwitched = 0.3f, LeastGain = 0.002f;

    private const int FastEvery = 3, MostFrames = 1000;

    private readonly LightMeter _meter = new(context.Stream, new RelightWeights(context.Host.Weights));
    private readonly RelightWeights _weights = new(context.Host.Weights);
    private readonly LightTransfer? _transfer = LightTransfer.Of(context.Stream.Transfer);
    private readonly Vector3 _luminance = new ColorTransform(context.Format).Luminance;
    private readonly ToneMap<V> _tones = new(context);
    private readonly int _history = Math.Clamp(context.Description.History, 1, MostFrames);

    // The newest is last.
    private readonly List<Moment> _shot = [];
    private LightReading _light;
    private int _unread;

    public override void Process(Frame source, Frame destination, int level)
    {
        Observe(source, fast: level > 0);
        (LightCorrection correction, float scene) = MeanOver(_history);
        float mostExposure = MeanOver(YieldingShare * _history).Correction.Exposure + MostOverexposure;
        correction = correction with { Exposure = Math.Min(correction.Exposure, mostExposure) };
        if (LightMeter.Greatest(Vector3.Abs(correction.LogGains)) < LeastGain)
        {
            source.CopyTo(destination);
            return;
        }

        _shot[^1] = _shot[^1] with { Peaks = _tones.Peaks(source) };
        _tones.Apply(source, destination, CurveFor(correction, scene));
    }

    public override void Reset() => _shot.Clear();

    public override bool TryAdopt(Stage stage)
    {
        settings = (RelightStage)stage;
        Reset();
        return true;
    }

    private void Observe(Frame frame, bool fast)
    {
        if (frame.Facts.IsCut == true)
            _shot.Clear();
        if (!fast || _shot.Count == 0 || ++_unread >= FastEvery)
        {
            LightReading before = _light;
            (_light, _unread) = (_meter.Read(frame), 0);

            // A passing object changes part of the picture, and a lamp all of it.
            float middle = Step(before.Median, _light.Median), upper = Step(before.Bulk, _light.Bulk);
            if (Math.Min(middle, upper) > LampSwitched || Math.Max(middle, upper) < -LampSwitched)
                _shot.Clear();
        }

        if (_shot.Count == _history)
            _shot.RemoveAt(0);
        _shot.Add(new Moment(_light.IsBlank ? null : LightCorrection.For(_light, settings, _weights, _luminance), _light.Bulk, default));

        static float Step(float from, float to) => MathF.Log((to + (2 * LightMeter.Veil)) / (from + (2 * LightMeter.Veil)));
    }

    // With weights that fall in a straight line to zero at that age. Black frames do not count.
    private (LightCorrection Correction, float Bulk) MeanOver(float frames)
    {
        (LightCorrection mean, float bulk, float total) = (default, LightMeter.Veil, 0);
        for (int age = 0; age < Math.Min(frames, _shot.Count); age++)
        {
            if (_shot[^(age + 1)] is not { Wanted: { } wanted } moment)
                continue;
            float weight = frames - age;
            total += weight;
            mean = LightCorrection.Lerp(mean, wanted, weight / total);
            bulk = float.Lerp(bulk, Math.Max(moment.Bulk, LightMeter.Veil), weight / total);
        }

        return (mean, bulk);
    }

    private ToneCurve CurveFor(LightCorrection correction, float scene)
    {
        // The shoulder makes room for a highlight at once, and gives it back gradually.
        (Vector3 latest, Vector3 peaks, float frames) = (_shot[^1].Peaks, _shot[^1].Peaks, PeakShare * _history);
        for (int age = 1; age < Math.Min(frames, _shot.Count); age++)
            peaks = Vector3.Max(peaks, Vector3.Lerp(_shot[^(age + 1)].Peaks, latest, age / frames));

        Vector3 gains = Vector3.Exp(correction.LogGains);
        float gain = Vector3.Dot(gains, _luminance);
        if (_transfer is not null)
            return _transfer.CurveFor(gains, gain, scene, LightMeter.Greatest(peaks));

        // A long shoulder shapes the whole picture, so it leaves room up to white: a headlight that appears must not dim the rest.
        peaks = Vector3.Max(peaks, Vector3.Lerp(peaks, Vector3.One, correction.Compression));
        float brightest = context.Format.Model == ColorModel.Rgb ? LightMeter.Greatest(gains * peaks) : gain * peaks.X;
        return ToneCurve.Reaching(gains, brightest, correction.Compression);
    }

    /// <summary>One frame: the correction that it asks for unless it is black, its reading's bulk, and its brightest samples.</summary>
    private readonly record struct Moment(LightCorrection? Wanted, float Bulk, Vector3 Peaks);
}
