using LiveRestore.Frames;
using LiveRestore.Motion;

namespace LiveRestore.Filters;

/// <summary>A stabiliser's settings for one input, with its times in frames. Its numbers are chosen, not fitted.</summary>
internal sealed class StabilizerPlan
{
    /// <summary>With look-ahead, the margin is this many times the RMS excursion.</summary>
    public const float UsualHeadroom = 5;

    /// <summary>Beside that, the margin has this much for the terms that bend the picture.</summary>
    public const float LeastMargin = 0.01f;

    public const double UsualKeep = 0.9;

    // With less look-ahead than this, the margin and the path must be ready for what they cannot see.
    private const int ShortDelay = 8;

    // The frames that wait take no more memory than this, unless the settings ask for more of them.
    private const long MostWaitingBytes = 400 << 20;

    // The share of the margin that is set aside for correcting the zoom, so that a result never shows less than it should keep.
    private const float ZoomReserve = 0.03f;

    private readonly bool _isLocked;

    // Times are for up to 30 frames a second, and up to twice as many frames above that.
    private readonly double _pace;

    public StabilizerPlan(StabilizeStage settings, StageInput input)
    {
        FrameFormat format = input.Stream.Frame;
        (_isLocked, _pace) = (settings.Mode == StabilizeMode.Locked, Math.Clamp(input.Stream.AssumedFrameRate.Value / 30, 1, 2));
        long samples = Enumerable.Range(0, format.PlaneCount).Sum(i => (long)format.PlaneWidth(i) * format.PlaneHeight(i));

        // Within a chain, 8-bit video may be widened, and the delay must be the same as it was declared for 8 bits.
        long bytes = samples * (input.Stream.IsWidened ? 1 : format.BytesPerSample);
        Delay = settings.Lookahead ?? (input.MayLookAhead ? (int)Math.Clamp(MostWaitingBytes / bytes, 10, Frames(30)) : 0);
        Keep = (float)(settings.Keep ?? (Delay == 0 ? 0.88 : UsualKeep));
    }

    public int Delay { get; }

    /// <summary>The least share of the width that a result shows.</summary>
    public float Keep { get; }

    /// <summary>The frames over which the margin follows a change of the shake.</summary>
    public int Ramp => Frames(Math.Clamp(Delay / _pace, ShortDelay, 30));

    /// <summary>The past frames whose shake counts.</summary>
    public int Memory => Frames(_isLocked ? 200 : 45);

    /// <summary>The frames beyond the look-ahead for which the camera is taken to keep its course.</summary>
    public int Forecast => Frames(10);

    /// <summary>How much the newest frame counts in that course, a running mean of the motion. A locked view has none.</summary>
    public float CourseRenewal => _isLocked ? 0 : (float)(0.18 / _pace);

    /// <summary>The share of its difference from the course that the forecast motion keeps from one frame to the next.</summary>
    public float Persistence => (float)Math.Pow(0.5, 1 / _pace);

    public int History => Frames(_isLocked ? 400 : 120);

    /// <summary>The share of the room that is left which a term may take. The shifts come last, and take all.</summary>
    public static float ShareOfRoom(CameraTerm term) => term switch
    {
        CameraTerm.Across or CameraTerm.Down => 1,
        CameraTerm.Roll => 0.5f,
        _ => 0.2f,
    };

    /// <summary>The share of the bounds that is held back so many frames into the forecast, which may be wrong.</summary>
    public double Caution(int framesAhead) => Math.Min(0.2, 0.03 * framesAhead / _pace);

    /// <summary>The margin for a shake of that RMS excursion. A locked view takes all, so that its size stays too.</summary>
    public float MarginFor(float excursion)
    {
        float widest = (1 - Keep) * (1 - ZoomReserve), headroom = Delay < ShortDelay ? 3 * UsualHeadroom : UsualHeadroom;
        return _isLocked ? widest : Math.Min(widest, LeastMargin + (headroom * excursion));
    }

    /// <param name="term">The path's.</param>
    /// <param name="lastKnown">The coming frame from which the path leans on the forecast.</param>
    public PathCosts CostsOf(CameraTerm term, int lastKnown)
    {
        if (_isLocked && term <= CameraTerm.Zoom)
            return new PathCosts(Centring: Math.Pow(Frames(80), -2), Following: 1, FollowsFrom: 0);

        // Motion that swings more slowly than this many frames a radian is kept. Bending that lasts is the scene's depth, not wobble.
        double slowest = (term, Delay < ShortDelay) switch
        {
            ( > CameraTerm.Zoom, _) => 3,
            (CameraTerm.Zoom, _) => 4,
            (CameraTerm.Roll, true) => 5,
            (_, true) => 16,
            _ => 10,
        };
        return new PathCosts(Math.Pow(slowest * _pace, -4), Following: 0.45 / (_pace * _pace), FollowsFrom: lastKnown);
    }

    private int Frames(double atThirty) => (int)Math.Round(atThirty * _pace);
}
