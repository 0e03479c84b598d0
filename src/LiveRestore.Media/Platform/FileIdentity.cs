namespace LiveRestore.Media.Platform;

/// <summary>Tells whether two paths lead to the same file or folder.</summary>
internal static class FileIdentity
{
    private const int MostLinks = 40;

    /// <summary>Equal for all paths to one file: through symbolic links everywhere, and through hard links and mounts on Linux.</summary>
    public static string Of(string path)
    {
        if (Posix.Status(path) is { } status)
            return FormattableString.Invariant($"{status.Device}:{status.Inode}");
        string resolved = Resolve(Path.GetFullPath(path), MostLinks);
        return OperatingSystem.IsLinux() ? resolved : resolved.ToUpperInvariant();
    }

    private static string Resolve(string path, int linksLeft)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;
        string folder = Resolve(parent, linksLeft);
        path = Path.Combine(folder, Path.GetFileName(path));
        return linksLeft > 0 && Path.Exists(path) && new FileInfo(path).LinkTarget is { } target
            ? Resolve(Path.GetFullPath(target, folder), linksLeft - 1)
            : path;
    }
}
