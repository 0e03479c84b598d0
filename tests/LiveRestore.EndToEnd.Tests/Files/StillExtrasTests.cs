using System.IO.Hashing;
using System.Text;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Frames;
using LiveRestore.Media.Stills;
using LiveRestore.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>What a still holds beside its pixels and its tags is kept, applied or named.</summary>
public sealed class StillExtrasTests : IDisposable
{
    private static readonly byte[] Video = [0, 0, 0, 16, .. "ftypisom"u8, 0xFF, 0xD9, 1, 2];
    private static readonly byte[] Xmp = Segment(0xE1, [.. "http://ns.adobe.com/xap/1.0/\0<x:xmpmeta GCamera:MotionPhoto=\"1\"/>"u8]);

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AMotionPhotoKeepsItsVideoOrItsLossIsNamed()
    {
        File.WriteAllBytes(_folder["in.jpg"], [0xFF, 0xD8, .. Xmp, .. Encoded(".jpg")[2..], .. Video]);

        Assert.Empty(_folder.Rewrite("in.jpg", "out.jpg"));
        byte[] written = File.ReadAllBytes(_folder["out.jpg"]);
        Assert.Equal([0xFF, 0xD9, .. Video], written[^(Video.Length + 2)..]);
        Assert.True(written.AsSpan().IndexOf(Xmp) > 0);
        Assert.Contains("the motion photo's video", Assert.Single(_folder.Rewrite("in.jpg", "out.png")));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void AGainMapIsFoundAgainUnlessThePhotoIsTurned(byte orientation)
    {
        byte[] picture = Encoded(".jpg")[2..], map = [0xFF, 0xD8, .. "hdrgm"u8, 0xFF, 0xD9];
        byte[] exif = Segment(0xE1, [.. "Exif\0\0MM\0*"u8, .. Words(8, 0x10112, 0x30000, 0x10000 + orientation, 0, 0)]);
        byte[] index = [.. "MM\0*"u8, .. Words(8, 0x1B002, 0x70000, 0x200000, 0x1A0000), 0, 0];
        index = [.. index, .. Words(0x30000, 0, 0, 0, 0, map.Length, index.Length + 32 + picture.Length, 0)];
        byte[] indexSegment = Segment(0xE2, [.. "MPF\0"u8, .. index]);
        File.WriteAllBytes(_folder["in.jpg"], [0xFF, 0xD8, .. exif, .. Xmp, .. indexSegment, .. picture, .. map]);

        List<string> warnings = _folder.Rewrite("in.jpg", "out.jpg");

        byte[] written = File.ReadAllBytes(_folder["out.jpg"]);
        if (orientation == 1)
        {
            int at = written.AsSpan().IndexOf("MPF\0"u8) + 4;
            Assert.Equal(written.Length - map.Length, written.Number(at + 30, 4, true));
            Assert.Equal(map, written[(int)(at + written.Number(at + 50, 4, true))..]);
            Assert.Empty(warnings);
        }
        else
        {
            Assert.Contains("the HDR gain map", Assert.Single(warnings));
            Assert.Equal(-1, written.AsSpan().IndexOf("MotionPhoto"u8));
        }
    }

    [Theory]
    [InlineData("gAMA", new byte[] { 0, 1, 0x86, 0xA0 }, "the gamma")]
    [InlineData("cICP", new byte[] { 9, 16, 0, 1 }, "the colour description")]
    [InlineData("pHYs", new byte[] { 0, 0, 0, 2, 0, 0, 0, 1, 0 }, "the pixels' shape")]
    [InlineData("sTER", new byte[] { 0 }, "the 3D layout")]
    public void HowAPngIsShownIsKeptOrNamed(string name, byte[] body, string words)
    {
        byte[] chunk = Chunk(name, body), png = Encoded(".png");
        File.WriteAllBytes(_folder["in.png"], [.. png[..33], .. chunk, .. png[33..]]);

        Assert.Empty(_folder.Rewrite("in.png", "out.png"));
        Assert.True(File.ReadAllBytes(_folder["out.png"]).AsSpan().IndexOf(chunk) > 0);
        Assert.Contains(words, Assert.Single(_folder.Rewrite("in.png", "out.webp")));
    }

    [Fact]
    public void ExifTellsTheNewSize()
    {
        var header = new StillHeader(StillFormat.ForPath(".jpg")) { Width = 80, Height = 60 };
        header.TakeExif(TiffField.Pack([TiffField.Directory(TiffTag.Exif, [TiffField.Long(TiffTag.ExifWidth, 80)])]));
        byte[] exif = header.For(header.Format, TestFrames.Gray(40, 30)).Exif;
        Assert.Equal(40, new TiffDirectory(exif, (long)new TiffDirectory(exif)[TiffTag.Exif])[TiffTag.ExifWidth]);
    }

    [Fact]
    public void AGreyThatStandsForTransparentBecomesAlpha()
    {
        byte[] png = StillImage.Encode(TestFrames.Create(TestFrames.Gray(2, 1), (_, x, _) => 7 + x), ".png");
        File.WriteAllBytes(_folder["in.png"], [.. png[..33], .. Chunk("tRNS", [0, 7]), .. png[33..]]);
        using Frame read = StillImage.Read(_folder["in.png"]);
        Assert.Equal((7, 8, 0, 255), (read[0][0, 0], read[0][1, 0], read[1][0, 0], read[1][1, 0]));
    }

    private static byte[] Encoded(string extension) =>
        StillImage.Encode(TestFrames.Scene(new FrameFormat(40, 30, ColorModel.Rgb)), extension);

    private static byte[] Words(params int[] values) => [.. values.SelectMany(value => Bytes.Of(value, 4, true))];

    private static byte[] Segment(byte marker, byte[] body) => [0xFF, marker, .. Bytes.Of(body.Length + 2, 2, true), .. body];

    private static byte[] Chunk(string name, byte[] body)
    {
        byte[] named = [.. Encoding.ASCII.GetBytes(name), .. body];
        return [.. Words(body.Length), .. named, .. Words((int)Crc32.HashToUInt32(named))];
    }
}
