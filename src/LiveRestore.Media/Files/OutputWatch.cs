using LiveRestore.Media.Stills;

namespace LiveRestore.Media.Files;

/// <summary>Notices that another process has finished an output since this one began.</summary>
internal sealed class OutputWatch(string path)
{
    private readonly DateTime? _before = Written(path);

    public bool Exists => _before is not null;

    public bool HasChanged => Written(path) is { } now && now != _before;

    // While numbered pictures take their names their segments are still there, and a rerun must join them again.
    private static DateTime? Written(string path)
    {
        if (!File.Exists(path) && NumberedName.Parse(path) is { } pattern && pattern.FindAll() is [var first, ..])
            return Directory.Exists(Segments.SegmentFolder.For(path)) ? null : File.GetLastWriteTimeUtc(pattern.PathOf(first));
        return File.Exists(path) ? File.GetLastWriteTimeUtc(path) : null;
    }
}
