using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Moves the gains towards what the light asks for: slowly within a shot, so that nothing pumps, and at once at a cut.</summary>
internal sealed class RelightFilter<V>(RelightStage settings, FilterContext context) : FrameFilter where V : struct, ILanes<V>
{
    // Time constants in seconds. Gains fall faster where they would otherwise push the highlights far into the shoulder.
    private const float Following = 2, Yielding = 0.25f, Overexposed = 1.3f, UsualInterval = 1 / 30f;

    // At a cut, or when a lamp is switched, the result would change by this much of white, and so many times more than it has been.
    private const float CutChange = 0.06f, CutOverUsual = 3, UsualMemory = 0.8f;

    // Such a change is followed at once only if the gains are then wrong by this much, as a natural logarithm.
    private const float LeastJump = 0.15f;

    // The shoulder makes room for a highlight at once, and gives it back by this share a frame.
    private const float PeakFalling = 0.03f;

    private const float LeastGain = 0.002f;
    private const int FastEvery = 3;

    private readonly LightMeter _meter = new(context.Format, new RelightWeights(context.Host.Weights));
    private readonly ToneMap<V> _tones = new(context);
    private Vector3 _logGains;
    private TimeSpan _time;
    private float _usualChange, _peak;
    private int _readings, _unread;

    public override void Process(Frame source, Frame destination, int level)
    {
        if (level == 0 || _readings == 0 || ++_unread >= FastEvery)
            Follow(_meter.Read(source), source.Stamp.MediaTime);
        if (LightMeter.Greatest(Vector3.Abs(_logGains)) < LeastGain)
        {
            source.CopyTo(destination);
            return;
        }

        Vector3 gains = Vector3.Exp(_logGains);
        float brightest = _tones.Brightest(source, gains);
        _peak = _readings == 1 ? brightest : Math.Max(brightest, float.Lerp(_peak, brightest, PeakFalling));
        _tones.Apply(source, destination, gains, _peak);
    }

    public override void Reset() => (_readings, _logGains, _peak, _usualChange) = (0, default, 0, 0);

    public override bool TryAdopt(Stage stage)
    {
        (settings, _readings) = ((RelightStage)stage, 0);
        return true;
    }

    private void Follow(LightReading light, TimeSpan time)
    {
        float interval = (float)(time - _time).TotalSeconds is > 0 and < 1 and var seconds ? seconds : UsualInterval;
        (_time, _unread) = (time, 0);
        if (light.IsBlank)
            return;

        Vector3 wanted = _meter.Correction(light, settings), gains = Vector3.Exp(_logGains);
        float change = _readings == 0 ? 0 : light.Change * gains.Y;
        if (change > Math.Max(CutChange, CutOverUsual * _usualChange) && LightMeter.Greatest(Vector3.Abs(wanted - _logGains)) > LeastJump)
            _readings = 0;
        _usualChange = float.Lerp(change, _usualChange, UsualMemory);

        // A shot's first frames are averaged alike.
        bool overexposed = LightMeter.Greatest(light.Highlights * gains) > Overexposed * Math.Max(1, settings.Target / 255);
        _readings = Math.Min(_readings + 1, short.MaxValue);
        float share = Math.Max(1f / _readings, 1 - MathF.Exp(-interval / (overexposed ? Yielding : Following)));
        _logGains = Vector3.Lerp(_logGains, wanted, share);
    }
}
