using LiveRestore.Presets;

namespace LiveRestore.Cli.Inspect;

/// <summary>The command line that carries out a diagnosis.</summary>
internal static class MendingCommand
{
    private static readonly string[] KeptContainers = [".mp4", ".mov", ".mkv", ".webm", ".y4m"];

    /// <summary>Null if there is nothing to do.</summary>
    public static string? For(Diagnosis diagnosis, string source, bool isLive)
    {
        if (diagnosis.FullRemedy.Count == 0)
            return null;
        string chain = ChainText.Arguments(diagnosis.FullRemedy);
        return isLive
            ? $"liverestore live {Argument(source)} {chain}"
            : $"liverestore restore {Argument(source)} -o {Argument(Output(source, diagnosis.FramesExamined == 1))} {chain}";
    }

    // A name that begins with a hyphen would be read as an option.
    private static string Argument(string path) => ChainText.Quote(path is ['-', _, ..] ? Path.Join(".", path) : path);

    // A still goes to PNG, which adds no damage of its own; Matroska takes whatever sound a rarer container held.
    private static string Output(string source, bool isStill)
    {
        string extension = Path.GetExtension(source);
        bool kept = KeptContainers.Contains(extension, StringComparer.OrdinalIgnoreCase);
        string name = File.Exists(source) && source != "-" ? Path.GetFileNameWithoutExtension(source) + "-" : "";
        return $"{name}restored{(kept ? extension : isStill ? ".png" : ".mkv")}";
    }
}
