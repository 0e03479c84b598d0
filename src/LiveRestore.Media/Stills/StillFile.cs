using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.Stills;

/// <summary>A still's bytes, with a header that is within the limits.</summary>
internal sealed record StillFile(string Path, byte[] Bytes, StillHeader Header)
{
    /// <summary>After decoding: what is wrong with a picture that could be read in part, to follow its name.</summary>
    public string? Damage { get; private set; }

    public static StillFile Load(string path)
    {
        using FileStream file = InputFile.Open(path);
        if (!file.CanSeek || file.Length > Array.MaxLength)
            throw new LiveRestoreException($"'{path}' is a pipe, or is past the limit of 2 GB for a picture. Name a smaller file.");
        byte[] bytes = new byte[file.Length];
        try
        {
            file.ReadExactly(bytes);
        }
        catch (IOException failure)
        {
            throw FileErrors.CannotRead($"'{path}'", failure);
        }

        StillFormat format = StillFormat.Recognize(bytes)
            ?? throw new LiveRestoreException($"'{path}' is not a PNG, JPEG, TIFF, WebP or BMP picture. Save it as one of these.");
        StillHeader header = format.ReadHeader(bytes) ?? throw Damaged(path, format);
        new FrameFormat(int.CreateSaturating(header.Width), int.CreateSaturating(header.Height), ColorModel.Gray).Validate();
        return new StillFile(path, bytes, header);
    }

    /// <summary>The upright picture at 8 or 16 bits, for the caller to dispose. Grey has one channel, or two with alpha.</summary>
    public Mat Decode(Action<string>? warn)
    {
        OpenCvRuntime.Load();
        Mat picture = DecodeAsStored();
        try
        {
            Normalize(picture, warn);
            return picture;
        }
        catch
        {
            picture.Dispose();
            throw;
        }
    }

    private void Normalize(Mat picture, Action<string>? warn)
    {
        ToWholeNumbers(picture, warn);
        if (Header.HasMorePictures)
            warn?.Invoke($"'{Path}' holds several pictures, and only the first is read. Export them as numbered pictures to keep all.");
        if (Header.IsCmyk)
        {
            warn?.Invoke($"'{Path}' is CMYK, and becomes RGB without colour management. For exact colours, convert it first.");
            if (picture.Channels() == 4)
                Cv2.CvtColor(picture, picture, ColorConversionCodes.BGRA2BGR);
        }

        var turn = Orientation.FromExif(Header.Orientation);
        if (turn.Transpose)
            Cv2.Transpose(picture, picture);
        if (turn.FlipColumns || turn.FlipRows)
            Cv2.Flip(picture, picture, !turn.FlipRows ? FlipMode.Y : turn.FlipColumns ? FlipMode.XY : FlipMode.X);
        if (picture.Channels() < 3 || !(Header.IsGray ?? HasNoColor(picture)))
            return;
        using var gray = new Mat(picture.Size(), MatType.MakeType(picture.Depth(), picture.Channels() - 2));
        Cv2.MixChannels([picture], [gray], picture.Channels() == 4 ? [0, 0, 3, 1] : [0, 0]);
        gray.CopyTo(picture);
    }

    private static LiveRestoreException Damaged(string path, StillFormat format, bool cutShort = false) => new(cutShort
        ? $"'{path}' is cut short. Copy or save it again."
        : $"'{path}' is damaged, or is a kind of {format.Name} that cannot be read. Copy or save it again.");

    private static bool HasNoColor(Mat picture)
    {
        using Mat blue = picture.ExtractChannel(0), green = picture.ExtractChannel(1), red = picture.ExtractChannel(2);
        return Cv2.Norm(blue, green, NormTypes.INF) == 0 && Cv2.Norm(blue, red, NormTypes.INF) == 0;
    }

    private Mat DecodeAsStored()
    {
        // A JPEG that is given its end marker yields the rows that it has. Other formats yield nothing when cut short.
        if (Header is { IsCutShort: true, Format: not Jpeg })
            throw Damaged(Path, Header.Format, cutShort: true);
        byte[] bytes = Header.OnlyFfmpegDecodes ? ConvertToPng() : Header.IsCutShort ? [.. Bytes, 0xFF, 0xD9] : Bytes;
        try
        {
            (Mat picture, string complaints) = NativeMessages.Catch(() => Cv2.ImDecode(bytes, ImreadModes.Unchanged));

            // Stray bytes between segments are common, and harmless.
            bool corrupt = complaints.Contains("Corrupt JPEG", StringComparison.Ordinal)
                && !complaints.Contains("extraneous", StringComparison.Ordinal);
            Damage = Header.IsCutShort ? "is cut short" : corrupt ? "has corrupt data" : null;
            if (!picture.Empty())
                return picture;
            picture.Dispose();
        }
        catch (OpenCVException)
        {
            // It says no more than that decoding failed.
        }

        throw Damaged(Path, Header.Format, Header.IsCutShort);
    }

    private byte[] ConvertToPng()
    {
        var log = new FfmpegLog();
        using ChildProcess child = FfmpegInstallation.Require($"Reading this kind of {Header.Format.Name}").Start(
            [
                "-noautorotate", "-f", "image2", "-pattern_type", "none", "-c:v", Header.Format.Name.ToLowerInvariant(),
                "-i", FfmpegInstallation.FileUrl(Path), "-frames:v", "1",
                .. Header.Format is Bmp ? ["-pix_fmt", "rgb24"] : Array.Empty<string>(),
                "-c:v", "png", "-compression_level", "0", "-f", "image2pipe", "pipe:1",
            ],
            log);
        using var png = new MemoryStream();
        child.Output.CopyTo(png);
        return child.WaitForExit() == 0 && png.Length > 0 && log.Damage is null ? png.ToArray() : throw Damaged(Path, Header.Format);
    }

    private void ToWholeNumbers(Mat picture, Action<string>? warn)
    {
        if (picture.Depth() is MatType.CV_8U or MatType.CV_16U)
            return;
        using Mat samples = picture.Reshape(1);
        samples.MinMaxLoc(out double least, out double most);
        if (picture.Depth() is not (MatType.CV_32F or MatType.CV_64F) || least < -0.01 || most > 1.01)
            throw new LiveRestoreException(
                $"'{Path}' has signed samples, or fractions outside 0 to 1. Save it with 8 or 16 unsigned bits.");
        warn?.Invoke($"The floating-point samples of '{Path}' are rounded to 16 bits.");
        picture.ConvertTo(picture, MatType.CV_16U, ushort.MaxValue);
    }
}
