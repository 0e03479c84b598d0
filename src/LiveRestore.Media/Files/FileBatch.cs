using System.IO.Enumeration;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media;

/// <summary>Works out which files several inputs or a folder stand for, and the name of each in the output folder.</summary>
public static class FileBatch
{
    /// <summary>A job for each file. Their outputs' folders may not exist yet.</summary>
    /// <param name="inputs">Files, and folders, which are searched with their subfolders.</param>
    /// <param name="settings">What all the jobs share. Its output is the folder, and its input is not used.</param>
    /// <exception cref="InvalidJobException">The output is no folder, or two files would get one name.</exception>
    /// <exception cref="LiveRestoreException">There is nothing to do.</exception>
    public static IReadOnlyList<FileJob> Plan(IReadOnlyList<string> inputs, FileJob settings)
    {
        string folder = settings.Output;
        if (inputs.Contains(Inputs.StandardStream))
            throw new InvalidJobException("Standard input has no name to give its output. Restore it on its own, to a file.");
        bool namesAFile = !Directory.Exists(folder)
            && (Path.Exists(folder) || Outputs.IsY4m(folder) || HasExtension(folder, Outputs.Extensions));
        if (namesAFile || folder.Length == 0)
            throw new InvalidJobException(
                $"Several inputs or a folder go to a folder, and '{folder}' is a file's name. Name a folder, such as restored/.");

        string outputs = FileIdentity.Of(folder);
        FileJob[] jobs =
        [
            .. inputs.SelectMany(input => Directory.Exists(input) ? FilesIn(input, outputs) : [(input, Path.GetFileName(input))])
                .DistinctBy(file => Path.GetFullPath(file.Path.Length > 0 ? file.Path : "."))
                .Select(file => (file.Path, Output: Path.Join(folder, OutputName(file.Name, settings.Writing))))
                .Select(file => settings with { Input = file.Path, Output = file.Output, Writing = OptionsFor(file.Output, settings.Writing) }),
        ];
        if (jobs.Length == 0)
            throw new LiveRestoreException($"There is no video or picture in '{string.Join("', '", inputs)}'. Name another folder.");
        CheckNames(jobs);
        return jobs;
    }

    // The stills among videos take no notice of a codec or its quality.
    private static VideoWriterOptions OptionsFor(string output, VideoWriterOptions writing) =>
        MediaFormats.IsPicture(output) ? writing with { Codec = null, Encoder = null, Crf = null } : writing;

    private static bool HasExtension(string path, IEnumerable<string> extensions) =>
        extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    // A file keeps its name if that format can be written as asked, and otherwise has an extension added that can.
    private static string OutputName(string name, VideoWriterOptions writing)
    {
        if (Outputs.Problem(name, OptionsFor(name, writing)) is null)
            return name;
        string renamed = name + (MediaFormats.IsPicture(name) ? ".png" : ".mkv");
        return Outputs.Problem(renamed, OptionsFor(renamed, writing)) is { } problem ? throw new InvalidJobException(problem) : renamed;
    }

    private static IEnumerable<(string Path, string Name)> FilesIn(string folder, string outputs)
    {
        if (FileIdentity.Of(folder) == outputs)
            throw new InvalidJobException($"The output folder is the input '{folder}'. Choose another.");
        var options = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false };
        var files = new FileSystemEnumerable<string>(folder, (ref entry) => entry.ToSpecifiedFullPath(), options)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory && MediaFormats.IsMedia(entry.FileName.ToString()),

            // OneDrive's folders are reparse points too, so only a target tells a link.
            ShouldRecursePredicate = (ref entry) =>
                entry.ToFileSystemInfo().LinkTarget is null && FileIdentity.Of(entry.ToFullPath()) != outputs,
        };
        return files.Order(StringComparer.Ordinal).Select(path => (path, Path.GetRelativePath(folder, path)));
    }

    private static void CheckNames(FileJob[] jobs)
    {
        HashSet<string> inputs = [.. jobs.Select(job => FileIdentity.Of(job.Input.Length > 0 ? job.Input : "."))];
        var taken = new Dictionary<string, FileJob>(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (FileJob job in jobs)
        {
            if (inputs.Contains(FileIdentity.Of(job.Output)))
                throw new InvalidJobException($"The output '{job.Output}' is an input. Choose another folder.");
            if (!taken.TryAdd(job.Output, job))
                throw new InvalidJobException(
                    $"'{taken[job.Output].Input}' and '{job.Input}' would both become '{job.Output}'. Restore them to different folders.");
        }
    }
}
