using OpenCvSharp;

namespace LiveRestore.Media.Stills;

internal sealed class Tiff() : StillFormat("TIFF", ".tif", ".tiff")
{
    private const int Inch = 2, Centimetre = 3, PremultipliedAlpha = 1, PlainAlpha = 2, Separate = 2;
    private const int WhiteIsZero = 0, BlackIsZero = 1, Palette = 3, Cmyk = 5;

    public override bool HoldsSixteenBits => true;

    public override byte[] Encode(Mat picture, StillHeader header, bool lossless)
    {
        (ImwriteFlags, int)[] resolution = header.DotsPerInch is var (x, y)
            ? [(ImwriteFlags.TiffResUnit, Inch), (ImwriteFlags.TiffXDpi, (int)Math.Round(x)), (ImwriteFlags.TiffYDpi, (int)Math.Round(y))]
            : [];
        byte[] file = EncodePixels(picture, resolution);
        List<TiffField> fields = [.. new TiffDirectory(file).Fields(), .. header.OwnTags];
        if (header.Exif is { } exif)
            fields.AddRange(new TiffDirectory(exif).Fields().Where(field => field.IsDescriptive));
        if (header.Profile is { } profile)
            fields.Add(TiffField.Block(TiffTag.Profile, profile));
        if (picture.Channels() % 2 == 0)
            fields.Add(TiffField.Short(TiffTag.ExtraSamples, PlainAlpha));
        return TiffField.Append(file, fields);
    }

    protected override bool Begins(ReadOnlySpan<byte> file) =>
        file is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    protected override void Read(byte[] file, StillHeader header)
    {
        var tags = new TiffDirectory(file);
        (header.Width, header.Height) = ((long)(tags[TiffTag.Width] ?? 0), (long)(tags[TiffTag.Height] ?? 0));
        header.IsGray = tags[TiffTag.Photometric] switch { WhiteIsZero or BlackIsZero => true, Palette => null, _ => false };
        header.HasMorePictures = tags.HasNext;
        header.IsCmyk = tags[TiffTag.Photometric] == Cmyk;
        bool hasAlpha = tags[TiffTag.ExtraSamples] is PremultipliedAlpha or PlainAlpha;

        // OpenCV drops the alpha of grey, and takes deep samples as they lie: never inverted, never in planes.
        bool rearranged = tags[TiffTag.Photometric] == WhiteIsZero || (tags[TiffTag.Planes] == Separate && header.IsGray == false);
        header.OnlyFfmpegDecodes = (hasAlpha && header.IsGray == true) || (tags[TiffTag.BitsPerSample] > 8 && rearranged);
        List<TiffField> fields = tags.Fields();
        if (fields.FindAll(field => field.IsDescriptive) is [_, ..] descriptions)
            header.TakeExif(TiffField.Pack(descriptions));
        header.OwnTags = fields.FindAll(field => field.Tag is TiffTag.Xmp or TiffTag.Captions);
        (header.Orientation, header.HasMakerNote) = (tags.TakeOrientation(), tags.HasMakerNote);
        header.Profile = tags.BytesOf(TiffTag.Profile);
        double scale = tags[TiffTag.ResolutionUnit] switch { null or Inch => 1, Centimetre => 2.54, _ => 0 };
        if ((tags[TiffTag.ResolutionX], tags[TiffTag.ResolutionY]) is ({ } x, { } y))
            header.DotsPerInch = (x * scale, y * scale);

        // The decoder would multiply 8-bit colours by their alpha, unless it is told that they have been.
        if (hasAlpha)
            tags.Change(TiffTag.ExtraSamples, PremultipliedAlpha);
    }
}
