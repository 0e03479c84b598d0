using System.Numerics;
using LiveRestore.Motion;

namespace LiveRestore.Analysis;

/// <summary>How a camera shakes over some consecutive frames.</summary>
/// <param name="ReversalsAcross">How often its sideways speed turned from rising to falling, or back. A pan does so once.</param>
/// <param name="ReversalsDown">The same for its vertical speed.</param>
/// <param name="Excursion">The RMS distance of the picture's edges from a steady course, as a share of the distance to its middle.</param>
/// <param name="Inertia">The correlation of consecutive steps. A hand's is positive, and that of film in a gate negative.</param>
internal readonly record struct Shake(int ReversalsAcross, int ReversalsDown, float Excursion, float Inertia)
{
    // A change of speed counts if it stands well above the measurement's error, which also grows with the speed.
    private const float ErrorMultiple = 4, ShareOfSpeed = 0.05f;

    // No pan reverses so soon and so hard, and so such a reversal counts as several.
    private const int JoltFrames = 6, JoltMultiple = 3, JoltWorth = 4;

    public int Reversals => Math.Max(ReversalsAcross, ReversalsDown);

    public static Shake Of(ReadOnlySpan<CameraMotion> motions, CameraModel model)
    {
        // A roll moves the left and right edges up and down, and the top and bottom sideways.
        float roll = Deviation(motions, CameraTerm.Roll);
        var edges = new Vector2(Deviation(motions, CameraTerm.Across), Deviation(motions, CameraTerm.Down))
            + (roll * new Vector2(model.Shape, 1 / model.Shape));
        int down = Math.Max(CountReversals(motions, CameraTerm.Down, model.ToScreen.Y), CountReversals(motions, CameraTerm.Roll, 0.5f));
        int across = CountReversals(motions, CameraTerm.Across, model.ToScreen.X);
        return new Shake(across, down, Math.Max(edges.X, edges.Y), InertiaOf(motions));
    }

    private static float InertiaOf(ReadOnlySpan<CameraMotion> motions)
    {
        (Vector2 mean, Vector2 before, float products, float squares) = (default, default, 0, float.Epsilon);
        foreach (CameraMotion motion in motions)
            mean += motion.Shift / motions.Length;
        foreach (CameraMotion motion in motions)
        {
            Vector2 step = motion.Shift - mean;
            (products, squares, before) = (products + Vector2.Dot(step, before), squares + step.LengthSquared(), step);
        }

        return products / squares;
    }

    private static int CountReversals(ReadOnlySpan<CameraMotion> motions, CameraTerm term, float toScreen)
    {
        (int reversals, int direction, int sinceTurn, float low, float high) = (0, 0, 0, float.MaxValue, float.MinValue);
        foreach (CameraMotion motion in motions)
        {
            float speed = motion.Terms[(int)term] * toScreen;
            float threshold = (ErrorMultiple * motion.Error) + (ShareOfSpeed * motion.Shift.Length());
            (low, high) = (Math.Min(low, speed), Math.Max(high, speed));
            int now = direction <= 0 && speed > low + threshold ? 1 : direction >= 0 && speed < high - threshold ? -1 : direction;
            sinceTurn++;
            if (now == direction)
                continue;
            bool isJolt = sinceTurn <= JoltFrames && high - low > JoltMultiple * threshold;
            reversals += direction == 0 ? 0 : isJolt ? JoltWorth : 1;
            (direction, sinceTurn, low, high) = (now, 0, speed, speed);
        }

        return reversals;
    }

    // The RMS distance of one term's path from the straight line that fits it best.
    private static float Deviation(ReadOnlySpan<CameraMotion> motions, CameraTerm term)
    {
        (double count, double position, double sum, double squares, double moment) = (motions.Length + 1, 0, 0, 0, 0);
        for (int i = 0; i < motions.Length; i++)
        {
            position += motions[i].Terms[(int)term];
            sum += position;
            squares += position * position;
            moment += position * (i + 1 - ((count - 1) / 2));
        }

        double trend = count < 2 ? 0 : moment * moment / (count * ((count * count) - 1) / 12);
        return (float)Math.Sqrt(Math.Max(0, squares - (sum * sum / count) - trend) / count);
    }
}
