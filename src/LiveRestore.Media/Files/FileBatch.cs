using System.IO.Enumeration;
using LiveRestore.Media.Files;
using LiveRestore.Media.Files.Segments;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media;

/// <summary>Works out which files several inputs or a folder stand for, and the name of each in the output folder.</summary>
public static class FileBatch
{
    private const int MostNamed = 10;

    /// <summary>A job for each file. Their outputs' folders may not exist yet.</summary>
    /// <param name="inputs">Files, and folders, which are searched with their subfolders.</param>
    /// <param name="settings">
    /// What all the jobs share. Its output is the folder, its input is not used, and it is warned of files that are passed over.
    /// </param>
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
        List<string> passedOver = [];
        FileJob[] jobs =
        [
            .. inputs.SelectMany(input =>
                    Directory.Exists(input) ? FilesIn(input, outputs, passedOver) : [(input, Path.GetFileName(input))])
                .DistinctBy(file => Path.GetFullPath(file.Path.Length > 0 ? file.Path : "."))
                .Select(file => (file.Path, Output: Path.Join(folder, OutputName(file.Name, settings.Writing))))
                .Select((file, place) => settings with
                {
                    Input = file.Path,
                    Output = file.Output,
                    Writing = OptionsFor(file.Output, settings.Writing),
                    Part = Turned(settings.Part, place),
                }),
        ];
        if (passedOver.Count > 0)
        {
            string named = string.Join(", ", passedOver.Take(MostNamed)) + (passedOver.Count > MostNamed ? " and more" : "");
            settings.Warn?.Invoke($"Passed over {passedOver.Count} of the files, whose names are not a video's or a picture's: {named}. "
                + "One that is named on its own is read by its content.");
        }

        if (jobs.Length == 0)
            throw new LiveRestoreException($"There is no video or picture in '{string.Join("', '", inputs)}'. Name another folder.");
        CheckNames(jobs);
        return jobs;
    }

    // The parts take turns at each share, so that many short files spread evenly too.
    private static JobPart? Turned(JobPart? part, int place) => part is var (number, count) && number >= 1 && number <= count
        ? new JobPart((int)((number - 1L + place) % count) + 1, count)
        : part;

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
        return Outputs.Problem(renamed, OptionsFor(renamed, writing)) is { } problem
            ? throw new InvalidJobException(problem) { Cause = FailureCause.Encoding }
            : renamed;
    }

    private static IEnumerable<(string Path, string Name)> FilesIn(string folder, string outputs, List<string> passedOver)
    {
        if (FileIdentity.Of(folder) == outputs)
            throw new InvalidJobException($"The output folder is the input '{folder}'. Choose another.");
        var options = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false };
        var files = new FileSystemEnumerable<string>(folder, (ref entry) => entry.ToSpecifiedFullPath(), options)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory || HasBadName(entry.ToFullPath()),

            // OneDrive's folders are reparse points too, so only a target tells a link.
            ShouldRecursePredicate = (ref entry) =>
                entry.ToFileSystemInfo().LinkTarget is null && FileIdentity.Of(entry.ToFullPath()) != outputs
                && !SegmentFolder.IsOne(entry.ToFullPath()),
        };
        ILookup<bool, string> isMedia =
            files.Order(StringComparer.Ordinal).ToLookup(path => MediaFormats.IsMedia(path) || HasBadName(path));
        passedOver.AddRange(isMedia[false].Select(path => Path.GetRelativePath(folder, path)));
        return isMedia[true].Select(path => (path, Path.GetRelativePath(folder, path)));

        // It becomes a job that fails for its name, since nothing more can be learnt of it.
        static bool HasBadName(string path) => !InputFile.HasUsableName(path);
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
