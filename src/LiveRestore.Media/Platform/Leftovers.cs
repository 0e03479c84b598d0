using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace LiveRestore.Media.Platform;

/// <summary>Tells the temporary files of a run that was killed from those of one that is under way, which holds a lock.</summary>
internal static partial class Leftovers
{
    public const string Label = "unfinished-";

    /// <summary>What the temporary files of one run have in common.</summary>
    public static string NewMark() => RandomNumberGenerator.GetHexString(6, lowercase: true);

    /// <summary>
    /// Shows that a run's files in a folder are in use, until it is disposed. The lock is on a file of its own, since on an SMB share a
    /// lock bars all others from writing, FFmpeg among them.
    /// </summary>
    public static FileStream Claim(string folder, string mark)
    {
        var claim = new FileStream(
            LockOf(folder, mark), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        try
        {
            claim.WriteByte((byte)'\n');
            return claim;
        }
        catch
        {
            claim.Dispose();
            throw;
        }
    }

    /// <param name="folder">Where to look.</param>
    /// <param name="isOurs">Says by the name that a file was to get whether this run makes it anew.</param>
    /// <param name="inputs">Files that stay whatever their name.</param>
    /// <param name="warn">Is told what was removed.</param>
    public static void Remove(string folder, Func<string, bool> isOurs, IEnumerable<string> inputs, Action<string> warn)
    {
        try
        {
            folder = folder.Length > 0 ? folder : ".";
            foreach (string claim in Directory.GetFiles(folder, LockOf("", "??????")).Where(IsAbandoned))
                File.Delete(claim);
            HashSet<string> kept = [.. inputs.Where(File.Exists).Select(FileIdentity.Of)];
            IEnumerable<string[]> runs = Directory.EnumerateFiles(folder, $"*.{Label}*")
                .Select(path => (Path: path, Parts: TemporaryName().Match(Path.GetFileName(path)).Groups))
                .Where(file => file.Parts[0].Success && isOurs(file.Parts["stem"].Value + file.Parts["extension"].Value))
                .Where(file => !File.Exists(LockOf(folder, file.Parts["mark"].Value)))
                .GroupBy(file => file.Parts["mark"].Value, file => file.Path, (_, paths) => paths.Order(StringComparer.Ordinal).ToArray());
            foreach (string[] paths in runs.Where(paths => paths.All(path => IsAbandoned(path) && !kept.Contains(FileIdentity.Of(path)))))
            {
                Array.ForEach(paths, File.Delete);
                string more = paths.Length > 1 ? $" and {paths.Length - 1} more" : "";
                warn($"Removed '{Path.GetFileName(paths[0])}'{more}, which a run that was killed left behind.");
            }
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // They are someone else's, or have just gone.
        }
    }

    private static string LockOf(string folder, string mark) => Path.Join(folder, $".liverestore-{mark}.lock");

    // An empty one that is new may be about to be locked. Release 0.2 locks the temporary file itself.
    private static bool IsAbandoned(string path)
    {
        if (new FileInfo(path) is { Length: 0 } file && DateTime.UtcNow - file.LastWriteTimeUtc < TimeSpan.FromSeconds(1))
            return false;
        try
        {
            File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
            return true;
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            return false;
        }
    }

    [GeneratedRegex($@"^(?<stem>.*)\.{Label}(?<mark>[0-9a-f]{{6}})(?<extension>\.[^.]*)$", RegexOptions.Singleline)]
    private static partial Regex TemporaryName();
}
