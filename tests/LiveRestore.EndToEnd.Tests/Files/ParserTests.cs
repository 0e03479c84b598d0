using System.Text;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Media.Y4m;
using LiveRestore.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Each parser reads back what was written, and meets every truncation and seeded damage with its own kind of refusal.</summary>
public sealed class ParserTests
{
    private static readonly FrameFormat Small = FrameFormat.Yuv420(5, 3);

    [Fact]
    public void Y4mHeadersSurviveWritingAndReading()
    {
        var random = new Random(1);
        for (int i = 0; i < 300; i++)
        {
            FrameFormat format = Y4mHeader.Nearest(RandomFormat(random));
            var info = new VideoInfo(format, new Rational(random.Next(1, 99_999), random.Next(1, 1002)))
            {
                PixelAspect = new Rational(32, 27),
            };
            VideoInfo read = Y4mHeader.Parse(Y4mHeader.Format(info).TrimEnd('\n'));
            Assert.Equal((format, info.FrameRate, info.PixelAspect), (read.Format, read.FrameRate, read.PixelAspect));
        }
    }

    [Fact]
    public void ACutY4mGivesItsWholeFramesAndSaysWhenOneIsNot()
    {
        byte[] whole = Y4m(frames: 3);
        int header = Array.IndexOf(whole, (byte)'\n') + 1, frame = (whole.Length - header) / 3;
        for (int length = 0; length <= whole.Length; length++)
        {
            if (length < header)
                Assert.Throws<LiveRestoreException>(() => ReadY4m(whole[..length]));
            else
                Assert.Equal(((length - header) / frame, (length - header) % frame != 0), ReadY4m(whole[..length]));
        }
    }

    [Fact]
    public void DamagedY4mIsReadOrRefused() => Assert.All(Damaged(Y4m(frames: 2)), bytes =>
        Assert.True(Record.Exception(() => ReadY4m(bytes)) is null or LiveRestoreException));

    [Theory]
    [InlineData("W40000 H2")]
    [InlineData("W20000 H20000")]
    public void FramesPastTheLimitsAreRefusedFromTheHeader(string size) => Assert.Contains(
        "past the limit", Assert.Throws<LiveRestoreException>(
            () => ReadY4m(Encoding.ASCII.GetBytes($"YUV4MPEG2 {size} F25:1\nFRAME\n"))).Message);

    [Fact]
    public void NutCarriesEveryTimeAndSample()
    {
        var random = new Random(2);
        for (int i = 0; i < 100; i++)
        {
            FrameFormat format = RandomFormat(random);
            long[] times = [.. Enumerable.Range(0, 4).Select(_ => random.NextInt64(1L << random.Next(1, 45))).Order()];
            using var pipe = new MemoryStream(Nut(format, times));
            var reader = new NutReader(pipe);
            foreach (long time in times)
            {
                Assert.Equal((time, RawFrames.SizeOf(format)), reader.NextFrame());
                Assert.Equal(TestFrames.Random(format, 1).Samples(), RawFrames.Read(pipe, new FramePool(), format, default).Samples());
            }

            Assert.Null(reader.NextFrame());
            Assert.Equal(new NutHeader(format.Width, format.Height, new Rational(1, 90_000), new Rational(25, 1)), reader.Header);
        }
    }

    [Fact]
    public void DamagedNutIsReadOrRefused() => Assert.All(Damaged(Nut(Small, [0, 3600])), bytes =>
        Assert.True(Record.Exception(() =>
        {
            using var pipe = new MemoryStream(bytes);
            for (var reader = new NutReader(pipe); reader.NextFrame() is not null;)
                RawFrames.Read(pipe, new FramePool(), Small, default);
        }) is null or InvalidDataException or EndOfStreamException));

    [Theory]
    [InlineData(".png")]
    [InlineData(".jpg")]
    [InlineData(".tif")]
    [InlineData(".webp")]
    [InlineData(".bmp")]
    public void DamagedStillHeadersAreReadOrRefused(string extension)
    {
        StillFormat format = StillFormat.ForPath(extension);
        var header = new StillHeader(format) { Profile = [0, 0, 0, 24, .. new byte[12], .. "RGB XYZ "u8], DotsPerInch = (72, 72) };
        header.TakeExif([.. "II*\0"u8, 8, 0, 0, 0, 1, 0, 0x12, 1, 3, 0, 1, 0, 0, 0, 6, 0, 0, 0, 0, 0, 0, 0]);
        byte[] whole = StillImage.Encode(TestFrames.Random(Small, 1), extension, header);
        Assert.True(format.ReadHeader(whole) is { Width: 5, Height: 3, IsCutShort: false });
        Assert.All(Damaged(whole), bytes => Assert.Null(Record.Exception(() => format.ReadHeader(bytes)?.For(format, Small))));
    }

    private static FrameFormat RandomFormat(Random random)
    {
        var format = new FrameFormat(random.Next(1, 70), random.Next(1, 9), (ColorModel)random.Next(3), random.GetItems([8, 10, 16], 1)[0])
        {
            FieldOrder = (FieldOrder)random.Next(3),
        };
        int shift = random.Next(3);
        return format.Model == ColorModel.Yuv
            ? format with
            {
                ChromaShiftX = Math.Min(
                shift, 1),
                ChromaShiftY = shift / 2,
                HasAlpha = random.Next(2) == 0,
                FullRange = random.Next(2) == 0
            }
            : format;
    }

    private static IEnumerable<byte[]> Damaged(byte[] whole)
    {
        var random = new Random(3);
        for (int length = 0; length < whole.Length; length++)
            yield return whole[..length];
        for (int i = 0; i < 600; i++)
        {
            byte[] bytes = [.. whole];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
                bytes[random.Next(bytes.Length)] = (byte)(random.Next(4) == 0 ? 0xFF : random.Next(256));
            yield return bytes;
        }
    }

    private static byte[] Y4m(int frames) =>
    [
        .. Encoding.ASCII.GetBytes(Y4mHeader.Format(new VideoInfo(Small, VideoInfo.DefaultRate))),
        .. Enumerable.Range(0, frames).SelectMany(_ => (byte[])[.. "FRAME\n"u8, .. new byte[RawFrames.SizeOf(Small)]]),
    ];

    private static (int Frames, bool Damaged) ReadY4m(byte[] bytes)
    {
        using var reader = Y4mReader.Open(new MemoryStream(bytes), "the test", new VideoReaderOptions());
        return (reader.ReadAll().Count(), reader.Damage is not null);
    }

    private static byte[] Nut(FrameFormat format, long[] times)
    {
        using var pipe = new MemoryStream();
        var writer = new NutWriter(pipe, format, new Rational(1, 90_000), new Rational(25, 1));
        Array.ForEach(times, time => writer.Write(TestFrames.Random(format, 1), time));
        return pipe.ToArray();
    }
}
