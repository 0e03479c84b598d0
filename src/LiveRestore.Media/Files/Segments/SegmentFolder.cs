using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using static System.FormattableString;

namespace LiveRestore.Media.Files.Segments;

/// <summary>
/// The folder beside an output in which a job's finished segments wait. Any number of processes may use it at once: a file appears
/// whole or not at all, a segment is named by its content, and every name begins with the job's key, so jobs never mix.
/// </summary>
internal sealed partial class SegmentFolder(string output, JobRecord job, string extension)
{
    private const string RecordName = "job.json";

    private readonly string _key = job.Key();
    private readonly Lock _making = new();
    private bool _isMade;

    public string Location { get; } = For(output);

    /// <summary>The folder was in use for this job, and has gone: another process has finished the output.</summary>
    public bool HasGone => _isMade && !File.Exists(PathOf(RecordName));

    public static string For(string output)
    {
        // A name that had to be cut could be another output's too.
        string stem = OutputFile.ShortStem(output), name = Path.GetFileName(output);
        string cut = stem == Path.GetFileNameWithoutExtension(name) ? "" : $"-{Crc32.HashToUInt32(Encoding.UTF8.GetBytes(name)):x8}";
        stem = NumberedName.Parse(output) is null ? stem : stem.Replace('%', '#');
        return Path.Join(Path.GetDirectoryName(output), $"{stem}{cut}.unfinished{Path.GetExtension(name)}.segments");
    }

    public static bool IsOne(string folder) =>
        folder.EndsWith(".segments", StringComparison.Ordinal)
        && Path.GetFileName(folder).Contains(".unfinished.", StringComparison.Ordinal);

