namespace LiveRestore.Media;

/// <summary>One of several shares of a job, which may run at once, in any order, and on any machine that sees the same folder.</summary>
/// <param name="Number">Which share, from 1.</param>
/// <param name="Count">How many there are.</param>
public readonly record struct JobPart(int Number, int Count)
{
    /// <summary>As the command line spells it: 2/8.</summary>
    public override string ToString() => FormattableString.Invariant($"{Number}/{Count}");
}
