namespace LiveRestore.Web.Storage;

/// <summary>The files that were opened last, newest first. It is only a convenience, so no failure of it is told.</summary>
internal sealed class RecentFiles(string path)
{
    private const int Version = 1, Kept = 12;

    private readonly Lock _gate = new();

    public IReadOnlyList<string> All => [.. StoredFile.Read<Stored>(path, Version)?.Files.OfType<string>() ?? []];

    public void Add(string file) => Write(all => all.Prepend(file).Distinct().Take(Kept));

    public void Clear() => Write(_ => []);

    private void Write(Func<IEnumerable<string>, IEnumerable<string>> change)
    {
        lock (_gate)
            StoredFile.TryWrite(path, Version, new Stored(Version, [.. change(All)]));
    }

    private sealed record Stored(int Version, string?[] Files);
}
