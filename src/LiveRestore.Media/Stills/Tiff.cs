using LiveRestore.Frames;

namespace LiveRestore.Media.Stills;

internal sealed class Tiff() : StillFormat("TIFF", ".tif", ".tiff")
{
    private const int NoUnit = 1, Inch = 2, Centimetre = 3, PremultipliedAlpha = 1, PlainAlpha = 2, Interleaved = 1, Separate = 2;
    private const int WhiteIsZero = 0, BlackIsZero = 1, Rgb = 2, Palette = 3, Cmyk = 5;
    private const int Deflate = 8, FromTheLeft = 2, StripBytes = 1 << 18;

    public override bool HoldsSixteenBits => true;

    public override byte[] Encode(Frame picture, StillHeader header, bool lossless)
    {
        FrameFormat format = picture.Format;
        int rows = Math.Max(1, StripBytes / DeflatedRows.RowBytes(format));
        List<byte> file = [.. TiffField.Start];
        List<long> starts = [], lengths = [];
        for (int top = 0; top < format.Height; top += rows)
        {
            starts.Add(file.Count);
            file.AddRange(DeflatedRows.ForTiff(picture, top, rows));
            lengths.Add(file.Count - starts[^1]);
        }

        List<TiffField> fields =
        [
            TiffField.Long(TiffTag.Width, format.Width), TiffField.Long(TiffTag.Height, format.Height),
            TiffField.Short(TiffTag.BitsPerSample, [.. Enumerable.Repeat(format.BitDepth, format.PlaneCount)]),
            TiffField.Short(TiffTag.SamplesPerPixel, format.PlaneCount),
            TiffField.Short(TiffTag.Photometric, format.Model == ColorModel.Gray ? BlackIsZero : Rgb),
            TiffField.Short(TiffTag.Planes, Interleaved), TiffField.Short(TiffTag.Compression, Deflate),
            TiffField.Short(TiffTag.Predictor, FromTheLeft), TiffField.Long(TiffTag.RowsPerStrip, rows),
            TiffField.Long(TiffTag.StripOffsets, [.. starts]), TiffField.Long(TiffTag.StripLengths, [.. lengths]), .. header.OwnTags,
        ];
        if ((header.DotsPerInch ?? header.Density) is var (x, y))
        {
            fields.Add(TiffField.Short(TiffTag.ResolutionUnit, header.DotsPerInch is null ? NoUnit : Inch));
            fields.AddRange([TiffField.Fraction(TiffTag.ResolutionX, x), TiffField.Fraction(TiffTag.ResolutionY, y)]);
        }

        if (header.Exif is { } exif)
            fields.AddRange(new TiffDirectory(exif).Fields().Where(field => field.IsDescriptive));
        if (header.Profile is { } profile)
            fields.Add(TiffField.Block(TiffTag.Profile, profile));
        if (format.HasAlpha)
            fields.Add(TiffField.Short(TiffTag.ExtraSamples, PlainAlpha));
        return TiffField.Append([.. file], fields);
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
            (header.DotsPerInch, header.Density) = ((x * scale, y * scale), scale == 0 ? ((long)x, (long)y) : null);

        // The decoder would multiply 8-bit colours by their alpha, unless it is told that they have been.
        if (hasAlpha)
            tags.Change(TiffTag.ExtraSamples, PremultipliedAlpha);
    }
}
