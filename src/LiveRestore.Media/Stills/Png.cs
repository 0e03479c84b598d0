using System.IO.Compression;
using System.Text;
using LiveRestore.Frames;

namespace LiveRestore.Media.Stills;

internal sealed class Png() : StillFormat("PNG", ".png")
{
    private const int HeaderEnd = 33, LongestProfile = 1 << 24;
    private const byte Gray = 0, Color = 2, Palette = 3, Alpha = 4;
    private const double InchesInAMetre = 1 / 0.0254;
    private const int LongestChunk = 1 << 20;

    // The white point and the primaries of sRGB, and its gamma, in hundred-thousandths.
    private static readonly int[] UsualColors = [31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000], UsualGamma = [45455];

    public override bool HoldsSixteenBits => true;

    public override byte[] Encode(Frame picture, StillHeader header, bool lossless)
    {
        FrameFormat format = picture.Format;
        byte[] layout = [(byte)format.BitDepth, (byte)((format.Model == ColorModel.Gray ? Gray : Color) | (format.HasAlpha ? Alpha : 0))];
        byte[] size = [.. Bytes.Of(format.Width, 4, true), .. Bytes.Of(format.Height, 4, true)];
        List<byte> chunks = [0x89, .. "PNG\r\n\x1A\n"u8, .. Chunk("IHDR", [.. size, .. layout, 0, 0, 0])];
        if (header.Profile is { } profile)
            chunks.AddRange(Chunk("iCCP", [.. "ICC profile\0\0"u8, .. Deflate(profile)]));
        if (header.Exif is { } exif)
            chunks.AddRange(Chunk("eXIf", exif));
        if (header.DotsPerInch is var (x, y))
            chunks.AddRange(Chunk("pHYs", [.. PerMetre(x), .. PerMetre(y), 1]));
        else if (header.Density is var (across, down))
            chunks.AddRange(Chunk("pHYs", [.. Bytes.Of(across, 4, true), .. Bytes.Of(down, 4, true), 0]));
        if (header.Background is { } background && background.AsSpan().StartsWith(layout))
            chunks.AddRange(Chunk("bKGD", background[layout.Length..]));
        header.Showing.Concat(header.OwnBlocks).ToList().ForEach(chunks.AddRange);
        foreach (byte[] piece in DeflatedRows.ForPng(picture).Chunk(LongestChunk))
            chunks.AddRange(Chunk("IDAT", piece));
        return [.. chunks, .. Chunk("IEND", [])];

        static byte[] PerMetre(double perInch) => Bytes.Of((long)Math.Round(perInch * InchesInAMetre), 4, true);
    }

    protected override bool Begins(ReadOnlySpan<byte> file) => file is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    protected override void Read(byte[] file, StillHeader header)
    {
        (header.Width, header.Height) = (file.Number(16, 4, true), file.Number(20, 4, true));
        byte[] layout = file.Part(24, 2).ToArray();
        header.IsDeep = layout[0] > 8;
        header.IsGray = layout[1] == Palette ? null : (layout[1] & Color) == 0;
        for (long at = HeaderEnd; ;)
        {
            long length = file.Number(at, 4, true);
            Span<byte> chunk = file.Part(at, length + 12), body = chunk[8..^4];
            string name = Encoding.Latin1.GetString(chunk[4..8]);
            header.Extras.AddRange(NameOf(name, body.ToArray()) is { } extra ? [extra] : []);
            switch (name)
            {
                case "IEND":
                    return;
                case "acTL":
                    header.HasMorePictures = file.Number(at + 8, 4, true) > 1;
                    break;
                case "iCCP":
                    header.Profile = Inflate(body[(body.IndexOf((byte)0) + 2)..].ToArray());
                    break;
                case "eXIf":
                    header.TakeExif(body);
                    break;
                case "pHYs" when body is [.., 1]:
                    header.DotsPerInch = (file.Number(at + 8, 4, true) / InchesInAMetre, file.Number(at + 12, 4, true) / InchesInAMetre);
                    break;
                case "pHYs":
                    header.Density = (file.Number(at + 8, 4, true), file.Number(at + 12, 4, true));
                    break;
                case "bKGD" when (layout[1] & Alpha) != 0:
                    header.Background = [.. layout, .. body];
                    break;
                case "tRNS" when layout[1] == Gray:
                    // OpenCV ignores a grey that stands for transparent.
                    header.OnlyFfmpegDecodes = true;
                    break;
                case "tEXt" or "zTXt" or "iTXt":
                    header.OwnBlocks.Add(chunk.ToArray());
                    break;
                case "gAMA" or "cHRM" or "sRGB" or "cICP" or "mDCV" or "mDCv" or "cLLI" or "cLLi" or "oFFs" or "sCAL" or "sTER":
                    header.Showing.Add(chunk.ToArray());
                    break;
            }

            at += chunk.Length;
        }
    }

    // What a user would miss of a chunk in another format, where all is taken to be sRGB.
    private static string? NameOf(string chunk, byte[] body) => chunk switch
    {
        "gAMA" when Differs(body, UsualGamma) => "the gamma",
        "cHRM" when Differs(body, UsualColors) => "the colour primaries",
        "cICP" when body is not [1, 13, ..] => "the colour description",
        "sTER" => StillHeader.StereoLayout,
        "caBX" => StillHeader.Credentials,
        _ => null,
    };

    private static bool Differs(byte[] body, int[] usual) =>
        body.Length == 4 * usual.Length && usual.Index().Any(value => Math.Abs(body.Number(4 * value.Index, 4, true) - value.Item) > 1000);

    private static byte[] Chunk(string name, byte[] body)
    {
        byte[] named = [.. Encoding.ASCII.GetBytes(name), .. body];
        return [.. Bytes.Of(body.Length, 4, true), .. named, .. Bytes.Of(System.IO.Hashing.Crc32.HashToUInt32(named), 4, true)];
    }

    private static byte[] Deflate(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Optimal))
            packer.Write(bytes);
        return packed.ToArray();
    }

    // A damaged or absurdly long profile is left out; it does not cost the picture.
    private static byte[]? Inflate(byte[] packed)
    {
        using var unpacker = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        byte[] size = new byte[4];
        try
        {
            unpacker.ReadExactly(size);
            if (size.Number(0, 4, true) is not (> 4 and <= LongestProfile and var length))
                return null;
            byte[] rest = new byte[length - size.Length];
            unpacker.ReadExactly(rest);
            return [.. size, .. rest];
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            return null;
        }
    }
}
