using LiveRestore.Pipeline;

namespace LiveRestore.Tests.Pipeline;

public sealed class TimelineTests
{
    [Fact]
    public void AnHourOfFramesKeepsEveryCountInAFixedNumberOfSlices()
    {
        const int Frames = 108_000;
        (var log, var timeline) = (new LatencyLog(), new Timeline());
        for (int frame = 0; frame < Frames; frame++)
        {
            var record = new FrameRecord(log, default, captured: 0, capturedMs: frame * 1000.0 / 30);
            if (frame % 100 != 0)
                record.MarkProcessed(default, [], budgetMs: null);
            timeline.Add(record);
        }

        var spans = timeline.Spans();
        Assert.InRange(spans.Length, Timeline.MostSlices / 2, Timeline.MostSlices);
        Assert.Equal((Frames * 99 / 100, Frames / 100), (spans.Sum(span => span.Slice.Processed), spans.Sum(span => span.Slice.Dropped)));
        Assert.InRange(spans[^1].ToMs, 3_600_000, 3_620_000);
    }
}
