using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.Stills;

/// <summary>Decodes and compresses pixels with the libraries inside OpenCV.</summary>
internal sealed class OpenCvCodec : PixelCodec
{
    // IMWRITE_JPEG_SAMPLING_FACTOR, which OpenCvSharp does not name, and its values for 4:4:4 and 4:2:0.
    private const int JpegSampling = 7, FullChroma = 0x111111, QuarterChroma = 0x221111;
    private const int LosslessWebP = 101;

    public override DecodedPicture? Decode(StillFile file, FramePool pool)
    {
        if (file.Header.OnlyFfmpegDecodes)
            return FfmpegStills.Decode(file, pool);
        try
        {
            (Mat picture, string complaints) = NativeMessages.Catch(() => Cv2.ImDecode(file.Bytes, ImreadModes.Unchanged));
            using (picture)
            {
                if (picture.Empty())
                    return null;
                bool isRounded = ToWholeNumbers(picture, file.Path);

                // Stray bytes between segments are common, and harmless.
                bool isCorrupt = complaints.Contains("Corrupt JPEG", StringComparison.Ordinal)
                    && !complaints.Contains("extraneous", StringComparison.Ordinal);
                return new DecodedPicture(FrameMats.ToFrame(picture, pool), isCorrupt, isRounded);
            }
        }
        catch (OpenCVException)
        {
            // It says no more than that decoding failed.
            return null;
        }
    }

    public override byte[] EncodeJpeg(Frame picture, int quality, bool fullChroma) => Encode(
        picture, ".jpg", (int)ImwriteFlags.JpegQuality, quality, (int)ImwriteFlags.JpegOptimize, fullChroma ? 1 : 0,
        JpegSampling, fullChroma ? FullChroma : QuarterChroma);

    public override byte[] EncodeWebP(Frame picture, int? quality) =>
        Encode(picture, ".webp", (int)ImwriteFlags.WebPQuality, quality ?? LosslessWebP);

    private static byte[] Encode(Frame picture, string extension, params int[] settings)
    {
        using var pixels = new Mat();
        FrameMats.Fill(pixels, picture, Interleaving.BlueFirst(picture.Format));
        return pixels.ImEncode(extension, settings);
    }

    // Tells whether it had to round them.
    private static bool ToWholeNumbers(Mat picture, string path)
    {
        if (picture.Depth() is MatType.CV_8U or MatType.CV_16U)
            return false;
        using Mat samples = picture.Reshape(1);
        samples.MinMaxLoc(out double least, out double most);
        if (picture.Depth() is not (MatType.CV_32F or MatType.CV_64F) || least < -0.01 || most > 1.01)
            throw new LiveRestoreException(
                $"'{path}' has signed samples, or fractions outside 0 to 1. Save it with 8 or 16 unsigned bits.");
        picture.ConvertTo(picture, MatType.CV_16U, ushort.MaxValue);
        return true;
    }
}
