namespace LiveRestore.Web.Editing;

/// <summary>What the page shows of the open footage.</summary>
internal sealed record FootageState
{
    public required int Id { get; init; }

    public required IReadOnlyList<StageState> Chain { get; init; }

    public required PlainSettings Plain { get; init; }

    /// <summary>Null if no stage has a strength.</summary>
    public required double? Strength { get; init; }

    public required double? MostStrength { get; init; }

    /// <summary>The built-in preset that the chain equals, if any.</summary>
    public required string? Preset { get; init; }

    public required string? Hint { get; init; }

    public required string Command { get; init; }

    public required bool CanUndo { get; init; }

    public required bool CanRedo { get; init; }

    /// <summary>Null if the footage has never been examined.</summary>
    public required DiagnosisState? Diagnosis { get; init; }

    /// <summary>A file's state or a live source's. Its <c>kind</c> tells the page which.</summary>
    public required object Source { get; init; }
}

internal sealed record StageState(int Id, string Name, IReadOnlyDictionary<string, string> Values);

internal sealed record DiagnosisState(bool IsPending, string? Problem, IReadOnlyList<FindingState> Findings);

/// <summary>Who has put a finding's remedy into the chain.</summary>
internal enum RemedyOwner
{
    Nobody,
    ThisFinding,
    AnotherFinding,
    User,
}

/// <summary>What is being done about a finding.</summary>
internal enum Mending
{
    NoRemedy,
    SharesRemedy,
    NotMended,
    Mended,

    /// <summary>Its stage is limited to a range of the timeline.</summary>
    MendedInPart,
    Bypassed,
    ZeroStrength,
}

internal sealed record FindingState(
    string Kind, string Summary, bool IsSuggestion, IReadOnlyList<TimeRange> Times, RemedyOwner Owner, Mending Mending);
