using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.App;

/// <summary>Makes photos with the colour profile that phones give theirs.</summary>
internal static class DisplayP3
{
    private const int PngHeaderBytes = 33, ProfileHeaderBytes = 128;

    /// <summary>A PNG of one colour, given as FFmpeg spells it.</summary>
    public static byte[] Png(Workspace folder, string color)
    {
        byte[] plain = File.ReadAllBytes(folder[folder.Ffmpeg($"-f lavfi -i color={color}:s=32x32,format=rgb24 -frames:v 1", "plain.png")]);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            zlib.Write(Profile());
        byte[] chunk = [.. "iCCPP3\0\0"u8, .. packed.ToArray()];
        byte[] checksum = Word((int)Crc32.HashToUInt32(chunk));
        return [.. plain[..PngHeaderBytes], .. Word(chunk.Length - 4), .. chunk, .. checksum, .. plain[PngHeaderBytes..]];
    }

    // An ICC 4 display profile: the primaries adapted to D50, and sRGB's curve.
    private static byte[] Profile()
    {
        byte[] curve = [.. "para\0\0\0\0\0\u0003\0\0"u8, .. Fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)];
        (string Name, byte[] Data)[] tags =
        [
            ("rXYZ", Xyz(0.51512, 0.2412, -0.00105)), ("gXYZ", Xyz(0.29198, 0.69225, 0.04189)), ("bXYZ", Xyz(0.1571, 0.06657, 0.78407)),
            ("wtpt", Xyz(0.9642, 1, 0.8249)), ("rTRC", curve), ("gTRC", curve), ("bTRC", curve),
        ];
        (List<byte> table, int end) = ([.. Word(tags.Length)], ProfileHeaderBytes + 4 + (12 * tags.Length));
        foreach ((string name, byte[] data) in tags)
        {
            table.AddRange([.. Encoding.ASCII.GetBytes(name), .. Word(end), .. Word(data.Length)]);
            end += data.Length;
        }

        byte[] header =
        [
            .. Word(end), .. "\0\0\0\0\u0004\0\0\0mntrRGB XYZ "u8, .. new byte[12], .. "acsp"u8, .. new byte[28],
            .. Fixed(0.9642, 1, 0.8249),
        ];
        return [.. header, .. new byte[ProfileHeaderBytes - header.Length], .. table, .. tags.SelectMany(tag => tag.Data)];
    }

    private static byte[] Xyz(params double[] values) => [.. "XYZ \0\0\0\0"u8, .. Fixed(values)];

    private static byte[] Fixed(params double[] values) => [.. values.SelectMany(value => Word((int)Math.Round(value * 65536)))];

    private static byte[] Word(int value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
