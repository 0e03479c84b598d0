using System.Text;
using LiveRestore.Frames;

namespace LiveRestore.Media.Stills;

internal sealed class WebP() : StillFormat("WebP", ".webp")
{
    private const int Quality = 95, FirstChunk = 12, ExtendedHeaderEnd = 30;
    private const byte ProfileFlag = 0x20, AlphaFlag = 0x10, ExifFlag = 0x08, XmpFlag = 0x04;

    public override int LongestSide => 16_383;

    public override byte[] Encode(Frame picture, StillHeader header, bool lossless)
    {
        bool exact = lossless || header is { Format: WebP, IsLossless: true };
        byte[] file = PixelCodec.Best.EncodeWebP(picture, exact ? null : Quality);
        if (header is { Profile: null, Exif: null, OwnBlocks: [] })
            return file;

        // Metadata needs the extended header, which says what the file holds.
        int flags = (header.Profile is null ? 0 : ProfileFlag) | (header.Exif is null ? 0 : ExifFlag)
            | (picture.Format.HasAlpha ? AlphaFlag : 0) | (header.OwnBlocks is [] ? 0 : XmpFlag);
        byte[] extended =
            [(byte)flags, 0, 0, 0, .. Bytes.Of(picture.Format.Width - 1, 3, false), .. Bytes.Of(picture.Format.Height - 1, 3, false)];
        Span<byte> pixels = file.AsSpan(file.AsSpan(FirstChunk).StartsWith("VP8X"u8) ? ExtendedHeaderEnd : FirstChunk);
        byte[] tags = [.. Chunk("EXIF", header.Exif), .. header.OwnBlocks.SelectMany(block => block)];
        return Chunk("RIFF", [.. "WEBP"u8, .. Chunk("VP8X", extended), .. Chunk("ICCP", header.Profile), .. pixels, .. tags]);
    }

    protected override bool Begins(ReadOnlySpan<byte> file) =>
        file.StartsWith("RIFF"u8) && file.Length > 8 && file[8..].StartsWith("WEBP"u8);

    protected override void Read(byte[] file, StillHeader header)
    {
        for (long at = FirstChunk, end = 8 + file.Number(4, 4, false); at < end;)
        {
            (long length, long body) = (file.Number(at + 4, 4, false), at + 8);
            string name = Encoding.Latin1.GetString(file.Part(at, 4));
            header.IsLossless |= name == "VP8L";
            header.HasMorePictures |= name == "ANIM";
            if (name == "VP8X")
                (header.Width, header.Height) = (1 + file.Number(body + 4, 3, false), 1 + file.Number(body + 7, 3, false));
            else if (name == "VP8 ")
                (header.Width, header.Height) = (FourteenBits(body + 6, 0), FourteenBits(body + 8, 0));
            else if (name == "VP8L")
                (header.Width, header.Height) = (1 + FourteenBits(body + 1, 0), 1 + FourteenBits(body + 2, 6));
            else if (name == "ICCP")
                header.Profile = file.Part(body, length).ToArray();
            else if (name == "EXIF")
                header.TakeExif(file.Part(body, length));
            else if (name == "XMP ")
                header.OwnBlocks.Add(Chunk(name, file.Part(body, length).ToArray()));
            else if (name == "C2PA")
                header.Extras.Add(StillHeader.Credentials);
            header.IsCutShort = body + length > file.Length;
            at = body + length + (length % 2);
        }

        long FourteenBits(long at, int shift) => (file.Number(at, 3, false) >> shift) & 0x3FFF;
    }

    private static byte[] Chunk(string name, byte[]? body) =>
        body is null ? [] : [.. Encoding.ASCII.GetBytes(name), .. Bytes.Of(body.Length, 4, false), .. body, .. new byte[body.Length % 2]];
}
