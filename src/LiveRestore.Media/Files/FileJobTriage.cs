using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;
using LiveRestore.Presets;

namespace LiveRestore.Media;

/// <summary>Looks at a job's input before the work, and spares a file that needs none from being encoded again.</summary>
public static class FileJobTriage
{
    private const int CopyBufferBytes = 1 << 20;

    /// <summary>Examines the part of the input that the job reads. Null if it has no frame, or is a pipe, which is left unread.</summary>
    /// <exception cref="LiveRestoreException">The input cannot be read.</exception>
    public static Diagnosis? Diagnose(this FileJob job, CancellationToken stop) => Inputs.CanBeReadAgain(job.Input)
        ? FootageSample.Diagnose(job.Input, job.Reading with { Warn = null }, flat: null, job.Threads, stop)
        : null;

    /// <summary>Whether, but for its stages, the job asks for nothing that the input is not already: no part, format or codec.</summary>
    public static bool AllowsCopy(this FileJob job) =>
        job is { SideBySide: false, Part: null, Writing: { Codec: null, Encoder: null, Crf: null } }
        && job.Reading is { Duration: null, Deinterlace: false, FrameRate: null } && job.Reading.Start == TimeSpan.Zero
        && File.Exists(job.Input) && Inputs.CanBeReadAgain(job.Input)
        && Path.GetExtension(job.Input).Equals(Path.GetExtension(job.Output), StringComparison.OrdinalIgnoreCase);

    /// <summary>Copies the input to the output, byte for byte. The output takes its name only when it is complete.</summary>
    /// <exception cref="LiveRestoreException">The input cannot be read, or the output cannot be written.</exception>
    /// <exception cref="OperationCanceledException">It was stopped, and nothing is left of the copy.</exception>
    public static void Copy(this FileJob job, CancellationToken stop)
    {
        job.Check();
        using OutputFile copy = OutputFile.Create(job.Output, job.Writing.Overwrite, job.ProtectedFiles);
        try
        {
            using FileStream from = File.OpenRead(job.Input), to = OutputFile.OpenStream(copy.TemporaryPath);
            from.CopyToAsync(to, CopyBufferBytes, stop).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.CannotWrite($"'{job.Output}'", failure);
        }

        copy.Commit();
    }
}
