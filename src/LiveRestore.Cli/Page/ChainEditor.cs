using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Page;

/// <summary>A stage of the running chain. Its number stays with it when it is tuned or moved.</summary>
internal sealed record ChainEntry(int Id, Stage Stage);

/// <summary>Edits a running chain one stage at a time, so that two pages and the window undo none of each other's work.</summary>
internal sealed class ChainEditor(StageChain chain, Func<FrameFormat> format)
{
    public const int MostStages = 32;

    private const int RehearsalSide = 96;

    private readonly Lock _gate = new();
    private ChainEntry[] _entries = [];
    private int _lastId;

    public IReadOnlyList<ChainEntry> Entries
    {
        get
        {
            // The window's keys retune stages too.
            lock (_gate)
            {
                ChainEntry[] known = _entries;
                return _entries = [.. chain.Stages.Select((stage, i) =>
                    i < known.Length && known[i].Stage.Definition == stage.Definition ? known[i] with { Stage = stage } : Enter(stage))];
            }
        }
    }

    /// <summary>Puts the stage where its kind of work usually stands, and returns its number.</summary>
    public int Add(StageDefinition definition)
    {
        ChainEntry added = Enter(Rehearsed(definition.CreateExample()));
        Edit(entries =>
        {
            if (entries.Count >= MostStages)
                throw new LiveRestoreException($"The page builds chains of up to {MostStages} stages. Remove one first.");
            entries.Insert(ChainOrder.PlaceFor(definition, entries.Select(entry => entry.Stage)), added);
        });
        return added.Id;
    }

    public void Remove(int id) => Edit(entries => entries.Remove(Find(entries, id)));

    public void Move(int id, int places) => Edit(entries =>
    {
        ChainEntry moved = Find(entries, id);
        int to = (int)Math.Clamp((long)entries.IndexOf(moved) + places, 0, entries.Count - 1);
        entries.Remove(moved);
        entries.Insert(to, moved);
    });

    public void Tune(int id, string parameter, string? value) => Edit(entries =>
    {
        ChainEntry entry = Find(entries, id);
        Stage tuned = entry.Stage.With(parameter, value);

        // New settings read the stage's file again. If it has gone, that must fail here and not end the run.
        if (tuned.Files().Any())
            Rehearse(tuned, format(), budget: null);
        entries[entries.IndexOf(entry)] = entry with { Stage = tuned };
    });

    public void Replace(IEnumerable<Stage> stages)
    {
        ChainEntry[] fresh = [.. stages.Select(Rehearsed).Select(Enter)];
        Edit(entries =>
        {
            entries.Clear();
            entries.AddRange(fresh);
        });
    }

    private static ChainEntry Find(List<ChainEntry> entries, int id) =>
        entries.Find(entry => entry.Id == id) ?? throw new LiveRestoreException("That stage is no longer in the chain.");

    private ChainEntry Enter(Stage stage) => new(Interlocked.Increment(ref _lastId), stage);

    private void Edit(Action<List<ChainEntry>> change)
    {
        lock (_gate)
        {
            List<ChainEntry> entries = [.. Entries];
            change(entries);
            chain.Stages = [.. entries.Select(entry => entry.Stage)];
            _entries = [.. entries];
        }
    }

    /// <summary>Compiles the stage's kernels on a small frame, so that the picture does not stand still for it.</summary>
    private Stage Rehearsed(Stage stage)
    {
        Rehearse(stage, format() with { Width = RehearsalSide, Height = RehearsalSide }, chain.Budget);
        return stage;
    }

    private void Rehearse(Stage stage, FrameFormat size, TimeSpan? budget)
    {
        using var trial = new StageChain([stage], new RestoreOptions { Threads = 1, Budget = budget, ReadImage = chain.Options.ReadImage });
        trial.WarmUp(size);
    }
}
