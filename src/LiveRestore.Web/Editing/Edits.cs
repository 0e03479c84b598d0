using LiveRestore.Filters;

namespace LiveRestore.Web.Editing;

/// <summary>A stage of the chain. Its number stays with it when it is tuned or moved.</summary>
internal sealed record ChainEntry(int Id, Stage Stage);

/// <summary>All that the user has chosen for some footage, and so one step of undoing.</summary>
/// <param name="Chain">The stages in order.</param>
internal sealed record Edits(IReadOnlyList<ChainEntry> Chain)
{
    public bool Deinterlace { get; init; }

    /// <summary>The time of the first frame to export, in seconds.</summary>
    public double? In { get; init; }

    /// <summary>The time of the last frame to export.</summary>
    public double? Out { get; init; }

    public Stage[] Stages => [.. Chain.Select(entry => entry.Stage)];

    public bool IsSameAs(Edits other) => Stages.SequenceEqual(other.Stages) && this == other with { Chain = Chain };
}
