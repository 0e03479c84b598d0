using System.Text.Json;

namespace LiveRestore.Fitter.Corpus;

/// <summary>A picture or a video that scenes are made from.</summary>
/// <param name="Package">The Debian package that holds it, or null for a file of our own.</param>
/// <param name="File">Its path in the package, or from the manifest's folder.</param>
/// <param name="IsVideo">Scenes are cut from it, not composed.</param>
/// <param name="IsHeldOut">It appears only in the part that is kept out of the fit.</param>
internal sealed record Source(string File, string? Package = null, bool IsVideo = false, bool IsHeldOut = false);

/// <summary>What a corpus is made from, and how large it is.</summary>
internal sealed record Manifest(int Version, int Width, int Height, int Clips, int Stills, Source[] Sources)
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
    };

    public static Manifest Read(string path)
    {
        Manifest? manifest;
        try
        {
            using FileStream file = System.IO.File.OpenRead(path);
            manifest = JsonSerializer.Deserialize<Manifest>(file, Strict);
        }
        catch (Exception failure) when (failure is JsonException or IOException)
        {
            throw new LiveRestoreException($"Cannot read the manifest '{path}': {failure.Message}");
        }

        if (manifest is not { Version: 1 })
            throw new LiveRestoreException($"'{path}' is not a manifest of version 1.");
        if (manifest.Sources.Where(source => !source.IsVideo).DistinctBy(source => source.IsHeldOut).Count() < 2)
            throw new LiveRestoreException($"'{path}' needs a picture to fit on, and one to hold out.");
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return manifest with
        {
            Sources = [.. manifest.Sources.Select(
                source => source.Package is null ? source with { File = Path.Combine(folder, source.File) } : source)],
        };
    }
}
