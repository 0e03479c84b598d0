using LiveRestore.Frames;

namespace LiveRestore.Media.Stills;

internal sealed class Jpeg() : StillFormat("JPEG", ".jpg", ".jpeg", ".jpe", ".jfif")
{
    private const byte Jfif = 0xE0, ExifOrXmp = 0xE1, Profile = 0xE2, Stereo = 0xE3, Boxes = 0xEB, Captions = 0xED, Comment = 0xFE;
    private const byte Huffman = 0xC4, FirstRestart = 0xD0, End = 0xD9, Scan = 0xDA;
    private const int Quality = 95, LongestSegment = ushort.MaxValue - 2, ProfilePiece = LongestSegment - 14, IndexAt = 8;

    public static ReadOnlySpan<byte> ExifLabel => "Exif\0\0"u8;

    public override bool HoldsAlpha => false;

    public override int LongestSide => 65_500;

    private static ReadOnlySpan<byte> ProfileLabel => "ICC_PROFILE\0"u8;

    public override byte[] Encode(Frame picture, StillHeader header, bool lossless)
    {
        byte[] file = PixelCodec.Best.EncodeJpeg(picture, Quality, fullChroma: true);
        if ((header.DotsPerInch ?? header.Density) is var (x, y))
        {
            byte unit = header.DotsPerInch is null ? (byte)0 : (byte)1;
            ((byte[])[unit, .. Bytes.Of((long)Math.Round(x), 2, true), .. Bytes.Of((long)Math.Round(y), 2, true)]).CopyTo(file, 13);
        }

        List<byte> added = [];
        if (header.Exif is { Length: <= LongestSegment - 6 } exif)
            added.AddRange(Segment(ExifOrXmp, [.. ExifLabel, .. exif]));
        byte[][] pieces = [.. (header.Profile ?? []).Chunk(ProfilePiece)];
        for (int i = 0; i < pieces.Length && pieces.Length <= byte.MaxValue; i++)
            added.AddRange(Segment(Profile, [.. ProfileLabel, (byte)(i + 1), (byte)pieces.Length, .. pieces[i]]));
        header.OwnBlocks.Concat(header.Showing).ToList().ForEach(added.AddRange);
        int afterJfif = 4 + (int)file.Number(4, 2, true);
        if (header.Appendix is { Index: { } index } appendix)
        {
            long before = afterJfif + added.Count + IndexAt;
            byte[] moved = appendix.IndexFor(file.Length + added.Count + IndexAt + index.Length, before);
            added.AddRange(Segment(Profile, [.. JpegAppendix.IndexLabel, .. moved]));
        }

        return [.. file.AsSpan(0, afterJfif), .. added, .. file.AsSpan(afterJfif), .. header.Appendix?.Content ?? []];
    }

    protected override bool Begins(ReadOnlySpan<byte> file) => file is [0xFF, 0xD8, 0xFF, ..];

    protected override void Read(byte[] file, StillHeader header)
    {
        (byte[]? index, long indexAt, bool hasScan) = (null, 0, false);
        for (long at = 2; ;)
        {
            // Between segments lie the coded pixels with their restart markers, padding and stray bytes.
            at += file.Part(at, file.Length - at).IndexOf((byte)0xFF) is >= 0 and var next ? next : file.Length;
            if (file.Part(at, 2) is not [_, not (0 or 0xFF or (>= FirstRestart and < End)) and var marker] || (marker == End && !hasScan))
            {
                at++;
                continue;
            }

            if (marker == End)
            {
                var appendix = new JpegAppendix(file[(int)(at + 2)..], index, at + 2 - indexAt);
                header.Appendix = appendix.Content.Length > 0 && appendix.Parts.Any() ? appendix : null;
                return;
            }

            // Damage among the pixels may look like a marker, and is the decoder's to judge.
            if (hasScan && (marker is not (Scan or Huffman) || at + 2 + file.Number(at + 2, 2, true) > file.Length))
            {
                at++;
                continue;
            }

            long length = Math.Max(2, file.Number(at + 2, 2, true));
            byte[] body = file.Part(at + 4, length - 2).ToArray();
            if (marker == Profile && body.AsSpan().StartsWith(JpegAppendix.IndexLabel))
                (index, indexAt) = (body[JpegAppendix.IndexLabel.Length..], at + IndexAt);
            ReadSegment(marker, body, header);
            (at, hasScan) = (at + 2 + length, hasScan || marker == Scan);
        }
    }

    private static void ReadSegment(byte marker, byte[] body, StillHeader header)
    {
        if (marker is >= 0xC0 and <= 0xCF and not (Huffman or 0xC8 or 0xCC))
            ReadFrame(body, header);
        else if (marker == Jfif && body.AsSpan().StartsWith("JFIF\0"u8) && body.Length >= 12)
            ReadDensity(body[7], (body.Number(8, 2, true), body.Number(10, 2, true)), header);
        else if (marker == ExifOrXmp && body.AsSpan().StartsWith(ExifLabel))
            header.TakeExif(body);
        else if (marker == Profile && body.AsSpan().StartsWith(ProfileLabel) && body.Length > ProfileLabel.Length + 2)
            header.Profile = [.. header.Profile ?? [], .. body.AsSpan(ProfileLabel.Length + 2)];
        else if (marker is ExifOrXmp or Captions or Comment)
            header.OwnBlocks.Add(Segment(marker, body));
        else if (marker == Profile && JpegAppendix.IsAnnouncedIn(body))
            header.Showing.Add(Segment(marker, body));
        else if (marker == Stereo && body.AsSpan().StartsWith("_JPSJPS_"u8))
            header.Extras.Add(StillHeader.StereoLayout);
        else if (marker == Boxes && body.AsSpan().IndexOf("c2pa"u8) >= 0)
            header.Extras.Add(StillHeader.Credentials);
    }

    // The unit is none, the inch or the centimetre.
    private static void ReadDensity(byte unit, (long X, long Y) dots, StillHeader header)
    {
        if (unit is 1 or 2)
            header.DotsPerInch = unit == 1 ? dots : (dots.X * 2.54, dots.Y * 2.54);
        else
            header.Density = dots;
    }

    private static void ReadFrame(byte[] body, StillHeader header)
    {
        (header.Height, header.Width, long channels) = (body.Number(1, 2, true), body.Number(3, 2, true), body.Number(5, 1, true));
        (header.IsGray, header.IsCmyk) = (channels == 1, channels == 4);
    }

    private static byte[] Segment(byte marker, byte[] body) => [0xFF, marker, .. Bytes.Of(body.Length + 2, 2, true), .. body];
}
