using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Stills;
using LiveRestore.Pipeline;

namespace LiveRestore.Web.Editing;

/// <summary>Edits a chain one stage at a time, so that two pages and the window undo none of each other's work.</summary>
/// <param name="format">That of the footage.</param>
/// <param name="running">The live chain that follows the edits, if there is one.</param>
internal sealed class ChainEditor(Func<FrameFormat> format, StageChain? running = null)
{
    public const int MostStages = 32;

    private const int RehearsalSide = 96;

    // No number is used twice, so a page that still shows other footage cannot hit a stage of this.
    private static int _lastId;

    private readonly Lock _gate = new();
    private readonly History _history = new();
    private Edits _edits = new([]);

    public Edits Edits
    {
        get
        {
            lock (_gate)
            {
                // The window's keys retune stages too.
                if (running?.Stages is { } stages && !stages.SequenceEqual(_edits.Stages))
                    _edits = _edits with { Chain = [.. stages.Select(Recognised)] };
                return _edits;
            }

            ChainEntry Recognised(Stage stage, int i) =>
                _edits.Chain.ElementAtOrDefault(i) is { } known && known.Stage.Definition == stage.Definition
                    ? known with { Stage = stage }
                    : Enter(stage);
        }
    }

    public (bool Undo, bool Redo) Can
    {
        get
        {
            lock (_gate)
                return (_history.CanUndo, _history.CanRedo);
        }
    }

    /// <summary>Puts each stage where its kind of work usually stands, and returns the number of the last.</summary>
    public int Add(params IEnumerable<Stage> stages)
    {
        ChainEntry[] added = [.. stages.Select(Rehearsed).Select(Enter)];
        EditChain(entries =>
        {
            foreach (ChainEntry entry in added)
                entries.Insert(ChainOrder.PlaceFor(entry.Stage.Definition, entries.Select(other => other.Stage)), entry);
        });
        return added.LastOrDefault()?.Id ?? 0;
    }

    public void Remove(int id) => EditChain(entries => entries.Remove(Find(entries, id)));

    public void RemoveAll(Func<Stage, bool> isUnwanted) => EditChain(entries => entries.RemoveAll(entry => isUnwanted(entry.Stage)));

    public void Move(int id, int places) => EditChain(entries =>
    {
        ChainEntry moved = Find(entries, id);
        int to = (int)Math.Clamp((long)entries.IndexOf(moved) + places, 0, entries.Count - 1);
        entries.Remove(moved);
        entries.Insert(to, moved);
    });

    public void Tune(int id, string parameter, string? value) => EditChain(
        entries =>
        {
            ChainEntry entry = Find(entries, id);
            entries[entries.IndexOf(entry)] = entry with { Stage = Readable(entry.Stage.With(parameter, value)) };
        },
        gesture: $"{id} {parameter}");

    public void SetStrength(double factor) => Change(
        edits => edits with { Chain = [.. edits.Chain.Select(entry => entry with { Stage = StrengthDial.Turn(entry.Stage, factor) })] },
        gesture: "strength");

    /// <param name="stages">The whole chain.</param>
    /// <param name="deinterlace">Null leaves it as it is.</param>
    public void Replace(IEnumerable<Stage> stages, bool? deinterlace = null)
    {
        ChainEntry[] fresh = [.. stages.Select(Rehearsed).Select(Enter)];
        Change(edits => edits with { Chain = fresh, Deinterlace = deinterlace ?? edits.Deinterlace });
    }

    public void Undo() => Travel(_history.Undo);

    public void Redo() => Travel(_history.Redo);

    /// <summary>Makes one step of the history, or nothing if it changes nothing.</summary>
    public void Change(Func<Edits, Edits> change, string? gesture = null)
    {
        lock (_gate)
        {
            Edits former = Edits, next = change(former);
            if (next.IsSameAs(former))
                return;
            if (next.Chain.Count > Math.Max(MostStages, former.Chain.Count))
                throw new LiveRestoreException($"The page builds chains of up to {MostStages} stages. Remove one first.");
            Adopt(next);
            _history.Leave(former, gesture);
        }
    }

    private static ChainEntry Find(List<ChainEntry> entries, int id) =>
        entries.Find(entry => entry.Id == id) ?? throw new LiveRestoreException("That stage is no longer in the chain.");

    private static ChainEntry Enter(Stage stage) => new(Interlocked.Increment(ref _lastId), stage);

    private static void Rehearse(Stage stage, FrameFormat size, TimeSpan? budget)
    {
        using var trial = new StageChain([stage], new RestoreOptions { Threads = 1, Budget = budget, ReadImage = StillImage.Read });
        trial.WarmUp(size);
    }

    private void EditChain(Action<List<ChainEntry>> change, string? gesture = null) => Change(
        edits =>
        {
            List<ChainEntry> entries = [.. edits.Chain];
            change(entries);
            return edits with { Chain = entries };
        },
        gesture);

    private void Travel(Func<Edits, Edits> step)
    {
        lock (_gate)
        {
            // A stage whose file has gone meanwhile would end a live run.
            Edits next = step(Edits);
            Adopt(next with { Chain = [.. next.Chain.Where(entry => running is null || entry.Stage.Files().All(File.Exists))] });
        }
    }

    private void Adopt(Edits edits)
    {
        running?.Stages = edits.Stages;
        _edits = edits;
    }

    /// <summary>New settings read the stage's file again. If it has gone, that must fail here and not end a live run.</summary>
    private Stage Readable(Stage stage)
    {
        if (stage.Files().Any())
            Rehearse(stage, format(), budget: null);
        return stage;
    }

    /// <summary>Compiles the stage's kernels on a small frame, so that a live picture does not stand still for it.</summary>
    private Stage Rehearsed(Stage stage)
    {
        if (running is not null && !stage.Files().Any())
            Rehearse(stage, format() with { Width = RehearsalSide, Height = RehearsalSide }, running.Budget);
        return Readable(stage);
    }
}
