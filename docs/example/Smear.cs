using LiveRestore.Filters;
using LiveRestore.Frames;

[Stage("smear", "Averages each frame with the next few of its shot")]
internal sealed record Smear : Stage
{
    [Parameter("Later frames to average with", Unit = "frames", Min = 1, Max = 8)]
    public int Frames { get; init; } = 2;

    public override StageDescription Describe(StageInput input) => new(input.Stream) { Delay = Frames, Needs = FactKinds.Cuts };

    protected override FrameFilter CreateFilter(FilterContext context) => new Average(context.Description.Delay);

    private sealed class Average(int delay) : LookaheadFilter
    {
        public override int Delay => delay;

        public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
        {
            Frame[] shot = [source, .. later.TakeWhile(frame => frame.Facts.IsCut == false)];
            for (int plane = 0; plane < source.Format.ColorPlaneCount; plane++)
                for (int y = 0; y < source[plane].Height; y++)
                    for (int x = 0; x < source[plane].Width; x++)
                        destination[plane][x, y] = (int)Math.Round(shot.Average(frame => frame[plane][x, y]));
        }
    }
}
