using System.IO.Enumeration;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;

namespace LiveRestore.Cli.Restore;

/// <summary>Works out which files several inputs or a folder stand for, and the name of each in the output folder.</summary>
internal static class BatchPlan
{
    private static readonly string[] OnlyRead =
    [
        ".dv", ".mxf", ".asf", ".m2v", ".m2t", ".mod", ".tod", ".3g2", ".f4v", ".divx", ".rm", ".rmvb", ".qt", ".nut",
        ".h264", ".hevc", ".mjpeg", ".dav",
    ];

    public static bool IsBatch(string[] inputs, string output) =>
        inputs.Length > 1 || Directory.Exists(inputs[0]) || Directory.Exists(output) || Path.EndsInDirectorySeparator(output);

    /// <exception cref="UsageException">There is nothing to do, or two files would get one name.</exception>
    public static IReadOnlyList<FileJob> Make(string[] inputs, string folder, VideoWriterOptions writing)
    {
        if (inputs.Contains(Inputs.StandardStream))
            throw new UsageException("Standard input has no name to give its output. Restore it on its own, to a file.");
        bool namesAFile = !Directory.Exists(folder)
            && (Path.Exists(folder) || Outputs.IsY4m(folder) || HasExtension(folder, Outputs.Extensions));
        if (namesAFile || folder.Length == 0)
            throw new UsageException(
                $"Several inputs or a folder go to a folder, and '{folder}' is a file's name. Name a folder, such as restored/.");

        string outputs = FileIdentity.Of(folder);
        FileJob[] jobs =
        [
            .. inputs.SelectMany(input => Directory.Exists(input) ? FilesIn(input, outputs) : [(input, Path.GetFileName(input))])
                .DistinctBy(file => Path.GetFullPath(file.Path.Length > 0 ? file.Path : "."))
                .Select(file => new FileJob(file.Path, Path.Join(folder, OutputName(file.Name, writing)))),
        ];
        if (jobs.Length == 0)
            throw new LiveRestoreException($"There is no video or picture in '{inputs[0]}'. Name another folder.");
        CheckNames(jobs);
        return jobs;
    }

    /// <summary>The stills among videos take no notice of a codec or its quality.</summary>
    public static VideoWriterOptions OptionsFor(string output, VideoWriterOptions writing) =>
        StillFormat.ForPath(output) is null ? writing : writing with { Codec = null, Crf = null };

    private static bool HasExtension(string path, IEnumerable<string> extensions) =>
        extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    // A file keeps its name if that format can be written as asked, and otherwise has an extension added that can.
    private static string OutputName(string name, VideoWriterOptions writing)
    {
        if (Outputs.Problem(name, OptionsFor(name, writing)) is null)
            return name;
        string renamed = name + (StillFormat.ForPath(name) is null ? ".mkv" : ".png");
        return Outputs.Problem(renamed, OptionsFor(renamed, writing)) is { } problem ? throw new UsageException(problem) : renamed;
    }

    private static IEnumerable<(string Path, string Name)> FilesIn(string folder, string outputs)
    {
        if (FileIdentity.Of(folder) == outputs)
            throw new UsageException($"The output folder is the input '{folder}'. Choose another.");
        string[] extensions = [.. Outputs.Extensions, .. OnlyRead];
        var options = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false };
        var files = new FileSystemEnumerable<string>(folder, (ref entry) => entry.ToSpecifiedFullPath(), options)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory && HasExtension(entry.FileName.ToString(), extensions),
            ShouldRecursePredicate = (ref entry) =>
                !entry.Attributes.HasFlag(FileAttributes.ReparsePoint) && FileIdentity.Of(entry.ToFullPath()) != outputs,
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
                throw new UsageException($"The output '{job.Output}' is an input. Choose another folder.");
            if (!taken.TryAdd(job.Output, job))
                throw new UsageException(
                    $"'{taken[job.Output].Input}' and '{job.Input}' would both become '{job.Output}'. Restore them to different folders.");
        }
    }
}
