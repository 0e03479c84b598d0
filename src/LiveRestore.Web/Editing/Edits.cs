using LiveRestore.Filters;

namespace LiveRestore.Web.Editing;

/// <summary>A stage of the chain. Its number stays with it when it is tuned or moved.</summary>
internal sealed record ChainEntry(int Id, Stage Stage)
{
    // No number is used twice, so a page that still shows other footage cannot hit a stage of this.
    private static int _lastId;

    /// <summary>The kinds of the findings that put it into the chain. With none, the stage is the user's own.</summary>
    public IReadOnlyList<string> AddedFor { get; init; } = [];

    public static ChainEntry Of(Stage stage) => new(Interlocked.Increment(ref _lastId), stage);
}

/// <summary>The part of a video that is exported, in seconds. Null is the video's own start or end.</summary>
/// <param name="In">The time of the first frame.</param>
/// <param name="Out">The time of the last frame.</param>
/// <param name="End">The time of the frame after the last, which at a variable rate does not follow from the rate.</param>
internal sealed record Marks(double? In = null, double? Out = null, double? End = null)
{
    /// <summary>The only bound on a time, since a file may go on past the length that it states.</summary>
    public const double MostSeconds = 365 * 24 * 3600;

    internal bool IsSound => new[] { In, Out, End }.All(time => time is null or (>= 0 and <= MostSeconds)) && !(In > Out) && !(Out >= End);
}

/// <summary>All that the user has chosen for some footage, and so one step of undoing.</summary>
/// <param name="Chain">The stages in order.</param>
internal sealed record Edits(IReadOnlyList<ChainEntry> Chain)
{
    public Marks Marks { get; init; } = new();

    /// <summary>The last stage of each kind that was taken out, so that switching it on again brings its settings back.</summary>
    public IReadOnlyList<Stage> SetAside { get; init; } = [];

    public Stage[] Stages => [.. Chain.Select(entry => entry.Stage)];

    public static Edits Of(IEnumerable<Stage> stages) => new([.. stages.Select(ChainEntry.Of)]);

    public bool IsSameAs(Edits other) => Marks == other.Marks && Stages.SequenceEqual(other.Stages)
        && Chain.Zip(other.Chain).All(pair => pair.First.AddedFor.SequenceEqual(pair.Second.AddedFor));

    /// <summary>The first stage of a kind, if the chain has one.</summary>
    public ChainEntry? Find(StageDefinition kind) => Chain.FirstOrDefault(entry => entry.Stage.Definition == kind);

    /// <summary>The stage of the same kind that was set aside, or else <paramref name="fresh"/>.</summary>
    public Stage Recall(Stage fresh) => SetAside.FirstOrDefault(stage => stage.Definition == fresh.Definition) ?? fresh;

    /// <summary>Puts a stage where its kind of work usually stands.</summary>
    public Edits Insert(ChainEntry entry)
    {
        int place = ChainOrder.PlaceFor(entry.Stage.Definition, Stages);
        return this with { Chain = [.. Chain.Take(place), entry, .. Chain.Skip(place)] };
    }

    /// <summary>Replaces the entry that has the same number.</summary>
    public Edits Update(ChainEntry changed) => this with { Chain = [.. Chain.Select(entry => entry.Id == changed.Id ? changed : entry)] };

    /// <summary>Takes stages out of the chain, and sets them aside.</summary>
    public Edits Remove(Func<ChainEntry, bool> isUnwanted) => this with
    {
        Chain = [.. Chain.Where(entry => !isUnwanted(entry))],
        SetAside = [.. Chain.Where(isUnwanted).Select(entry => entry.Stage).Concat(SetAside).DistinctBy(stage => stage.Definition)],
    };
}