    /// <summary>Deletes such a folder, if there is one. It leaves its name in one step, so nobody finds half of it.</summary>
    public static void Remove(string folder)
    {
        string doomed = $"{folder}.{Leftovers.NewMark()}";
        try
        {
            Directory.Move(folder, doomed);
            folder = doomed;
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // It has gone, or on Windows a file in it is open.
        }

        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // A part that is still at work removes the rest.
        }
    }

    /// <summary>Looks at what earlier runs have left. Returns, in words, what any segments that cannot be used were made from.</summary>
    public string? Inspect()
    {
        string? other = null;
        foreach (string path in Files($"*-{RecordName}"))
        {
            JobRecord? found = Read(path, Json.Default.JobRecord);
            _isMade |= found == job;
            other = found == job ? other : job.DifferenceFrom(found);
            if (found != job && path == PathOf(RecordName))
                Array.ForEach(Files($"{_key}-*"), Delete);
        }

        return other;
    }

    /// <summary>The segments that are finished, by their index. Their bytes are not read.</summary>
    /// <param name="damaged">Is told the index of one that was finished and is no longer whole.</param>
    public SortedDictionary<int, SegmentRecord> Finished(Action<int> damaged)
    {
        SortedDictionary<int, SegmentRecord> finished = [];
        foreach (string path in Files($"{_key}-*.json"))
        {
            if (!int.TryParse(Path.GetFileNameWithoutExtension(path).AsSpan(_key.Length + 1), CultureInfo.InvariantCulture, out int index))
                continue;
            if (Read(path, Json.Default.SegmentRecord) is { Hash.Length: > 0 } record && record.Index == index
                && record.Hash.All(char.IsAsciiHexDigit)
                && new FileInfo(PathOf(record)) is { Exists: true } file && file.Length == record.Bytes)
                finished[index] = record;
            else if (File.Exists(path))
                damaged(index);
        }

        return finished;
    }

    /// <summary>A file for a segment that is being made. What killed runs left of the same segment goes.</summary>
    public OutputFile Begin(int index)
    {
        Make();
        string name = PathOf(Invariant($"{index:000000}{extension}"));
        Leftovers.Remove(Location, found => found == Path.GetFileName(name), [], _ => { });
        return OutputFile.Begin(name, overwrite: true);
    }

    /// <summary>A free name in the folder.</summary>
    public string NewScratchPath()
    {
        Make();
        return PathOf($"{Leftovers.NewMark()}.frames");
    }

    /// <summary>Makes a segment safe from a power cut, and then known to everyone.</summary>
    public void Store(OutputFile file, SegmentRecord record) => FileErrors.Writing($"'{output}'", () =>
    {
        record = record with { Bytes = new FileInfo(file.TemporaryPath).Length };
        record = record with { Hash = HashOf(file.TemporaryPath, record) };
        OutputFile.FlushToDisk(file.TemporaryPath);
        if (!IsWhole(record))
            File.Move(file.TemporaryPath, PathOf(record), overwrite: true);
        Write(RecordOf(record.Index), JsonSerializer.SerializeToUtf8Bytes(record, Json.Default.SegmentRecord));
    });

    /// <summary>Reads all of a segment, to see that it is as it was stored.</summary>
    public bool IsWhole(SegmentRecord record)
    {
        try
        {
            return File.Exists(PathOf(record)) && HashOf(PathOf(record), record) == record.Hash;
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            return false;
        }
    }

    /// <summary>Removes the folder if it holds nothing but this job's record.</summary>
    public void RemoveIfUnused()
    {
        if (Files("*") is [var only] && only == PathOf(RecordName))
            Remove(Location);
    }

    /// <summary>Tells whoever gets the lock next that the output is complete; see <see cref="HasGone"/>.</summary>
    public void Retire() => Delete(PathOf(RecordName));

    public void Forget(int index) => FileErrors.Writing($"'{output}'", () => File.Delete(RecordOf(index)));

    public string PathOf(SegmentRecord record) => PathOf(Invariant($"{record.Index:000000}-{record.Hash}{extension}"));

    /// <summary>The right to join, which the system takes back from a process that dies. Null if another has it.</summary>
    public IDisposable? TryLock()
    {
        const int Busy = 11, BusyOnMac = 35, SharingViolation = unchecked((int)0x80070020);
        try
        {
            var held = new FileStream(Path.Join(Location, "join.lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            Leftovers.Remove(Location, name => !name.StartsWith(_key, StringComparison.Ordinal), [], _ => { });
            return held;
        }
        catch (IOException failure) when (failure is DirectoryNotFoundException || failure.HResult is Busy or BusyOnMac or SharingViolation)
        {
            return null;
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.CannotWrite($"'{output}'", failure);
        }
    }

    private static string HashOf(string path, SegmentRecord record)
    {
        var hash = new XxHash3();
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 1 << 20);
        hash.Append(file);
        hash.Append(JsonSerializer.SerializeToUtf8Bytes(record with { Hash = "" }, Json.Default.SegmentRecord));
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    private static T? Read<T>(string path, JsonTypeInfo<T> type) where T : class
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return JsonSerializer.Deserialize(file, type);
        }
        catch (Exception failure) when (failure is JsonException || FileErrors.IsOne(failure))
        {
            return null;
        }
    }

    private static void Write(string path, byte[] bytes)
    {
        using OutputFile file = OutputFile.Begin(path, overwrite: true);
        file.Write(bytes);
        file.Commit(durably: true);
    }

    private static void Delete(string path) => FileErrors.Writing($"'{path}'", () => File.Delete(path));

    private void Make()
    {
        lock (_making)
        {
            if (_isMade)
                return;
            OutputFile.CreateFolder(Location);
            Write(PathOf(RecordName), JsonSerializer.SerializeToUtf8Bytes(job, Json.Default.JobRecord));
            _isMade = true;
        }
    }

    private string[] Files(string pattern)
    {
        try
        {
            return Directory.GetFiles(Location, pattern);
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    private string PathOf(string name) => Path.Join(Location, $"{_key}-{name}");

    private string RecordOf(int index) => PathOf(Invariant($"{index:000000}.json"));

    [JsonSourceGenerationOptions(
        JsonSerializerDefaults.Web, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(JobRecord))]
    [JsonSerializable(typeof(SegmentRecord))]
    private sealed partial class Json : JsonSerializerContext;
}
