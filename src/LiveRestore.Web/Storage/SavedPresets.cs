using System.Text;
using LiveRestore.Filters;
using LiveRestore.Media.Platform;
using LiveRestore.Presets;
using LiveRestore.Web.Hosting;

namespace LiveRestore.Web.Storage;

/// <summary>The user's own presets: files in one folder, which <c>--preset</c> takes too.</summary>
internal sealed class SavedPresets(string folder)
{
    private const string Extension = ".json";

    public string Folder => folder;

    public IEnumerable<string> Paths =>
        Directory.Exists(folder) ? Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Where(IsPreset).Order() : [];

    public static bool IsPreset(string path) => path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>Returns the file's path.</summary>
    public string Save(string name, IEnumerable<Stage> stages, bool replace)
    {
        name = Folders.CheckName(name);
        string path = Path.Join(folder, IsPreset(name) ? name : name + Extension);
        if (File.Exists(path) && !replace)
            throw Refusals.NeedsConsent($"There is already a preset called “{name}”.");
        StoredFile.CreateFolder(folder);
        OutputFile.WriteAllBytes(path, Encoding.UTF8.GetBytes(PresetFile.Format(stages, path)), replace);
        return path;
    }
}
