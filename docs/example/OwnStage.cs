using System.Reactive.Linq;
using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Pipeline;

internal static class OwnStage
{
    public static async Task Run(string path)
    {
        using var video = VideoReader.Open(path);
        await FrameSource.Capture(video.ReadAll)
            .Restore(new DenoiseStage { Quality = DenoiseQuality.Best }, new Invert())
            .ForEachAsync(frame => Console.WriteLine($"{frame.Stamp.MediaTime}: the corner is {frame[0][0, 0]}"));
    }
}

[Stage("invert", "Turns the picture into its negative")]
internal sealed record Invert : Stage
{
    protected override FrameFilter CreateFilter(FilterContext context) => new Negative();

    private sealed class Negative : FrameFilter
    {
        public override void Process(Frame source, Frame destination, int level)
        {
            for (int plane = 0; plane < source.Format.ColorPlaneCount; plane++)
                for (int y = 0; y < source[plane].Height; y++)
                    for (int x = 0; x < source[plane].Width; x++)
                        destination[plane][x, y] = source.Format.MaxValue - source[plane][x, y];
        }
    }
}
