using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using LiveRestore.Media.Platform;
using LiveRestore.Web.Hosting;

namespace LiveRestore.Web.Storage;

/// <summary>The app's own JSON files. Each has a version, and appears whole or not at all.</summary>
internal static class StoredFile
{
    private const long MostBytes = 8 << 20;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    /// <summary>Null if the file is missing or damaged, or of another version.</summary>
    public static T? Read<T>(string path, int version) where T : class => VersionOf(path) == version ? Parse<T>(path) : null;

    /// <summary>Null if the file is missing or damaged.</summary>
    public static int? VersionOf(string path) => Parse<Versioned>(path)?.Version;

    /// <summary>Writes a document, unless the file is a later release's, which is left for that release.</summary>
    /// <returns>Why it is not stored, or null if it is.</returns>
    public static string? TryWrite<T>(string path, int version, T document)
    {
        try
        {
            if (VersionOf(path) > version)
                return $"'{path}' is from a later version of LiveRestore.";
            Write(path, document);
            return null;
        }
        catch (LiveRestoreException failure)
        {
            return failure.Message;
        }
    }

    /// <exception cref="LiveRestoreException">It cannot be written.</exception>
    public static void Write<T>(string path, T document)
    {
        CreateFolder(Path.GetDirectoryName(path)!);
        OutputFile.WriteAllBytes(path, [.. JsonSerializer.SerializeToUtf8Bytes(document, Options), (byte)'\n'], overwrite: true);
    }

    /// <summary>A folder that other users cannot look into.</summary>
    /// <exception cref="LiveRestoreException">It cannot be made.</exception>
    public static void CreateFolder(string path)
    {
        try
        {
            if (OperatingSystem.IsWindows())
            {
                Directory.CreateDirectory(path);
            }
            else if (!Directory.Exists(path))
            {
                CreateFolder(Path.GetDirectoryName(path)!);
                Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            }
        }
        catch (Exception failure) when (Refusals.IsOfFiles(failure))
        {
            throw new LiveRestoreException($"Cannot make the folder '{path}': {failure.Message}", failure);
        }
    }

    /// <summary>
    /// Keeps other running apps from a file or a folder until it is disposed or this one ends, however it ends.
    /// Null if another has it, or if nothing can be written there.
    /// </summary>
    public static IDisposable? TryClaim(string path)
    {
        try
        {
            CreateFolder(Path.GetDirectoryName(path)!);
            return new FileStream($"{path}.lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (Exception failure) when (Refusals.IsOfFiles(failure) || failure is LiveRestoreException)
        {
            return null;
        }
    }

    /// <summary>Removes a file or a folder of the app's own. What cannot be removed now stays for another time.</summary>
    public static void TryDelete(string path)
    {
        try
        {
            if (Directory.Exists(path))
                Directory.Delete(path, recursive: true);
            else
                File.Delete(path);
        }
        catch (Exception failure) when (Refusals.IsOfFiles(failure))
        {
        }
    }

    private static T? Parse<T>(string path) where T : class
    {
        try
        {
            bool isReadable = new FileInfo(path) is { Exists: true, Length: <= MostBytes };
            return isReadable ? JsonSerializer.Deserialize<T>(File.ReadAllText(path), Options) : null;
        }
        catch (Exception failure) when (Refusals.IsOfFiles(failure) || failure is JsonException)
        {
            return null;
        }
    }

    private sealed record Versioned(int Version);
}
