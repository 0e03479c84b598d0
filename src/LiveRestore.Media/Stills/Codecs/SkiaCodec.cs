using LiveRestore.Frames;
using LiveRestore.Media.Video;
using SkiaSharp;

namespace LiveRestore.Media.Stills;

/// <summary>Decodes and compresses pixels without OpenCV. Skia has neither TIFF nor 16 bits, so those are left to FFmpeg.</summary>
internal sealed class SkiaCodec : PixelCodec
{
    private const int LosslessEffort = 70;

    public override DecodedPicture? Decode(StillFile file, FramePool pool)
    {
        if (file.Header is { Format: Tiff } or { IsDeep: true })
            return FfmpegStills.Decode(file, pool);
        using var bytes = SKData.CreateCopy(file.Bytes);
        using SKCodec? codec = SKCodec.Create(bytes);
        if (codec is null)
            return null;
        var format = new FrameFormat(codec.Info.Width, codec.Info.Height, ColorModel.Rgb) { HasAlpha = !codec.Info.IsOpaque };
        format.Validate();

        // With no colour space named, Skia gives the samples as they are stored.
        using var pixels = new SKBitmap(InfoOf(format));
        SKCodecResult result = codec.GetPixels(pixels.Info, pixels.GetPixels());
        bool isPartial = result is SKCodecResult.IncompleteInput or SKCodecResult.ErrorInInput && file.Header.Format is Jpeg;
        if (result != SKCodecResult.Success && !isPartial)
            return null;
        Frame frame = pool.Rent(format);
        int[] channels = ChannelsOf(format);
        for (int y = 0; y < format.Height; y++)
            Interleaving.Unpack(pixels.GetPixelSpan()[(y * pixels.RowBytes)..], channels, frame, y);
        return new DecodedPicture(frame, isPartial);
    }

    public override byte[] EncodeJpeg(Frame picture, int quality, bool fullChroma) => Encode(picture, pixels => pixels.Encode(
        new SKJpegEncoderOptions(
            quality, fullChroma ? SKJpegEncoderDownsample.Downsample444 : SKJpegEncoderDownsample.Downsample420,
            SKJpegEncoderAlphaOption.Ignore)));

    public override byte[] EncodeWebP(Frame picture, int? quality) => Encode(picture, pixels => pixels.Encode(new SKWebpEncoderOptions(
        quality is null ? SKWebpEncoderCompression.Lossless : SKWebpEncoderCompression.Lossy, quality ?? LosslessEffort)));

    private static SKImageInfo InfoOf(FrameFormat format) => new(
        format.Width, format.Height, format.Model == ColorModel.Gray ? SKColorType.Gray8 : SKColorType.Rgba8888,
        format.HasAlpha ? SKAlphaType.Unpremul : SKAlphaType.Opaque);

    private static int[] ChannelsOf(FrameFormat format) =>
        format.PlaneCount == 3 ? [0, 1, 2, Interleaving.Unused] : Interleaving.Natural(format);

    private static byte[] Encode(Frame picture, Func<SKPixmap, SKData?> compress)
    {
        using var bitmap = new SKBitmap(InfoOf(picture.Format));
        Interleaving.Pack(picture, ChannelsOf(picture.Format), bitmap.GetPixelSpan(), bitmap.RowBytes);
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData? file = compress(pixels);
        return file?.ToArray() ?? throw new LiveRestoreException("The picture cannot be compressed. Write a .png or a .tif.");
    }
}
