using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Filters;

public sealed class DespeckleTests
{
    private static readonly Frame[] Clean = Pan(Small, 12);

    [Theory]
    [MemberData(nameof(Formats), MemberType = typeof(TestClips))]
    public void DirtGoesInEveryFormat(FrameFormat format)
    {
        Frame[] clean = Pan(format, 8), damaged = clean.Dirty();

        Assert.InRange(Psnr(clean, damaged.Through("despeckle")) - Psnr(clean, damaged), 6, 99);
    }

    [Theory]
    [InlineData("despeckle", 0, 7)]
    [InlineData("despeckle", 1, 7)]
    [InlineData("despeckle:lookahead=0", 0, 5)]
    public void DirtGoesUnderGrainAndFlicker(string stage, int level, double gain)
    {
        Frame[] clean = Clean.Grainy(4).Flickering(), damaged = clean.Dirty();

        Assert.InRange(Psnr(clean[1..], damaged.Through(stage, level: level)[1..]) - Psnr(clean[1..], damaged[1..]), gain, 99);
    }

    [Fact]
    public void AStainOfColourAloneGoes()
    {
        Frame[] damaged = Clean.Changed((plane, x, y, time, level) =>
            plane == 1 + (time % 2) && Math.Abs(x - (20 + (time * time * 37 % 90))) < 5 + (time % 5)
                && Math.Abs(y - (10 + (time * 53 % 70))) < 4
                ? 30 + (time / 2 % 2 * 195) : level);

        Assert.InRange(Psnr(Clean, damaged.Through("despeckle")) - Psnr(Clean, damaged), 8, 99);
    }

    [Theory]
    [InlineData(2, 9, 3)]
    [InlineData(3, 10, -1)]
    [InlineData(6, 10, 5)]
    public void ABallSurvivesAmongDirt(int radius, int across, int down)
    {
        (int X, int Y) At(int time) => (10 + (across * time), 30 + (down * time));
        Frame[] clip = Clean.Dirty().Changed((plane, x, y, time, level) =>
            plane == 0 && double.Hypot(x - At(time).X, y - At(time).Y) <= radius ? 245 : level);

        Assert.All(clip.Through("despeckle").Index(), result => Assert.Equal(245, result.Item[0][At(result.Index).X, At(result.Index).Y]));
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("blink")]
    [InlineData("sparkle")]
    [InlineData("cut")]
    public void CleanFootageIsLeftAlone(string scene)
    {
        var random = new Random(3);
        Frame[] clip = Clean.Changed((plane, x, y, time, level) => scene switch
        {
            "blink" when plane == 0 && time is 5 or 6 && double.Hypot((x - 60) / 2.0, y - 40) < 3 => 30,
            "sparkle" when plane == 0 && y > 60 && random.NextDouble() < 0.02 => 240,
            "cut" when time > 5 => TestFrames.Scene(plane, 900 - y, 2 * x),
            _ => level,
        });

        Assert.InRange(Psnr(clip, clip.Through("despeckle")), 50, double.PositiveInfinity);
    }

    [Theory]
    [InlineData("despeckle", 2)]
    [InlineData("despeckle", 4)]
    [InlineData("despeckle:lookahead=0", 2)]
    public void DirtOnRepeatedFramesGoesAsWellAsOnSingleOnes(string stage, int times)
    {
        Frame[] damaged = Clean.Dirty(), once = damaged.Through(stage);
        Frame[] Repeated(Frame[] clip) => [.. clip.SelectMany(frame => Enumerable.Repeat(frame, times))];

        Assert.Equal(double.PositiveInfinity, Psnr(Repeated(once), Repeated(damaged).Through(stage)));
    }

    [Fact]
    public void WhatStaysForFiveFramesIsNoDirt()
    {
        Frame[] slides = [.. Clean.Dirty()[..4].SelectMany(frame => Enumerable.Repeat(frame, 5))];

        Assert.Equal(double.PositiveInfinity, Psnr(slides, slides.Through("despeckle")));
    }

