using System.Collections.Concurrent;
using LiveRestore.Filters;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Mending;

/// <summary>Cases of one family of damage, each made when it is first asked for.</summary>
/// <param name="count">How many there are, those that are held out included.</param>
/// <param name="make">Makes one from its seed.</param>
internal sealed class MendingCases(int count, Func<int, Random, Case> make)
{
    private const int Length = 28;

    private readonly ConcurrentDictionary<int, Lazy<Case>> _made = new();

    public int[] FittingSeeds { get; } = [.. Enumerable.Range(0, count).Where(seed => !CleanClips.IsHeldOut(seed))];

    public Case this[int seed] =>
        _made.GetOrAdd(seed, _ => new(() => make(seed, new Random(CleanClips.HashOf(seed, purpose: 14))))).Value;

    /// <summary>A clean clip. The families share them.</summary>
    public static Frame[] Clip(FitContext context, int seed) => context.Cached("steady", seed, () =>
    {
        Frame[] frames = context.Clips.Make(seed, Length).Frames;
        return new Case("clean", frames, frames);
    }).Clean;

    /// <summary>The frames with every plane changed in place.</summary>
    public static Frame[] Changed(Frame[] frames, Action<Field[], int> change) => [.. frames.Select((frame, time) =>
    {
        Field[] planes = Field.Of(frame);
        change(planes, time);
        return Field.ToFrame(planes, frame.Format);
    })];

    /// <summary>The frames under grain, or as they are.</summary>
    public static Frame[] SometimesGrainy(Frame[] frames, Random random)
    {
        (float sigma, float size) = (random.Scale(1, 10), random.Between(0, 0.9));
        return !random.Sometimes(0.3) ? frames : Changed(frames, (planes, _) =>
        {
            for (int i = 0; i < planes.Length; i++)
            {
                Field grain = random.White(planes[i].Width, planes[i].Height).Blurred(size);
                planes[i] = planes[i].Mixed(1, grain, sigma / grain.Rms / (i == 0 ? 1 : 2));
            }
        });
    }

    public Case ForTrial(int trial) => this[FittingSeeds[CleanClips.HashOf(trial, purpose: 15) % FittingSeeds.Length]];

    public HeldOutReport Evaluate(WeightTable weights, params Stage[] stages) =>
        HeldOutCases.Evaluate(Enumerable.Range(0, count).Where(CleanClips.IsHeldOut), seed => this[seed], weights, stages);
}
