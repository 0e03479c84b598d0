using System.Text.RegularExpressions;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Stills;
using LiveRestore.Pipeline;

namespace LiveRestore.Web.Editing;

/// <summary>Edits a chain one stage at a time, so that two pages and the window undo none of each other's work.</summary>
/// <param name="stream">What enters the chain.</param>
/// <param name="running">The live chain that follows the edits, if there is one.</param>
/// <param name="initial">The edits to begin with; null is the running chain's stages, or none.</param>
internal sealed partial class ChainEditor(Func<StreamFormat> stream, StageChain? running = null, Edits? initial = null)
{
    public const int MostStages = 32;

    private const int WarmUpSide = 96;

    private readonly Lock _gate = new();
    private readonly History _history = new();
    private Edits _edits = initial ?? new([]);
    private bool _hasUserEdits = initial is not null;

    /// <summary>The remedies of the first examination are still to be added. Choosing a whole chain declines them.</summary>
    public bool AwaitsRemedy { get; set; }

    /// <summary>Is given every state that holds something of the user's, in order.</summary>
    public Action<Edits>? Remember { get; set; }

    /// <summary>Fills in what a stage decides for a whole file, such as the borders to crop. It may take seconds.</summary>
    public Func<IReadOnlyList<Stage>, IReadOnlyList<Stage>> Decide { get; set; } = stages => stages;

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
                    : ChainEntry.Of(stage);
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

    /// <summary>Puts the stage where its kind of work usually stands, and returns its number.</summary>
    public int Add(Stage stage)
    {
        ChainEntry entry = ChainEntry.Of(stage);
        Change(edits => edits.Insert(entry));
        return entry.Id;
    }

    public void Remove(int id) => Change(edits => edits.Remove(Find(edits, id).Equals));

    public void Move(int id, int places) => Change(edits =>
    {
        (List<ChainEntry> entries, ChainEntry moved) = ([.. edits.Chain], Find(edits, id));
        int to = (int)Math.Clamp((long)entries.IndexOf(moved) + places, 0, entries.Count - 1);
        entries.Remove(moved);
        entries.Insert(to, moved);
        return edits with { Chain = entries };
    });

    public void Tune(int id, string parameter, string? value) => Change(
        edits =>
        {
            ChainEntry entry = Find(edits, id);
            return edits.Update(entry with { Stage = entry.Stage.With(parameter, WithDecimalPoint(entry.Stage, parameter, value)) });
        },
        gesture: $"{id} {parameter}");

    public void SetStrength(double factor) => Change(
        edits => edits with { Chain = [.. edits.Chain.Select(entry => entry with { Stage = StrengthDial.Turn(entry.Stage, factor) })] },
        gesture: "strength");

    public void Replace(IEnumerable<Stage> stages) => Replace(Edits.Of(stages).Chain);

    /// <summary>Replaces the whole chain. The marks stay.</summary>
    public void Replace(IReadOnlyList<ChainEntry> chain)
    {
        lock (_gate)
            AwaitsRemedy = false;
        Change(edits => edits with { Chain = chain, SetAside = [] });
    }

    /// <summary>Adds the remedies, if they are awaited, to whatever the user has done meanwhile.</summary>
    public void ReceiveFindings(IReadOnlyList<OfferedFinding> findings)
    {
        lock (_gate)
        {
            if (!AwaitsRemedy)
                return;
            AwaitsRemedy = false;
            Commit(Edits, OfferedFinding.TickAll(Edits, findings), gesture: null);
        }
    }

    public void Undo() => StepThroughHistory(_history.Undo);

    public void Redo() => StepThroughHistory(_history.Redo);

