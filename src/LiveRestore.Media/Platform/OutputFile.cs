using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace LiveRestore.Media.Platform;

/// <summary>
/// A file that is written under a temporary name beside its own, and takes its name only when complete. Renaming replaces a link
/// rather than writing through it. Disposing it earlier leaves nothing behind.
/// </summary>
public sealed class OutputFile : IDisposable
{
    // Leaves room, in the 255 bytes of a name, for the suffixes and for characters of three bytes.
    private const int LongestStem = 70;

    private static readonly ConcurrentDictionary<OutputFile, bool> Unfinished = new();

    private readonly bool _overwrite;

    static OutputFile() => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        foreach (OutputFile file in Unfinished.Keys)
            file.Dispose();
    };

    private OutputFile(string path, bool overwrite)
    {
        (FinalPath, _overwrite) = (path, overwrite);
        TemporaryPath = Beside(path, $"unfinished-{RandomNumberGenerator.GetHexString(6, lowercase: true)}");
    }

    internal string FinalPath { get; }

    /// <summary>An empty file at first, with the same extension.</summary>
    internal string TemporaryPath { get; }

    /// <summary>Checks as <see cref="Check"/> does, and proves that the folder can be written.</summary>
    internal static OutputFile Create(string path, bool overwrite, params IEnumerable<string> inputs)
    {
        Check(path, overwrite, inputs);
        var file = new OutputFile(path, overwrite);
        file.Guard(() => File.Open(file.TemporaryPath, FileMode.CreateNew).Dispose());
        Unfinished[file] = true;
        return file;
    }

    /// <summary>Refuses a path that leads to an input, is taken, or lies in no folder. It changes nothing.</summary>
    public static void Check(string path, bool overwrite, params IEnumerable<string> inputs)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
            throw new LiveRestoreException($"The output '{path}' is a folder. Name a file.");
        if (Path.GetDirectoryName(path) is { Length: > 0 } folder && !Directory.Exists(folder))
            throw new LiveRestoreException($"There is no folder '{folder}' for the output. Create it first.");
        if (!File.Exists(path))
            return;
        string identity = FileIdentity.Of(path);
        if (inputs.FirstOrDefault(input => File.Exists(input) && FileIdentity.Of(input) == identity) is { } same)
            throw new LiveRestoreException($"The output '{path}' is the input{(same == path ? "" : $" '{same}'")}. Choose another name.");
        if (Posix.Status(path) is { IsSpecial: true })
            throw new LiveRestoreException($"The output '{path}' is a device or a pipe. Name a file.");
        if (!overwrite)
            throw new LiveRestoreException($"'{path}' already exists. Add --overwrite to replace it, or choose another name.");
    }

    /// <summary>Checks as <see cref="Check"/> does, and writes a file that appears whole or not at all.</summary>
    public static void WriteAllBytes(string path, byte[] bytes, bool overwrite, params IEnumerable<string> inputs)
    {
        using OutputFile file = Create(path, overwrite, inputs);
        file.Write(bytes);
        file.Commit();
    }

    /// <summary>Makes sure that a folder exists, and tells whether it had to be made.</summary>
    public static bool CreateFolder(string path)
    {
        if (File.Exists(Path.TrimEndingDirectorySeparator(path)))
            throw new LiveRestoreException($"'{path}' is a file, and a folder is needed. Choose another name.");
        try
        {
            return !Directory.Exists(path) && Directory.CreateDirectory(path).Exists;
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.CannotWrite($"the folder '{path}'", failure);
        }
    }

    internal static void RemoveIfEmpty(string folder)
    {
        if (Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
            Directory.Delete(folder);
    }

    internal void Write(byte[] bytes) => Guard(() => File.WriteAllBytes(TemporaryPath, bytes));

    /// <summary>
    /// Gives the file its name. If that has been taken meanwhile, the work is kept under another, which the exception tells.
    /// </summary>
    internal void Commit()
    {
        if (!_overwrite && Path.Exists(FinalPath))
            throw new LiveRestoreException(
                $"'{FinalPath}' was created by something else meanwhile. The result is in '{KeepAs("restored")}'.");
        Guard(() =>
        {
            // A power cut must not leave an empty file where a good one was.
            if (File.Exists(FinalPath))
            {
                using var written = new FileStream(TemporaryPath, FileMode.Open, FileAccess.Write);
                written.Flush(flushToDisk: true);
            }

            File.Move(TemporaryPath, FinalPath, _overwrite);
        });
        Unfinished.TryRemove(this, out _);
    }

    /// <summary>Keeps what was written under a free name such as clean.partial.mp4, and returns that.</summary>
    internal string KeepPartial() => KeepAs("partial");

    /// <summary>Removes the file unless it is complete.</summary>
    public void Dispose()
    {
        try
        {
            if (Unfinished.TryRemove(this, out _))
                File.Delete(TemporaryPath);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // The folder has gone or become read-only, which the failure in hand already says.
        }
    }

    private static string Beside(string path, string label)
    {
        string stem = string.Concat(Path.GetFileNameWithoutExtension(path).EnumerateRunes().Take(LongestStem));
        return Path.Combine(Path.GetDirectoryName(path) ?? "", $"{stem}.{label}{Path.GetExtension(path)}");
    }

    private string KeepAs(string label)
    {
        string path = Beside(FinalPath, label);
        for (int number = 2; Path.Exists(path); number++)
            path = Beside(FinalPath, FormattableString.Invariant($"{label}-{number}"));
        Guard(() => File.Move(TemporaryPath, path));
        Unfinished.TryRemove(this, out _);
        return path;
    }

    private void Guard(Action change)
    {
        try
        {
            change();
        }
        catch (Exception failure) when (FileErrors.IsOneOfWriting(failure))
        {
            throw FileErrors.CannotWrite($"'{FinalPath}'", failure);
        }
    }
}
