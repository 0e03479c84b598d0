using LiveRestore.Analysis;
using LiveRestore.Frames;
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

    /// <summary>Frames for the caller to dispose, with times from the start of the file. Of a pipe, only the beginning is seen.</summary>
    public static IEnumerable<Frame> Read(string path, VideoReaderOptions options, CancellationToken stop)
    {
        using VideoReader reader = VideoReader.Open(path, options, stop);
        foreach (Frame frame in Read(reader, path, options, stop))
            yield return frame;
    }

    /// <summary>Examines a video or a still. Null if it has no frame.</summary>
    /// <param name="path">A file, or - for Y4M on standard input.</param>
    /// <param name="options">How it is read.</param>
    /// <param name="flat">Where to take the histogram; null finds a place.</param>
    /// <param name="stop">Cancels it.</param>
    public static Diagnosis? Diagnose(string path, VideoReaderOptions options, Region? flat, CancellationToken stop)
    {
        using VideoReader reader = VideoReader.Open(path, options, stop);
        double frames = (reader.Duration?.TotalSeconds ?? 0) * reader.FrameRate;
        bool isWholeVideo = frames > 1.5 && options.Start == TimeSpan.Zero && options.Duration is null && Inputs.CanBeReadAgain(path);
        double? bitsPerPixel = isWholeVideo && File.Exists(path)
            ? 8.0 * LengthOf(path) / (frames * reader.Format.Width * reader.Format.Height)
            : null;
        return Diagnosis.Of(Read(reader, path, options, stop), Environment.ProcessorCount, flat, bitsPerPixel);
    }

    // A link's own length is not that of its file.
    private static long LengthOf(string path) =>
        ((FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).Length;

    private static IEnumerable<Frame> Read(VideoReader reader, string path, VideoReaderOptions options, CancellationToken stop)
    {
        (int area, int length) = (reader.Format.Width * reader.Format.Height, Diagnosis.FramesWanted);
        int runs = Math.Clamp(Pixels / area, FewestRuns, MostRuns), widest = length + Math.Min(MostFramesSkipped, MostPixelsSkipped / area);
        double frames = (reader.Duration?.TotalSeconds ?? 0) * reader.FrameRate;

        // The last run ends a little before the file does.
        double spacing = Math.Max(length, (frames - (2 * length)) / (runs - 1));
        bool seeks = spacing > widest && Inputs.CanBeReadAgain(path);

        // The first run is read in any case, so a file whose stated length is wrong still gives one.
        foreach (Frame frame in Spaced(reader, seeks ? 1 : runs, (int)Math.Min(spacing, widest), options.Start, stop))
            yield return frame;
        for (int run = 1; seeks && run < runs; run++)
        {
            TimeSpan skipped = TimeSpan.FromSeconds(run * spacing / reader.FrameRate);
            var part = options with { Start = options.Start + skipped, Duration = options.Duration - skipped, Warn = null };
            using VideoReader? later = TryOpen(path, part, stop);
            if (later is null)
                yield break;
            foreach (Frame frame in Spaced(later, 1, length, part.Start, stop))
                yield return frame;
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
