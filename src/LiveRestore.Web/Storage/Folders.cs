using LiveRestore.Media;
using LiveRestore.Web.Hosting;

namespace LiveRestore.Web.Storage;

internal sealed record NamedPath(string Name, string Path);

internal sealed record FolderEntry(string Name, string Path, string Kind, long? Bytes, DateTime Modified);

internal sealed record FolderListing(string Path, bool IsFile)
{
    public string? Parent { get; init; }

    public IReadOnlyList<NamedPath> Places { get; init; } = [];

    public IReadOnlyList<FolderEntry> Entries { get; init; } = [];

    /// <summary>How many more entries the folder has.</summary>
    public int LeftOut { get; init; }
}

/// <summary>This computer's folders, as the page lists them.</summary>
internal static class Folders
{
    private const int MostEntries = 1000;

    private static readonly (string Name, Environment.SpecialFolder Folder)[] UsualPlaces =
    [
        ("Home", Environment.SpecialFolder.UserProfile), ("Videos", Environment.SpecialFolder.MyVideos),
        ("Pictures", Environment.SpecialFolder.MyPictures), ("Desktop", Environment.SpecialFolder.DesktopDirectory),
    ];

    // Where Linux and macOS mount cards and external disks.
    private static readonly string[] MountFolders = ["/media/", "/run/media/", "/mnt/", "/Volumes/"];

    /// <summary>Where results go that have no original to stand beside.</summary>
    public static string ForResults =>
        new[] { Environment.GetFolderPath(Environment.SpecialFolder.MyVideos), Home }.FirstOrDefault(Directory.Exists)
        ?? Environment.CurrentDirectory;

    /// <summary>Compares paths as this system's usual disks do.</summary>
    public static StringComparer PathComparer => OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    private static string Home => Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);

    /// <summary>The whole form of a path that a user has typed or pasted, perhaps in quotes or from <c>~</c>.</summary>
    /// <exception cref="LiveRestoreException">It can be no path.</exception>
    public static string Resolve(string typed)
    {
        string path = Path.Exists(typed) ? typed : typed.Trim().Trim('"');
        if (path.Length == 0 || path.Contains('\0'))
            throw new LiveRestoreException("Name a file or a folder.");
        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(path is "~" or ['~', '/' or '\\', ..] ? Home + path[1..] : path));
    }

    /// <exception cref="LiveRestoreException">It is no plain name of a file.</exception>
    public static string CheckName(string name) => name.Trim() is [not '.', ..] and var trimmed
        && trimmed.IndexOfAny([.. Path.GetInvalidFileNameChars(), '\\']) < 0 && !trimmed.Any(char.IsControl)
            ? trimmed
            : throw new LiveRestoreException("Give a name that does not begin with a dot, and has no slash or other sign of a path.");

    /// <summary>The first of <c>stem</c>, <c>stem-2</c>, <c>stem-3</c> and so on that is free.</summary>
    public static string FreeStem(string stem, Func<string, bool> isFree) =>
        Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? stem : $"{stem}-{number}").First(isFree);

    public static string KindOf(string name) => MediaFormats.IsPicture(name) ? "still" : MediaFormats.IsMedia(name) ? "video" : "file";

    public static bool HasMedia(string folder) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Take(MostEntries).Any(MediaFormats.IsMedia);

    /// <summary>A folder's folders, then those of its files that are wanted. Given a file, it says only that it is one.</summary>
    /// <exception cref="LiveRestoreException">It is missing or forbidden.</exception>
    public static FolderListing List(string path, Func<string, bool> isWanted, string filter)
    {
        if (File.Exists(path))
            return new FolderListing(path, IsFile: true);
        try
        {
            var folder = new DirectoryInfo(path);
            FileSystemInfo[] entries = [.. folder.EnumerateFileSystemInfos("*", new EnumerationOptions { IgnoreInaccessible = false })
                .Where(entry => entry.Name.Contains(filter, StringComparison.OrdinalIgnoreCase))
                .Where(entry => entry is DirectoryInfo || isWanted(entry.Name))
                .OrderBy(entry => entry is FileInfo).ThenBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)];
            return new FolderListing(path, IsFile: false)
            {
                Parent = folder.Parent?.FullName,
                Places = [.. Places().DistinctBy(place => place.Path).Select(place => new NamedPath(place.Name, place.Path))],
                Entries = [.. entries.Take(MostEntries).Select(Describe)],
                LeftOut = Math.Max(0, entries.Length - MostEntries),
            };
        }
        catch (Exception failure) when (Refusals.IsOfFiles(failure))
        {
            string cause = failure is DirectoryNotFoundException ? "There is no folder or file" : "You cannot look into";
            throw new LiveRestoreException($"{cause} '{path}'.", failure);
        }
    }

    private static FolderEntry Describe(FileSystemInfo entry) => new(
        entry.Name,
        entry.FullName,
        Kind: entry is DirectoryInfo ? "folder" : KindOf(entry.Name),
        Bytes: entry is FileInfo { Exists: true, LinkTarget: null } file ? file.Length : null,
        entry.LastWriteTimeUtc);

    private static IEnumerable<(string Name, string Path)> Places() => UsualPlaces
        .Select(place => (place.Name, Path: Environment.GetFolderPath(place.Folder)))
        .Append((Name: "Downloads", Path: Path.Join(Home, "Downloads")))
        .Where(place => Directory.Exists(place.Path))
        .Concat(Directory.GetLogicalDrives()
            .Where(drive => OperatingSystem.IsWindows() || MountFolders.Any(mounts => drive.StartsWith(mounts, StringComparison.Ordinal)))
            .Select(drive => (Name: Path.GetFileName(drive) is [_, ..] name ? name : drive, Path: drive)));
}
