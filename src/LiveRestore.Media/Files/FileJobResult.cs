namespace LiveRestore.Media;

/// <summary>How a <see cref="FileJob"/> ended.</summary>
public enum FileJobOutcome
{
    /// <summary>The output is complete.</summary>
    Done,

    /// <summary>The input is truncated or damaged. The output holds what could be read.</summary>
    Damaged,

    /// <summary>It was cancelled. Running it again goes on from its last finished segment.</summary>
    Interrupted,

    /// <summary>Its share is finished, and the output waits for other parts.</summary>
    PartDone,
}

/// <summary>What became of a <see cref="FileJob"/>.</summary>
public sealed class FileJobResult
{
    internal FileJobResult(FileJobOutcome outcome, string message) => (Outcome, Message) = (outcome, message);

    /// <summary>How it ended.</summary>
    public FileJobOutcome Outcome { get; }

    /// <summary>A line for the user that says what was written.</summary>
    public string Message { get; }

    /// <summary>The frames that this run restored. Those of earlier runs and other parts are not among them.</summary>
    public long Frames { get; internal set; }

    /// <summary>The playable part that an interrupted job left; of numbered pictures, the first.</summary>
    public string? PartialOutput { get; internal init; }

    /// <summary>A line for each thing that was converted or left out, or that the user should know.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];
}
