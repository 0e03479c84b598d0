using LiveRestore.Frames;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;
using LiveRestore.Presets;

namespace LiveRestore.Media;

/// <summary>Picks the frames that a diagnosis looks at: short runs, spread over a file.</summary>
public static class FootageSample
{
    private const int Runs = 5, RunLength = SampledFrames.RunLength;

    // Reading through so many frames is quicker than starting a decoder at each place.
    private const int MostFramesReadThrough = 150;

    /// <summary>Frames for the caller to dispose, with times from the start of the file. Of a pipe, only the beginning is seen.</summary>
    public static IEnumerable<Frame> Read(string path, VideoReaderOptions options, CancellationToken stop)
    {
        TimeSpan length;
        using (VideoReader reader = VideoReader.Open(path, options, stop))
        {
            length = reader.Duration ?? TimeSpan.Zero;
            double frames = reader.Duration is null ? MostFramesReadThrough : length.TotalSeconds * reader.FrameRate;
            bool seeks = frames > MostFramesReadThrough && CanBeReadAgain(path);

            // The first run is read in any case, so a file whose stated length is wrong still gives one.
            int spacing = Math.Max(RunLength, (int)Math.Min(frames, MostFramesReadThrough) / Runs);
            foreach (Frame frame in Spaced(reader, seeks ? 1 : Runs, spacing, options.Start, stop))
                yield return frame;
            if (!seeks)
                yield break;
        }

        for (int run = 1; run < Runs; run++)
        {
            TimeSpan skipped = length * run / Runs;
            var part = options with { Start = options.Start + skipped, Duration = options.Duration - skipped, Warn = null };
            using VideoReader reader = VideoReader.Open(path, part, stop);
            foreach (Frame frame in Spaced(reader, 1, RunLength, part.Start, stop))
                yield return frame;
        }
    }

    /// <summary>False for a pipe, of which a sample would use up the beginning.</summary>
    public static bool CanBeReadAgain(string path) => path != Inputs.StandardStream && Posix.Status(path) is not { IsSpecial: true };

    private static IEnumerable<Frame> Spaced(VideoReader reader, int runs, int spacing, TimeSpan start, CancellationToken stop)
    {
        for (int index = 0; index < ((runs - 1) * spacing) + RunLength; index++)
        {
            using Frame? frame = reader.Read(stop);
            if (frame is null)
                yield break;
            if (index % spacing < RunLength)
                yield return frame.Lease(frame.Stamp with { MediaTime = start + frame.Stamp.MediaTime });
        }
    }
}
