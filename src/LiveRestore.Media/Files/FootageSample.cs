using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Files;
using LiveRestore.Presets;

namespace LiveRestore.Media;

/// <summary>Picks the frames that a diagnosis looks at: all of a short file, and runs spread over a long one.</summary>
public static class FootageSample
{
    // So many pixels are examined in each of a run's frames, over all the runs: eight runs of 1080p, and more of smaller frames.
    private const int Pixels = 8 * 1920 * 1080, FewestRuns = 5, MostRuns = 16;

    // Reading past so many pixels, and frames, is quicker than starting a decoder at each place.
    private const int MostPixelsSkipped = 45 * 1920 * 1080, MostFramesSkipped = 500;

    // How far past the last run to read, in runs, for the end of the file, where a truncated one shows what it is.
    private const int RunsToTheEnd = 4;

    /// <summary>Frames for the caller to dispose, with times from the start of the file. Of a pipe, only the beginning is seen.</summary>
    public static IEnumerable<Frame> Read(string path, VideoReaderOptions options, CancellationToken stop)
    {
        using VideoReader reader = VideoReader.Open(path, options, stop);
        foreach (Frame frame in Read(reader, path, options, noteDamage: null, stop))
            yield return frame;
    }

    /// <summary>
    /// Examines a video or a still. Null if it has no frame. If the file is cut short, or a part that is read cannot be decoded, the
    /// first finding is <see cref="DamageKind.DamagedFile"/>.
    /// </summary>
    /// <param name="path">A file, or - for Y4M on standard input.</param>
    /// <param name="options">How it is read.</param>
    /// <param name="flat">Where to take the histogram; null finds a place.</param>
    /// <param name="stop">Cancels it.</param>
    public static Diagnosis? Diagnose(string path, VideoReaderOptions options, Region? flat, CancellationToken stop) =>
        Diagnose(path, options, flat, Environment.ProcessorCount, stop);

    internal static Diagnosis? Diagnose(string path, VideoReaderOptions options, Region? flat, int threads, CancellationToken stop)
    {
        using VideoReader reader = VideoReader.Open(path, options, stop);
        // A part of a file is judged by the bit rate of the whole.
        double frames = (reader.Info.Duration?.TotalSeconds ?? 0) * reader.FrameRate;
        double? bitsPerPixel = frames > 1.5 && Inputs.CanBeReadAgain(path) && File.Exists(path)
            ? 8.0 * LengthOf(path) / (frames * reader.Format.Width * reader.Format.Height)
            : null;
        string? damage = null;
        Diagnosis? diagnosis = Diagnosis.Of(Read(reader, path, options, cause => damage ??= cause, stop), threads, flat, bitsPerPixel);
        return damage is null ? diagnosis : diagnosis?.WithDamagedFile(damage);
    }

    // A link's own length is not that of its file.
    private static long LengthOf(string path) =>
        ((FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).Length;

    private static IEnumerable<Frame> Read(
        VideoReader reader, string path, VideoReaderOptions options, Action<string?>? noteDamage, CancellationToken stop)
    {
        (int area, int length) = (reader.Format.Width * reader.Format.Height, Diagnosis.FramesWanted);
        int runs = Math.Clamp(Pixels / area, FewestRuns, MostRuns), widest = length + Math.Min(MostFramesSkipped, MostPixelsSkipped / area);
        double frames = (reader.Duration?.TotalSeconds ?? 0) * reader.FrameRate;

        // The last run ends a little before the file does.
        double spacing = Math.Max(length, (frames - (2 * length)) / (runs - 1));
        bool isFile = Inputs.CanBeReadAgain(path), seeks = spacing > widest && isFile;

        // The first run is read in any case, so a file whose stated length is wrong still gives one.
        foreach (Frame frame in Spaced(reader, seeks ? 1 : runs, (int)Math.Min(spacing, widest), options.Start, stop))
            yield return frame;
        noteDamage?.Invoke(isFile && !seeks ? DamageAtTheEnd(reader, stop) : reader.DamageSoFar);
        for (int run = 1; seeks && run < runs; run++)
        {
            TimeSpan skipped = TimeSpan.FromSeconds(run * spacing / reader.FrameRate);
            var part = options with { Start = options.Start + skipped, Duration = options.Duration - skipped, Warn = null };
            using VideoReader? later = TryOpen(path, part, stop);
            int count = 0;
            foreach (Frame frame in later is null ? [] : Spaced(later, 1, length, part.Start, stop))
            {
                // A decoder that starts between key frames complains until its first whole picture.
                if (count++ == 0)
                    later!.ForgetDamage();
                yield return frame;
            }

            if (count == 0)
            {
                noteDamage?.Invoke(DamageOfPackets(reader, stop) ?? later?.Damage);
                yield break;
            }

            noteDamage?.Invoke(run == runs - 1 ? DamageAtTheEnd(later!, stop) : later!.DamageSoFar);
        }
    }

    // The stated length is a claim, and a place that was worked out from it may lie past the end.
    private static VideoReader? TryOpen(string path, VideoReaderOptions options, CancellationToken stop)
    {
        try
        {
            return VideoReader.Open(path, options, stop);
        }
        catch (LiveRestoreException)
        {
            return null;
        }
    }

    private static string? DamageAtTheEnd(VideoReader reader, CancellationToken stop)
    {
        foreach (Frame frame in reader.ReadAll(stop).Take(RunsToTheEnd * Diagnosis.FramesWanted))
            frame.Dispose();
        return reader.DamageSoFar;
    }

    // A file that ends before its stated length is truncated, or only wrong about its length. Its container tells which.
    private static string? DamageOfPackets(VideoReader reader, CancellationToken stop) =>
        reader.Info.Source is { } source ? PacketScan.FindDamage(source, stop) : null;

    private static IEnumerable<Frame> Spaced(VideoReader reader, int runs, int spacing, TimeSpan start, CancellationToken stop)
    {
        for (int index = 0; index < ((runs - 1) * spacing) + Diagnosis.FramesWanted; index++)
        {
            using Frame? frame = reader.Read(stop);
            if (frame is null)
                yield break;
            if (index % spacing < Diagnosis.FramesWanted)
                yield return frame.Lease(frame.Stamp with { MediaTime = start + frame.Stamp.MediaTime });
        }
    }
}
