using LiveRestore.Filters;
using LiveRestore.Frames;

[Stage("widen", "Doubles every column")]
internal sealed record Widen : Stage
{
    public override StageDescription Describe(StageInput input) => new(input.Stream with
    {
        Frame = input.Stream.Frame with { Width = 2 * input.Stream.Frame.Width },
        PixelAspect = input.Stream.PixelAspect * new Rational(1, 2),
    });

    protected override FrameFilter CreateFilter(FilterContext context) => new Repeat(context);

    private sealed class Repeat(FilterContext context) : FrameFilter
    {
        public override void Process(Frame source, Frame destination, int level)
        {
            for (int plane = 0; plane < source.Format.PlaneCount; plane++)
            {
                (Plane from, Plane to) = (source[plane], destination[plane]);
                context.Workers.For(to.Height, (y, _) =>
                {
                    for (int x = 0; x < to.Width; x++)
                        to[x, y] = from[x / 2, y];
                });
            }
        }
    }
}
