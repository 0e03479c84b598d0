using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

public sealed class UpscaleTests
{
    private static readonly Frame[] Sharp = Foliage.Pan(TestClips.Small, 6), Halved = Sharp.Through("scale:width=64");

    public static TheoryData<FrameFormat> Formats =>
    [
        FrameFormat.Yuv420(66, 46, 10), TestFrames.Gray(64, 48, 16), new(64, 48, ColorModel.Rgb),
        new(64, 48, ColorModel.Yuv) { ChromaShiftX = 2 },
    ];

    [Fact]
    public void EachQualityBeatsTheOneBelowIt()
    {
        double[] psnr =
            [.. Enumerable.Range(0, 4).Select(level => TestClips.Psnr(Sharp, Halved.Through("upscale:quality=best", level: level)))];

        Assert.True(psnr[0] > psnr[1] && psnr[1] > psnr[2] + 0.3 && psnr[2] > psnr[3], string.Join(' ', psnr));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void ASinglePictureOfAnyFormatGetsSharperEdgesThanByLanczos(FrameFormat format)
    {
        Frame[] disc = [TestFrames.Create(format, (_, x, y) => 128 + (80 * Math.Clamp(17 - double.Hypot(x - 30, y - 22), -1, 1)))];
        Frame[] small = disc.Through($"scale:width={format.Width / 2},height={format.Height / 2}");

        Assert.True(TestClips.Psnr(disc, small.Through("upscale")) > TestClips.Psnr(disc, small.Through("upscale", level: 2)));
    }

    [Theory]
    [InlineData(ChromaSiting.Left)]
    [InlineData(ChromaSiting.Center)]
    [InlineData(ChromaSiting.TopLeft)]
    public void TheCheapestLevelIsLanczosWithTheChromaInItsPlace(ChromaSiting siting)
    {
        Frame frame = Foliage.Pan(FrameFormat.Yuv420(45, 37), 1)[0];
        Frame[] sited = [frame.Lease(frame.Stream with { ChromaSiting = siting })];

        Assert.InRange(TestFrames.MaxDifference(sited.Through("scale:width=90,height=74")[0], sited.Through("upscale", level: 2)[0]), 0, 1);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 2)]
    [InlineData(40, 30)]
    public void FlatColourAndOpaqueAlphaStayAsTheyAre(int width, int height)
    {
        var format = new FrameFormat(width, height, ColorModel.Rgb, 16) { HasAlpha = true };
        Frame flat = TestFrames.Create(format, (plane, _, _) => 85 * plane);
        Frame expected = TestFrames.Create(format with { Width = 2 * width, Height = 2 * height }, (plane, _, _) => 85 * plane);

        Assert.All(((Frame[])[flat, flat, flat]).Through("upscale:quality=best"), result =>
            Assert.Equal(0, TestFrames.MaxDifference(expected, result)));
    }

    [Theory]
    [InlineData("factor=1", 64, 48)]
    [InlineData("factor=1.3", 84, 62)]
    [InlineData("factor=4", 256, 192)]
    [InlineData("height=72", 96, 72)]
    [InlineData("width=32", 32, 24)]
    public void AnySizeShowsTheSamePicture(string size, int width, int height)
    {
        Frame[] results = Halved[..2].Through($"upscale:{size}");

        Assert.Equal((width, height), (results[0].Format.Width, results[0].Format.Height));
        Assert.InRange(TestClips.Psnr(Halved[..2].Through($"scale:width={width},height={height}"), results), 30, double.PositiveInfinity);
    }

    [Fact]
    public void NeitherTheVectorsNorTheThreadsChangeTheResult()
    {
        int[] expected = [.. Halved[..3].Through("upscale:quality=best").SelectMany(frame => frame.Samples())];

        Assert.All(TestFrames.Widths, width =>
            Assert.Equal(expected, Halved[..3].Through("upscale:quality=best", width, threads: 3).SelectMany(frame => frame.Samples())));
    }

    [Fact]
    public void ACutLeavesNoGhost()
    {
        Frame[] clean = Sharp.Changed((plane, x, y, time, level) => time < 3 ? level : TestFrames.Scene(plane, y + time, x));
        Frame[] small = clean.Through("scale:width=64"), results = small.Through("upscale:quality=best");
        Frame[] shotByShot = [.. small.Chunk(3).SelectMany(shot => shot.Through("upscale:quality=best"))];

        Assert.All([2, 3], time =>
            Assert.InRange(TestFrames.Psnr(clean[time], results[time]) - TestFrames.Psnr(clean[time], shotByShot[time]), -0.3, 9));
    }

    [Fact]
    public void WhatCannotBeDoneIsRefusedByName()
    {
        var interlaced = new StreamFormat(TestClips.Small with { FieldOrder = FieldOrder.TopFirst });

        Assert.Contains("deinterlace", Assert.Throws<LiveRestoreException>(() => new UpscaleStage().Describe(new(interlaced))).Message);
        Assert.Contains("not both",
            Assert.Throws<InvalidStageException>(() => StageCatalog.BuiltIn.Parse("upscale:factor=2,height=90")).Message);
    }
}
