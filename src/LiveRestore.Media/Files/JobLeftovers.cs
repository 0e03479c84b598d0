using LiveRestore.Media.Files.Segments;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media;

/// <summary>What the unfinished runs of a <see cref="FileJob"/> leave beside its output. For a job that is not running.</summary>
public static class JobLeftovers
{
    /// <summary>Whether segments are kept that the job may go on from.</summary>
    public static bool HasSegments(this FileJob job) => Directory.Exists(SegmentFolder.For(job.Output));

    /// <summary>Deletes the segments, and the temporary files of a run that was killed. What cannot be deleted stays.</summary>
    public static void DiscardLeftovers(this FileJob job)
    {
        job.DiscardSegments();
        RemoveTemporaryFiles(job);
    }

    /// <summary>Moves the segments, also to another disk, so that the same job with another output goes on from them.</summary>
    /// <exception cref="LiveRestoreException">They cannot be written there. They then stay where they are.</exception>
    public static void MoveSegmentsTo(this FileJob job, string output)
    {
        (string from, string to) = (SegmentFolder.For(job.Output), SegmentFolder.For(output));
        RemoveTemporaryFiles(job);
        if (!Directory.Exists(from) || (Directory.Exists(to) && FileIdentity.Of(from) == FileIdentity.Of(to)))
            return;
        try
        {
            Directory.Move(from, to);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // Every name begins with its job's key, so another job's segments in that folder are safe.
            OutputFile.CreateFolder(to);
            foreach (string file in Directory.GetFiles(from))
                FileErrors.Writing($"'{output}'", () => File.Copy(file, Path.Join(to, Path.GetFileName(file)), overwrite: true));
            job.DiscardSegments();
        }
    }

    private static void RemoveTemporaryFiles(FileJob job) => Leftovers.Remove(
        Path.GetDirectoryName(job.Output) ?? "",
        name => name == OutputFile.ShortStem(job.Output) + Path.GetExtension(job.Output),
        [job.Input],
        _ => { });
}
