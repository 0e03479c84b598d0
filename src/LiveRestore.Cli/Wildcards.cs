namespace LiveRestore.Cli;

/// <summary>Expands * and ? in the names of inputs, which cmd and PowerShell pass on as they are.</summary>
internal static class Wildcards
{
    /// <summary>On other systems the shell has done it, and these letters may be part of a name.</summary>
    public static string[] Expand(string[] names) => OperatingSystem.IsWindows() ? [.. names.SelectMany(Matches)] : names;

    /// <summary>What a name stands for, in order. One that matches nothing stands for itself, and is reported missing later.</summary>
    public static IEnumerable<string> Matches(string name) => Find(name).Order(StringComparer.OrdinalIgnoreCase).DefaultIfEmpty(name);

    private static IEnumerable<string> Find(string name)
    {
        // The question mark that begins a long path is no wildcard.
        if (name.AsSpan(Path.GetPathRoot(name.AsSpan()).Length).IndexOfAny('*', '?') < 0)
            return name.Length == 0 || Path.Exists(name) ? [name] : [];
        name = Path.TrimEndingDirectorySeparator(name);
        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        return Find(Path.GetDirectoryName(name) ?? "").Where(folder => folder.Length == 0 || Directory.Exists(folder)).SelectMany(folder =>
            Directory.EnumerateFileSystemEntries(folder.Length > 0 ? folder : ".", Path.GetFileName(name), options)
                .Select(found => Path.Join(folder, Path.GetFileName(found))));
    }
}
