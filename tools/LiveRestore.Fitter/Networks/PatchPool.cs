using LiveRestore.Networks;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Networks;

/// <summary>
/// The examples that a network is trained on. A pass that reads its own results changes what it sees as it learns, so the oldest
/// examples are replaced by ones that were recorded with the latest weights.
/// </summary>
internal sealed class PatchPool
{
    private const int Generations = 4;

    private readonly Func<WeightTable, int, PatchRecorder> _record;
    private readonly List<TrainingPatch> _patches;

    /// <param name="size">The examples that it holds, at least.</param>
    /// <param name="weights">Those that the first are recorded with.</param>
    /// <param name="record">Records so many examples with some weights.</param>
    public PatchPool(int size, WeightTable weights, Func<WeightTable, int, PatchRecorder> record)
    {
        PatchRecorder first = record(weights, size);
        (_record, _patches, Layout) = (record, first.Patches, first.Layout!);
    }

    public NetworkLayout Layout { get; }

    public int Count => _patches.Count;

    public TrainingPatch Draw(Random random) => _patches[random.Next(_patches.Count)];

    public void Renew(WeightTable weights)
    {
        List<TrainingPatch> newer = _record(weights, _patches.Count / Generations).Patches;
        _patches.AddRange(newer);
        _patches.RemoveRange(0, newer.Count);
    }
}
