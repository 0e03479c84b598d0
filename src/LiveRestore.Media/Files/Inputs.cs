using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Media.Y4m;

namespace LiveRestore.Media.Files;

/// <summary>Chooses the reader for an input, by its content more than by its name.</summary>
internal static class Inputs
{
    public const string StandardStream = StandardStreams.Name;

    /// <summary>False for a pipe or a device, which gives its frames once.</summary>
    public static bool CanBeReadAgain(string path) => path != StandardStream && Posix.Status(path) is not { IsSpecial: true };

    // A pipe may stay silent for ever, and neither opening nor reading one can be cancelled.
    public static VideoReader Open(string path, VideoReaderOptions options, CancellationToken stop) =>
        CanBeReadAgain(path)
            ? Choose(path, options, stop)
            : Task.Run(() => Choose(path, options, stop), stop).WaitAsync(stop).GetAwaiter().GetResult();

    private static VideoReader Choose(string path, VideoReaderOptions options, CancellationToken stop)
    {
        VideoReader reader = ChooseByContent(path, options, stop);
        return options.Deinterlace && reader is not FfmpegReader { MergesFields: true } ? new DeinterlacedReader(reader, options) : reader;
    }

    private static VideoReader ChooseByContent(string path, VideoReaderOptions options, CancellationToken stop)
    {
        if (path == StandardStream)
            return Y4mReader.Open(StandardStreams.OpenInput(), "standard input", options);
        if (!File.Exists(path) && NumberedName.Parse(path) is { } pattern)
            return PictureReader.OpenSequence(path, pattern, options, stop);

        FileStream file = InputFile.Open(path);
        byte[] start = new byte[32];
        if (!file.CanSeek || start.AsSpan(0, RandomAccess.Read(file.SafeFileHandle, start, 0)).StartsWith(Y4mHeader.Signature))
            return Y4mReader.Open(file, $"'{path}'", options);
        file.Dispose();

        // A raw Motion JPEG stream and an animated PNG begin as stills do.
        if (StillFormat.Recognize(start) is not null && Path.GetExtension(path).ToLowerInvariant() is not (".mjpeg" or ".mjpg")
            && StillFile.Load(path) is var still
            && (still.Header is not { Format: Png, HasMorePictures: true } || FfmpegInstallation.Find() is null))
        {
            return new PictureReader(still, options);
        }

        return FfmpegInstallation.Find() is not null ? FfmpegReader.OpenFile(path, options, stop) : OpenCvReader.OpenFile(path, options);
    }
}