    [Theory]
    [InlineData("despeckle", true)]
    [InlineData("despeckle:lookahead=0", false)]
    public void ALargeBlotchIsFilledWellOrLeftWhole(string stage, bool isFilled)
    {
        static double Depth(int x, int y) => 1 - double.Hypot((x - 100) / 40.0, (y - 70) / (22 + (4 * Math.Sin(x / 5.0))));
        Frame[] clean = Pan(TestFrames.Gray(224, 160), 7);
        Frame[] damaged = clean.Dirty().Changed((_, x, y, time, level) =>
            time == 5 ? double.Lerp(level, 250, Math.Clamp(12 * Depth(x, y), 0, 1)) : level);
        (Plane result, Plane expected) = (damaged.Through(stage)[5][0], (isFilled ? clean : damaged)[5][0]);
        double error = Enumerable.Range(0, 224 * 160).Select(i => (X: i % 224, Y: i / 224)).Where(at => Depth(at.X, at.Y) > 0)
            .Average(at => Math.Abs(result[at.X, at.Y] - expected[at.X, at.Y]));

        Assert.InRange(error, 0, isFilled ? 3 : 0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AGreyFilmInRgbStaysGrey(int level)
    {
        Frame[] film = [.. Pan(TestFrames.Gray(128, 96), 6).Grainy(4).Dirty()
            .Select(frame => TestFrames.Create(new(128, 96, ColorModel.Rgb), (_, x, y) => frame[0][x, y]))];
        Frame[] mended = film.Through("despeckle:scratches=true deflicker", level: level);

        Assert.InRange(Psnr(film, mended), 20, 40);
        Assert.All(mended, frame => Assert.All([0, 2], plane => Assert.Equal(frame[1].Samples(), frame[plane].Samples())));
    }

    [Theory]
    [InlineData("snow")]
    [InlineData("rain")]
    public void WeatherIsNoDirt(string weather)
    {
        var random = new Random(4);
        var drops = Enumerable.Range(0, 16).Select(_ => (X: random.Next(128), Y: random.Next(96), Fall: 4 + (8 * random.NextDouble())))
            .Select(drop => weather == "rain" ? drop with { Fall = 6 * drop.Fall } : drop).ToArray();
        double length = weather == "rain" ? 7 : 1;
        Frame[] clip = Clean.Changed((plane, x, y, time, level) => plane > 0 ? level : double.Lerp(level, 235, drops.Max(drop =>
        {
            double down = Math.IEEERemainder(y - drop.Y - (drop.Fall * time), 96);
            double across = Math.IEEERemainder(x - drop.X - (0.2 * ((drop.Fall * time) + down)), 128);
            return Math.Clamp(1.8 - double.Hypot(across * (weather == "rain" ? 1.5 : 1), down / length), 0, 0.8);
        })));

        Assert.InRange(Psnr(clip, clip.Through("despeckle")) - Psnr(clip, Clean), 15, double.PositiveInfinity);
    }

    [Theory]
    [InlineData(14, 0)]
    [InlineData(-70, 0)]
    [InlineData(60, 0.02)]
    public void AScratchThatStaysGoes(double contrast, double slant)
    {
        Frame[] clean = Clean.Grainy(2), damaged = clean.Changed((plane, x, y, time, level) =>
            level + (plane == 0 ? contrast * Math.Exp(-Math.Pow(x - 50 - (0.3 * time) - (slant * y), 2)) : 0));

        Assert.InRange(Psnr(clean, damaged.Through("despeckle:scratches=true")) - Psnr(clean, damaged), contrast == 14 ? 3 : 8, 99);
    }

    [Fact]
    public void APoleThatMovesWithTheSceneIsNoScratch()
    {
        Frame[] clip = Clean.Changed((plane, x, y, time, level) =>
            level - (plane == 0 && y < 64 ? 60 * Math.Exp(-Math.Pow(x - 70 + (1.7 * time), 2)) : 0));

        Assert.InRange(Psnr(clip, clip.Through("despeckle:scratches=true")), 55, double.PositiveInfinity);
    }
}
