using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace LiveRestore.Media.Platform;

/// <summary>Tells the temporary files of a run that was killed from those of one that is under way, which holds one of them open.</summary>
internal static partial class Leftovers
{
    public const string Label = "unfinished-";

    /// <summary>What the temporary files of one run have in common.</summary>
    public static string NewMark() => RandomNumberGenerator.GetHexString(6, lowercase: true);

    /// <summary>Shows that a file is in use, and leaves FFmpeg free to write it.</summary>
    public static FileStream Claim(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <param name="folder">Where to look.</param>
    /// <param name="isOurs">Says by the name that a file was to get whether this run makes it anew.</param>
    /// <param name="inputs">Files that stay whatever their name.</param>
    /// <param name="warn">Is told what was removed.</param>
    public static void Remove(string folder, Func<string, bool> isOurs, IEnumerable<string> inputs, Action<string> warn)
    {
        try
        {
            HashSet<string> kept = [.. inputs.Where(File.Exists).Select(FileIdentity.Of)];
            IEnumerable<string[]> runs = Directory.EnumerateFiles(folder.Length > 0 ? folder : ".", $"*.{Label}*")
                .Select(path => (Path: path, Parts: TemporaryName().Match(Path.GetFileName(path)).Groups))
                .Where(file => file.Parts[0].Success && isOurs(file.Parts["stem"].Value + file.Parts["extension"].Value))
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

    // An empty one that is new may be about to be claimed.
    private static bool IsAbandoned(string path)
    {
        if (new FileInfo(path) is { Length: 0 } file && DateTime.UtcNow - file.LastWriteTimeUtc < TimeSpan.FromSeconds(1))
            return false;
        try
        {
            File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    [GeneratedRegex($@"^(?<stem>.*)\.{Label}(?<mark>[0-9a-f]{{6}})(?<extension>\.[^.]*)$", RegexOptions.Singleline)]
    private static partial Regex TemporaryName();
}
