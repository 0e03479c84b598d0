using System.Numerics;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>
/// Between the signal of HDR or linear video and that which ordinary video has for the same light, in which exposure is judged. Ordinary
/// white is 100 nits, the lowest that HDR is graded to, so that no well-lit scene passes for dark.
/// </summary>
internal sealed class LightTransfer
{
    private const int Steps = 1024;
    private const double Gamma = 2.2, WhiteNits = 100, HlgAtWhite = 0.63;

    // In ordinary video's units, 400 nits. Highlights are not raised past that.
    private const float HighlightCeiling = 1.88f;

    private static readonly LightTransfer Pq = new(signal => PqNits(signal) / WhiteNits);
    private static readonly LightTransfer Hlg = new(signal => Math.Pow(HlgSceneLight(signal) / HlgSceneLight(HlgAtWhite), 1.2));
    private static readonly LightTransfer Linear = new(signal => signal);

    private readonly float[] _ordinary;

    private LightTransfer(Func<double, double> light) =>
        _ordinary = [.. Enumerable.Range(0, Steps + 1).Select(step => (float)Math.Pow(light((double)step / Steps), 1 / Gamma))];

    /// <summary>Null for ordinary video.</summary>
    public static LightTransfer? Of(TransferFunction transfer) => transfer switch
    {
        TransferFunction.Pq => Pq,
        TransferFunction.Hlg => Hlg,
        TransferFunction.Linear => Linear,
        _ => null,
    };

    public Vector3 ToOrdinary(Vector3 signal) => new(ToOrdinary(signal.X), ToOrdinary(signal.Y), ToOrdinary(signal.Z));

    /// <summary>
    /// The curve on this signal that does what gains do to ordinary video. It is exact for the bulk of the scene, and for the brightest
    /// sample unless that would pass the ceiling: one that is above it already stays as it is.
    /// </summary>
    /// <param name="gains">On ordinary red, green and blue.</param>
    /// <param name="gain">What they do to brightness.</param>
    /// <param name="scene">The ordinary brightness at which the curve must be exact.</param>
    /// <param name="peak">The signal of the brightest sample.</param>
    public ToneCurve CurveFor(Vector3 gains, float gain, float scene, float peak)
    {
        float ceiling = Math.Min(HighlightCeiling, _ordinary[^1]);
        float low = Math.Min(scene, 0.6f * ceiling / gain), high = Math.Max(ToOrdinary(peak), 1.2f * low);
        (float x0, float y0) = (ToSignal(low), ToSignal(gain * low));
        (float x1, float y1) = (ToSignal(high), ToSignal(Math.Min(gain * high, Math.Max(high, ceiling))));

        // For y = gx / (1 + bend·gx), 1/y = 1/(gx) + bend: a straight line in 1/x and 1/y, through the two points.
        float slope = ((1 / y0) - (1 / y1)) / ((1 / x0) - (1 / x1));
        float bend = Math.Clamp((1 / y0) - (slope / x0), 0, 1 / y1);
        float SignalGain(float channel) => 1 / (x0 * Math.Max((1 / ToSignal(channel * low)) - bend, 0.1f));
        return new ToneCurve(new Vector3(SignalGain(gains.X), SignalGain(gains.Y), SignalGain(gains.Z)), Knee: 0, bend);
    }

    // SMPTE ST 2084.
    private static double PqNits(double signal)
    {
        double power = Math.Pow(signal, 1 / 78.84375);
        return 10_000 * Math.Pow(Math.Max(0, power - 0.8359375) / (18.8515625 - (18.6875 * power)), 1 / 0.1593017578125);
    }

    // ITU-R BT.2100.
    private static double HlgSceneLight(double signal) =>
        signal <= 0.5 ? signal * signal / 3 : (Math.Exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;

    private float ToOrdinary(float signal)
    {
        float place = Math.Clamp(signal, 0, 1) * Steps;
        int step = Math.Min((int)place, Steps - 1);
        return float.Lerp(_ordinary[step], _ordinary[step + 1], place - step);
    }

    private float ToSignal(float ordinary)
    {
        int found = Array.BinarySearch(_ordinary, ordinary), step = Math.Clamp(found < 0 ? ~found - 1 : found, 0, Steps - 1);
        return Math.Min(1, (step + ((ordinary - _ordinary[step]) / (_ordinary[step + 1] - _ordinary[step]))) / Steps);
    }
}
