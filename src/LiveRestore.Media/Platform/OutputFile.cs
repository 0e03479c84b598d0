using System.Collections.Concurrent;
using System.ComponentModel;

namespace LiveRestore.Media.Platform;

/// <summary>
/// A file that is written under a temporary name beside its own, and takes its name only when complete. Renaming replaces a link
/// rather than writing through it. Disposing it earlier leaves nothing behind.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class OutputFile : IDisposable
{
    // Leaves room, in the 255 bytes of a name, for the suffixes and for characters of three bytes.
    private const int LongestStem = 70, LongestName = 255;

    private static readonly ConcurrentDictionary<OutputFile, bool> Unfinished = new();

    private readonly bool _overwrite;
    private readonly string _mark;
    private FileStream? _claim;

    static OutputFile() => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        foreach (OutputFile file in Unfinished.Keys)
            file.Dispose();
    };

    private OutputFile(string path, bool overwrite, string folder, string mark)
    {
        (FinalPath, _overwrite, _mark) = (path, overwrite, mark);
        TemporaryPath = Path.Join(folder, Path.GetFileName(Beside(path, Leftovers.Label + mark)));
    }

    internal string FinalPath { get; }

    /// <summary>An empty file at first, with the same extension.</summary>
    internal string TemporaryPath { get; }

    /// <summary>Checks as <see cref="Check"/> does, and makes the temporary file.</summary>
    /// <param name="path">The name that it is to have.</param>
    /// <param name="overwrite">Whether that may be taken.</param>
    /// <param name="inputs">Files that it must not replace.</param>
    internal static OutputFile Create(string path, bool overwrite, params IEnumerable<string> inputs)
    {
        Check(path, overwrite, inputs);
        return Begin(path, overwrite);
    }

    /// <summary>For a path that was checked before the work began.</summary>
    /// <param name="path">The name that it is to have.</param>
    /// <param name="overwrite">Whether that may be taken.</param>
    /// <param name="folder">Where it lies until then, on the same disk; null for beside it.</param>
    internal static OutputFile Begin(string path, bool overwrite, string? folder = null)
    {
        folder ??= Path.GetDirectoryName(path) ?? "";
        var file = new OutputFile(path, overwrite, folder, Leftovers.NewMark());
        try
        {
            file.Guard(() => file._claim = Leftovers.Claim(folder, file._mark));
            file.MakeEmpty();
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Checks as <see cref="Check"/> does, proves that the folder can be written, and removes what a killed run left.</summary>
    internal static void Prepare(string path, bool overwrite, IEnumerable<string> inputs, Action<string> warn)
    {
        Create(path, overwrite, inputs).Dispose();
        Leftovers.Remove(Path.GetDirectoryName(path) ?? "", name => name == ShortStem(path) + Path.GetExtension(path), inputs, warn);
    }

    /// <summary>Another of many files of one run. This one's claim covers it.</summary>
    internal OutputFile CreateSibling(string path)
    {
        Check(path, _overwrite);
        var file = new OutputFile(path, _overwrite, Path.GetDirectoryName(TemporaryPath) ?? "", _mark);
        file.MakeEmpty();
        return file;
    }

    /// <summary>Refuses a path that leads to an input, is taken, or lies in no folder. It changes nothing.</summary>
    public static void Check(string path, bool overwrite, params IEnumerable<string> inputs)
    {
        InputFile.CheckName(path);
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
            throw new LiveRestoreException($"The output '{path}' is a folder. Name a file.");
        if (Path.GetDirectoryName(path) is { Length: > 0 } folder && !Directory.Exists(folder))
            throw new LiveRestoreException($"There is no folder '{folder}' for the output. Create it first.");
        if (IsTooLong(path))
            throw new LiveRestoreException($"The name '{path}' is too long for its disk. Choose a shorter one.");
        if (!File.Exists(path))
            return;
        string identity = FileIdentity.Of(path);
        if (inputs.FirstOrDefault(input => File.Exists(input) && FileIdentity.Of(input) == identity) is { } same)
            throw new LiveRestoreException($"The output '{path}' is the input{(same == path ? "" : $" '{same}'")}. Choose another name.");
        if (Posix.Status(path) is { IsSpecial: true })
            throw new LiveRestoreException($"The output '{path}' is a device or a pipe. Name a file.");
        if (!overwrite)
            throw new LiveRestoreException($"'{path}' already exists. Choose another name.") { Cause = FailureCause.OutputExists };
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

    internal void Write(byte[] bytes) => Guard(() =>
    {
        using FileStream stream = OpenStream(TemporaryPath);
        stream.Write(bytes);
    });

    /// <summary>Opens a file for writing, and lets it be read, renamed and deleted meanwhile.</summary>
    internal static FileStream OpenStream(string path) =>
        new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>
    /// Gives the file its name. If that has been taken meanwhile, or a player holds the older file open, the work is kept under
    /// another, which the exception tells.
    /// </summary>
    /// <param name="durably">Waits until it is on the disk, because what it was made from is about to be deleted.</param>
    internal void Commit(bool durably = false)
    {
        if (!_overwrite && Path.Exists(FinalPath))
            throw new LiveRestoreException(
                $"'{FinalPath}' was created by something else meanwhile. The result is in '{KeepAs("restored")}'.");

        // A power cut must not leave an empty file where a good one was.
        if (durably || File.Exists(FinalPath))
            Guard(() => FlushToDisk(TemporaryPath));
        try
        {
            File.Move(TemporaryPath, FinalPath, _overwrite);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw new LiveRestoreException(
                $"Cannot replace '{FinalPath}', which may be open in another program. The result is in '{KeepAs("restored")}'.", failure);
        }

        Release();
    }

    internal static void FlushToDisk(string path)
    {
        using var written = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        written.Flush(flushToDisk: true);
    }

    /// <summary>The start of a file's name without its extension, short enough to add to.</summary>
    internal static string ShortStem(string path) =>
        string.Concat(Path.GetFileNameWithoutExtension(path).EnumerateRunes().Take(LongestStem));

    /// <summary>Keeps what was written under a free name such as clean.partial.mp4, and returns that.</summary>
    internal string KeepPartial() => KeepAs("partial");

    /// <summary>Removes the file unless it is complete.</summary>
    public void Dispose()
    {
        try
        {
            if (Release())
                File.Delete(TemporaryPath);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // The folder has gone or become read-only, which the failure in hand already says.
        }
    }

    private static bool IsTooLong(string path)
    {
        try
        {
            _ = File.GetAttributes(path);
            return false;
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // Windows calls such a name invalid, as it does one with a forbidden character.
            return failure is PathTooLongException || (OperatingSystem.IsWindows() && Path.GetFileName(path).Length > LongestName);
        }
    }

    private static string Beside(string path, string label) =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", $"{ShortStem(path)}.{label}{Path.GetExtension(path)}");

    private void MakeEmpty()
    {
        Guard(() => File.Open(TemporaryPath, FileMode.CreateNew).Dispose());
        Unfinished[this] = true;
    }

    private bool Release()
    {
        _claim?.Dispose();
        return Unfinished.TryRemove(this, out _);
    }

    private string KeepAs(string label)
    {
        string path = Beside(FinalPath, label);
        for (int number = 2; Path.Exists(path); number++)
            path = Beside(FinalPath, FormattableString.Invariant($"{label}-{number}"));
        Guard(() => File.Move(TemporaryPath, path));
        Release();
        return path;
    }

    private void Guard(Action change) => FileErrors.Writing($"'{FinalPath}'", change);
}
