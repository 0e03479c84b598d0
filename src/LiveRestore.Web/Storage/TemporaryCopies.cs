using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Storage;

/// <summary>
/// Files that the app has made for itself to open. A browser does not tell where a dropped file lies, so it is copied here.
/// Each has a folder of its own, which goes once nothing needs it.
/// </summary>
internal sealed class TemporaryCopies(string folder)
{
    // A disk that is filled to the brim troubles every other program.
    private const long SpareBytes = 64 << 20;
    private const int LongestStem = 60, LongestExtension = 12;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, (IDisposable? Claim, bool IsBeingMade)> _own = [];

    public bool Holds(string path) => Path.GetDirectoryName(Path.GetDirectoryName(path)) == folder;

    /// <exception cref="BadHttpRequestException">So many bytes do not fit.</exception>
    public void CheckRoom(long bytes)
    {
        StoredFile.CreateFolder(folder);
        long free = new DriveInfo(folder).AvailableFreeSpace;
        if (bytes > free - SpareBytes)
        {
            throw new BadHttpRequestException(
                $"A dropped file is copied, and this one ({bytes / 1e6:N0} MB) would fill the disk, which has {free / 1e6:N0} MB free. "
                + "Find it in the list of folders instead, which opens it where it is.",
                StatusCodes.Status413PayloadTooLarge);
        }
    }

    /// <summary>Has a new file made and opened. Until then no sweep takes it; if either fails, it goes.</summary>
    /// <param name="name">Outside text, of which only what is safe in a file's name is used.</param>
    /// <param name="makeAndOpen">Given the file's path.</param>
    public async Task AddAsync(string name, Func<string, Task> makeAndOpen)
    {
        string own = Path.Join(folder, RandomNumberGenerator.GetHexString(8, lowercase: true));
        lock (_gate)
            _own[own] = (StoredFile.TryClaim(own), IsBeingMade: true);
        try
        {
            StoredFile.CreateFolder(own);
            await makeAndOpen(Path.Join(own, SafeName(name)));
            lock (_gate)
                _own[own] = _own[own] with { IsBeingMade = false };
        }
        catch
        {
            lock (_gate)
                Remove(own);
            throw;
        }
    }

    /// <summary>Removes all but the files that are needed, and those that another running app has.</summary>
    public void Sweep(IEnumerable<string> needed)
    {
        lock (_gate)
        {
            foreach (string copy in Directory.Exists(folder) ? Directory.GetDirectories(folder).Except(needed.Select(FolderOf)) : [])
            {
                if (!_own.ContainsKey(copy) && StoredFile.TryClaim(copy) is { } claim)
                    _own[copy] = (claim, IsBeingMade: false);
                if (_own.TryGetValue(copy, out var held) && !held.IsBeingMade)
                    Remove(copy);
            }
        }

        static string FolderOf(string path) => Path.GetDirectoryName(path) ?? "";
    }

    /// <summary>Leaves what is still here to the next app that starts.</summary>
    public void Release()
    {
        lock (_gate)
        {
            foreach ((IDisposable? claim, _) in _own.Values)
                claim?.Dispose();
        }
    }

    private static string SafeName(string name)
    {
        string safe = string.Concat(name.Select(letter => char.IsControl(letter) || "/\\:*?\"<>|".Contains(letter) ? '_' : letter));
        string stem = Cut(Path.GetFileNameWithoutExtension(safe).Trim('.', ' '), LongestStem);
        return (stem.Length == 0 ? "dropped" : stem) + Cut(Path.GetExtension(safe), LongestExtension);

        static string Cut(string text, int letters) => string.Concat(text.EnumerateRunes().Take(letters));
    }

    private void Remove(string copy)
    {
        StoredFile.TryDelete(copy);
        if (_own.Remove(copy, out var held))
            held.Claim?.Dispose();
    }
}
