using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using LiveRestore.Presets;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>A stage's <c>from</c> and <c>to</c> are times of the whole file, however a job is cut.</summary>
public sealed class StageRangeFileTests
{
    private const int FrameBytes = 96 * 64 * 3 / 2;

    [Theory]
    [InlineData("in.y4m", "")]
    [InlineData("in.mkv", "-c:v ffv1")]
    [InlineData("in.avi", "-c:v ffv1")]
    public void TheSameFramesChangeInPartsThatStartBetweenTwoFrames(string name, string options)
    {
        using var folder = new Workspace();
        folder.Clip(name, frames: 30, options: $"{options} -pix_fmt yuv420p");
        var job = new FileJob(folder[name], folder["out.y4m"])
        {
            Stages = ChainText.Parse(["gaussian:from=0.48,to=0.92"]),
            Reading = new() { Start = TimeSpan.FromSeconds(0.19) },
            Segment = TimeSpan.FromSeconds(0.5),
        };
        (job with { Part = new(2, 2) }).Run();
        (job with { Part = new(1, 2) }).Run();

        (byte[][] source, byte[][] result) = ([.. folder.Decode(name).Chunk(FrameBytes)], [.. folder.Decode("out.y4m").Chunk(FrameBytes)]);
        Assert.Equal(25, result.Length);
        Assert.Equal(Enumerable.Range(12, 11), Enumerable.Range(5, 25).Where(number => !source[number].SequenceEqual(result[number - 5])));
    }
}