    /// <summary>Makes one step of the history, or nothing if it changes nothing.</summary>
    /// <param name="change">It is called again if another edit comes in between.</param>
    /// <param name="gesture">Changes of one gesture, such as a drag, are one step.</param>
    /// <exception cref="LiveRestoreException">The new chain cannot work on the footage.</exception>
    public void Change(Func<Edits, Edits> change, string? gesture = null)
    {
        while (true)
        {
            // Preparing may take seconds, during which the page must still be told the state.
            Edits former = Edits, next = Prepared(former, change(former));
            lock (_gate)
            {
                if (!ReferenceEquals(Edits, former))
                    continue;
                _hasUserEdits = true;
                Commit(former, next, gesture);
                return;
            }
        }
    }

    private static ChainEntry Find(Edits edits, int id) =>
        edits.Chain.FirstOrDefault(entry => entry.Id == id) ?? throw new LiveRestoreException("That stage is no longer in the chain.");

    /// <summary>Much of the world writes 1,5 for 1.5.</summary>
    private static string? WithDecimalPoint(Stage stage, string parameter, string? value)
    {
        bool isNumber = stage.Definition.Parameters.Any(each => each.Name == parameter && each.Kind == ParameterKind.Number);
        if (!isNumber || value?.Count(',') != 1)
            return value;
        return ThousandsOrDecimals().IsMatch(value)
            ? throw new LiveRestoreException(
                $"“{value}” can be read in two ways. Write {value.Replace(",", "")} or {value.Replace(',', '.')}.")
            : value.Replace(',', '.');
    }

    private static void WarmUp(Stage stage, StreamFormat input, TimeSpan? budget)
    {
        using var trial = new StageChain([stage], new RestoreOptions { Threads = 1, Budget = budget, ReadImage = StillImage.Read });
        trial.WarmUp(input);
    }

    [GeneratedRegex(@"^\s*-?[1-9]\d{0,2},\d{3}\s*$")]
    private static partial Regex ThousandsOrDecimals();

    /// <summary>Decides the undecided stages, and refuses here what would otherwise end a live run.</summary>
    private Edits Prepared(Edits former, Edits next)
    {
        if (next.Chain.Count > Math.Max(MostStages, former.Chain.Count))
            throw new LiveRestoreException($"The page builds chains of up to {MostStages} stages. Remove one first.");
        if (next.Stages.Any(stage => stage.IsUndecided))
            next = next with { Chain = [.. next.Chain.Zip(Decide(next.Stages), (entry, stage) => entry with { Stage = stage })] };
        StreamFormat source = stream();
        if (running is not null)
            PlainControls.OutputOf(next.Stages, source);
        foreach (Stage stage in next.Stages.Except(former.Stages))
        {
            if (stage.Files().Any())
            {
                // New settings read the stage's file again, which may have gone.
                WarmUp(stage, PlainControls.OutputOf(next.Stages.TakeWhile(earlier => earlier != stage), source), budget: null);
            }
            else if (running is not null && former.Find(stage.Definition) is null && stage is not (CropStage or ScaleStage))
            {
                // Compiles a new stage's kernels on a small frame, so that a live picture does not stand still for it.
                WarmUp(stage, source with { Frame = source.Frame with { Width = WarmUpSide, Height = WarmUpSide } }, running.Budget);
            }
        }

        return next;
    }

    private void Commit(Edits former, Edits next, string? gesture)
    {
        if (!next.IsSameAs(former))
        {
            Adopt(next);
            _history.Record(former, gesture);
        }

        if (_hasUserEdits)
            Remember?.Invoke(_edits);
    }

    private void StepThroughHistory(Func<Edits, Edits> step)
    {
        lock (_gate)
        {
            // A stage whose file has gone meanwhile would end a live run.
            Edits next = step(Edits);
            Adopt(next with { Chain = [.. next.Chain.Where(entry => running is null || entry.Stage.Files().All(File.Exists))] });
            _hasUserEdits = true;
            Remember?.Invoke(_edits);
        }
    }

    private void Adopt(Edits edits)
    {
        running?.Stages = edits.Stages;
        _edits = edits;
    }
}
