using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Networks;

public sealed class CascadeTests
{
    private static readonly FrameFormat Format = TestFrames.Gray(1, 1);

    // The moments are 1, 2, 3 and so on, and a pass adds to each the one before it.
    [Theory]
    [InlineData(false, 1, new[] { 0, 1, 2, 3 }, new[] { 1, 3, 5, 7 })]
    [InlineData(true, 1, new[] { 0, 1, 2, 3 }, new[] { 1, 3, 6, 10 })]
    [InlineData(true, 2, new[] { 0, 1, 2, 3 }, new[] { 1, 4, 10, 20 })]
    [InlineData(true, 1, new[] { 0, 1, 3, 4 }, new[] { 1, 3, 7, 12 })]
    public void ARecurrentPassReadsItsOwnLastResultWhereThereIsOne(bool isRecurrent, int passCount, int[] moments, int[] expected)
    {
        var cascade = new Cascade(Format, (source, picture) => picture.Planes[0][0, 0] = (short)source[0][0, 0],
            [new Summing(isRecurrent), new Summing(isRecurrent)]);
        for (int moment = 0; moment < 5; moment++)
            cascade.Add(TestFrames.Create(Format, (_, _, _) => moment + 1));

        Assert.Equal(expected, moments.Select(moment => (int)cascade.Result(moment, passCount).Planes[0][0, 0]).ToArray());
    }

    private sealed record Summing(bool IsRecurrent) : IPass
    {
        public int Reach => 1;

        public void Run(ReadOnlySpan<Picture> around, Picture ownLast, Picture result, bool isLast) =>
            result.Planes[0][0, 0] = (short)(around[1].Planes[0][0, 0] + ((ownLast ?? around[0])?.Planes[0][0, 0] ?? 0));
    }
}
