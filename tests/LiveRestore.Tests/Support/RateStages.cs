using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Tests.Support;

/// <summary>Shows every frame twice, the second time with its first sample inverted.</summary>
[Stage("double", "Doubles the frames")]
internal sealed record DoubleFrames : Stage
{
    public Action OnFrame { get; init; }

    public override StageDescription Describe(StageInput input) => new(input.Stream.WithRateTimes(2, 1));

    protected internal override FrameFilter CreateFilter(FilterContext context) => new Doubler(OnFrame);

    private sealed class Doubler(Action onFrame) : StreamFilter
    {
        public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
        {
            onFrame?.Invoke();
            results.Pass(source);
            Frame second = results.Add(0.5);
            source.CopyTo(second);
            second[0].Row<byte>(0)[0] ^= 0xFF;
        }
    }
}

/// <summary>Drops the third of every five frames and spaces the rest evenly, as an inverse telecine does.</summary>
[Stage("drop", "Drops one frame in five")]
internal sealed record DropFrames : Stage
{
    public Action OnFrame { get; init; }

    public override StageDescription Describe(StageInput input) => new(input.Stream.WithRateTimes(4, 5)) { Delay = 1 };

    protected internal override FrameFilter CreateFilter(FilterContext context) => new Dropper(OnFrame);

    private sealed class Dropper(Action onFrame) : StreamFilter
    {
        public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
        {
            onFrame?.Invoke();
            long place = source.Stamp.Sequence % 5;
            if (place < 4)
                results.Pass(place < 2 || later.Count == 0 ? source : later[0], place / 4.0);
        }
    }
}

/// <summary>Keeps the lower right quarter.</summary>
[Stage("quarter", "Keeps a quarter")]
internal sealed record KeepQuarter : Stage
{
    public override StageDescription Describe(StageInput input)
    {
        FrameFormat half = input.Stream.Frame with { Width = input.Stream.Frame.Width / 2, Height = input.Stream.Frame.Height / 2 };
        return new(input.Stream with { Frame = half }) { InputArea = new(half.Width, half.Height, half.Width, half.Height) };
    }

    protected internal override FrameFilter CreateFilter(FilterContext context) => new Cutter();

    private sealed class Cutter : FrameFilter
    {
        public override void Process(Frame source, Frame destination, int level)
        {
            for (int i = 0; i < destination.Format.PlaneCount; i++)
            {
                Plane to = destination[i];
                int bytes = to.Width * to.BytesPerSample;
                for (int y = 0; y < to.Height; y++)
                    source[i].Row<byte>(to.Height + y).Slice(bytes, bytes).CopyTo(to.Row<byte>(y));
            }
        }
    }
}
