using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>How far the colour lies from where it belongs, and how far it bleeds as a Gaussian's sigma. All are in pixels.</summary>
internal readonly record struct ChromaError(double Right, double Down, double Bleed)
{
    public const double MostBleed = 12;

    // In samples of the meter's grid. Chroma that is merely sited otherwise than the file says is off by a quarter.
    private const float LeastOffset = 0.6f, MostDisagreement = 0.75f;

    // Colour that a codec has smeared has no exact place, so an offset must also reach this share of the blur.
    private const float LeastOffsetPerBlur = 0.3f;

    // In the same samples. Healthy colour is a little softer than brightness, and a cartoon's seems far softer. A tape's is also late.
    private const float HealthyBlur = 0.9f, LeastBlur = 1.3f;

    public bool IsLate => Right != 0 || Down != 0;

    /// <summary>Null if the picture cannot tell.</summary>
    public static ChromaReading? Read(Frame frame) => Cpu.WidestVector == VectorWidth.Bits128
        ? new ChromaMeter<Lanes128>(frame.Stream).Measure(frame)
        : new ChromaMeter<Lanes256>(frame.Stream).Measure(frame);

    /// <summary>What most of the pictures show, to a tenth of a pixel; zero for what is too small or too doubtful to correct.</summary>
    public static ChromaError Of(IReadOnlyList<ChromaReading> readings)
    {
        if (readings.Count == 0)
            return default;
        float Median(Func<ChromaReading, float> figure) => readings.Select(figure).MedianBy(value => value);

        // Coloured fringes, as a lens or a demosaicer leaves them, mislead the two measures in different ways.
        Vector2 spacing = readings[0].Spacing, offset = default;
        for (int axis = 0; axis < 2; axis++)
        {
            (float fit, float edges) = (Median(reading => reading.ByFit[axis]), Median(reading => reading.ByEdges[axis]));
            if (Math.Abs(fit - edges) > MostDisagreement * spacing[axis])
                break;
            offset[axis] = (fit + edges) / 2;
        }

        float blur = Median(reading => reading.Blur) / spacing.X, least = Math.Max(LeastOffset, LeastOffsetPerBlur * blur);
        bool isLate = Math.Abs(offset.X) >= least * spacing.X || Math.Abs(offset.Y) >= least * spacing.Y;
        double bleed = blur < LeastBlur ? 0 : Math.Sqrt((blur * blur) - (HealthyBlur * HealthyBlur));
        return isLate ? new(Tenths(offset.X), Tenths(offset.Y), Tenths(Math.Min(bleed * spacing.X, MostBleed))) : default;
    }

    // Adding zero turns a negative zero into a plain one.
    private static double Tenths(double value) => Math.Round(value, 1) + 0.0;
}
