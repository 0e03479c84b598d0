using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Presets;

/// <summary>Looks for lines that a tape has shifted, as <c>dejitter</c> does.</summary>
internal sealed class JitterCheck : Check<JitterCheck.Reading?>
{
    private const int FewestFrames = 3, MostFrames = 5;

    // One field is enough, and cannot comb, whatever the file claims.
    protected override Reading? Measure(IReadOnlyList<Frame> run)
    {
        FrameFormat format = run[0].Format, field = new(format.Width, format.Height / 2, ColorModel.Gray, format.BitDepth);
        if (run.Count < FewestFrames || field.Height == 0)
            return null;
        using var workers = new WorkerPool(1);
        using Frame rows = new FramePool().Rent(field, default);
        var meter = IJitterMeter.For(field, workers, Cpu.WidestVector);
        foreach (Frame frame in run.TakeLast(MostFrames))
        {
            for (int y = 0; y < field.Height; y++)
                frame[format.MainPlane()].Row<byte>(2 * y).CopyTo(rows[0].Row<byte>(y));
            meter.Add(rows[0], fast: false);
        }

        Jitter level = meter.Level;
        return new(level, IsTapes(level) && format.FieldOrder == FieldOrder.Progressive && FieldReading.Of(run).Order is not null);
    }

    protected override Verdict Conclude(IReadOnlyList<Reading?> readings, FrameFormat format)
    {
        Reading[] measured = [.. readings.OfType<Reading>()], jittery = [.. measured.Where(run => IsTapes(run.Level))];
        if (measured.Length == 0)
            return new("Jitter", "Too few frames to tell.", new { jitter = (double?)null });
        if (3 * jittery.Length < measured.Length)
            return new("Jitter", "None.", new { jitter = 0.0 });
        double deviation = jittery.Select(run => run.Level.Deviation).MedianBy(each => each);
        return new("Jitter", $"The lines are shifted sideways by about {deviation:0.0} px, anew in each frame.", new { jitter = deviation },
            new Finding(DamageKind.Jitter, "Upright edges are ragged and wobble, as on a tape.", new DejitterStage())
            {
                Reshapes = 2 * jittery.Count(run => run.HasUnmarkedFields) > jittery.Length,
            });
    }

    // A rolling shutter wobbles too, so some jitter from line to line must show as well.
    private static bool IsTapes(Jitter level) => level.Line > Jitter.LeastLine && level.Certainty > 0.5f;

    /// <param name="Level">The jitter of one field.</param>
    /// <param name="HasUnmarkedFields">The fields must be marked before they can be straightened, which only the full remedy does.</param>
    internal sealed record Reading(Jitter Level, bool HasUnmarkedFields);
}
