using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Psf;

public sealed class PsfTests : IDisposable
{
    private const int Side = 96;

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("point blurred.png --region 52,4,40,40", "lens.csv")]
    [InlineData("edge blurred.png --region 4,4,40,40", "lens.png")]
    [InlineData("pair blurred.png sharp.png", "lens.csv")]
    [InlineData("blind blurred.png", "lens.csv")]
    public void AMeasuredKernelDeblurs(string method, string kernel)
    {
        // An edge and a point above, and squares of random grey below. At 16 bits a blurred point keeps its shape.
        var random = new Random(1);
        int[] squares = [.. Enumerable.Range(0, 256).Select(_ => random.Next(40, 200))];
        WritePicture("sharp.png", (x, y) => y >= 48 ? squares[(y / 6 * 16) + (x / 6)] : x < 24 ? 200 : (x, y) == (72, 24) ? 255 : 20);
        _folder.Run("restore", "sharp.png", "-o", "blurred.png", "-s", "blur:gaussian=1.3").Succeeds();

        _folder.Run(["psf", .. method.Split(' '), "-o", kernel]).Succeeds();
        _folder.Run("restore", "blurred.png", "-o", "restored.png", "-s", $"wiener:psf={kernel},sigma=1").Succeeds();

        Assert.InRange(Error("restored.png") / Error("blurred.png"), 0, 0.6);
    }

    [Theory]
    [InlineData("point flat.png -o lens.csv", 1, "No point of light")]
    [InlineData("edge flat.png -o lens.csv --region 90,0,10,10", 2, "96x96")]
    [InlineData("edge flat.png -o lens.csv --region 10x10", 2, "X,Y,WIDTH,HEIGHT")]
    [InlineData("pair flat.png -o lens.csv", 2, "two pictures")]
    [InlineData("blind flat.png -o lens.csv", 1, "No blur explains")]
    [InlineData("blind flat.png flat.png -o lens.csv", 2, "one picture")]
    [InlineData("point flat.png -o lens.jpg", 2, ".csv")]
    [InlineData("point flat.png -o flat.png --overwrite", 2, "flat.png")]
    public void WhatCannotBeMeasuredIsRefusedAndNothingIsWritten(string arguments, int status, string cause)
    {
        WritePicture("flat.png", (_, _) => 30);

        _folder.Run(["psf", .. arguments.Split(' ')]).FailsWith(status, cause);

        Assert.Equal(["flat.png"], _folder.Files);
    }

    [Fact]
    public void ABadKernelFileStopsARestoreWithItsLine()
    {
        WritePicture("flat.png", (_, _) => 30);
        File.WriteAllText(_folder["lens.csv"], "1,2,1\n2,4\n");

        _folder.Run("restore", "flat.png", "-o", "out.png", "-s", "wiener:psf=lens.csv").FailsWith(1, "lens.csv, line 2");

        Assert.False(File.Exists(_folder["out.png"]));
    }

    private void WritePicture(string name, Func<int, int, int> level)
    {
        File.WriteAllBytes(_folder["raw"], [.. Enumerable.Range(0, 2 * Side * Side).Select(i => (byte)level(i / 2 % Side, i / 2 / Side))]);
        _folder.Ffmpeg($"-f rawvideo -pix_fmt gray16be -s {Side}x{Side} -i raw", name);
        File.Delete(_folder["raw"]);
    }

    private double Error(string name) => HighBytes(name).Zip(HighBytes("sharp.png"), (a, b) => Math.Pow(a - b, 2)).Sum();

    private IEnumerable<byte> HighBytes(string name) => _folder.Decode(name, "-pix_fmt gray16be").Where((_, i) => i % 2 == 0);
}
