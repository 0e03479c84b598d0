using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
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
        if (path == StandardStream)
            return OpenY4m(StandardStreams.OpenInput(), "standard input", options, stop);
        if (!File.Exists(path) && NumberedName.Parse(path) is { } pattern)
            return Deinterlaced(PictureReader.OpenSequence(path, pattern, options, stop), options, stop);

        FileStream file = InputFile.Open(path);
        byte[] start = new byte[32];
        if (!file.CanSeek || start.AsSpan(0, RandomAccess.Read(file.SafeFileHandle, start, 0)).StartsWith(Y4mHeader.Signature))
            return OpenY4m(file, $"'{path}'", options, stop);
        file.Dispose();

        // A raw Motion JPEG stream and an animated PNG begin as stills do.
        if (StillFormat.Recognize(start) is not null && Path.GetExtension(path).ToLowerInvariant() is not (".mjpeg" or ".mjpg")
            && StillFile.Load(path) is var still
            && (still.Header is not { Format: Png, HasMorePictures: true } || FfmpegInstallation.Find() is null))
        {
            return Deinterlaced(new PictureReader(still, options), options, stop);
        }

        return FfmpegInstallation.Find() is not null || options.Deinterlace
            ? FfmpegReader.OpenFile(path, options, stop)
            : OpenCvReader.OpenFile(path, options);
    }

    private static VideoReader OpenY4m(Stream stream, string name, VideoReaderOptions options, CancellationToken stop) =>
        Deinterlaced(Y4mReader.Open(stream, name, options), options, stop);

    private static VideoReader Deinterlaced(VideoReader reader, VideoReaderOptions options, CancellationToken stop) =>
        options.Deinterlace ? new DeinterlacedReader(reader, options, stop) : reader;
}
