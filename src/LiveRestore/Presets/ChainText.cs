using System.Buffers;
using System.ComponentModel;
using LiveRestore.Filters;

namespace LiveRestore.Presets;

/// <summary>A chain as the command line spells it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ChainText
{
    /// <summary>Stands for a chain with no stage.</summary>
    public const string NoStage = "none";

    private static readonly SearchValues<char> PlainInAnyShell =
        SearchValues.Create(
            "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.,:=/+@" + (OperatingSystem.IsWindows() ? "\\" : ""));

    /// <summary>The chain that the values of some <c>-s</c> options describe.</summary>
    /// <exception cref="InvalidStageException">A name is unknown or a value out of range.</exception>
    public static IReadOnlyList<Stage> Parse(IReadOnlyList<string> stages)
    {
        if (!stages.Any(stage => stage.Trim().Equals(NoStage, StringComparison.OrdinalIgnoreCase)))
            return [.. stages.Select(StageCatalog.BuiltIn.Parse)];
        return stages.Count == 1
            ? []
            : throw new InvalidStageException($"-s {NoStage} stands for an empty chain. Leave it out, or leave out the other stages.");
    }

    /// <summary>The options that build <paramref name="stages"/>, ready to paste into a shell.</summary>
    public static string Arguments(IEnumerable<Stage> stages) =>
        string.Join(' ', stages.Select(stage => Quote(stage.ToString())).DefaultIfEmpty(NoStage).Select(stage => $"-s {stage}"));

    /// <summary>One argument for a POSIX shell or, on Windows, PowerShell. Neither expands anything in single quotes.</summary>
    public static string Quote(string argument) => argument.Length > 0 && !argument.AsSpan().ContainsAnyExcept(PlainInAnyShell)
        ? argument
        : $"'{argument.Replace("'", OperatingSystem.IsWindows() ? "''" : @"'\''")}'";
}
