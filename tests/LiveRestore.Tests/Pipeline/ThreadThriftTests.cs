using LiveRestore.Pipeline;

namespace LiveRestore.Tests.Pipeline;

public sealed class ThreadThriftTests
{
    private const double BudgetMs = 20;

    // Four threads share what is left of the work once the first has had its time alone.
    [Theory]
    [InlineData(8, 8)]
    [InlineData(20, 12.5)]
    [InlineData(40, 14.2)]
    [InlineData(72, 18)]
    public void TheOthersJoinOnlyAsEarlyAsTheBudgetNeeds(double workMs, double slowestMs)
    {
        var thrift = new ThreadThrift();
        double[] frames = [.. Enumerable.Range(0, 100).Select(_ =>
        {
            double aloneMs = Math.Min(workMs, thrift.AloneMs), frameMs = aloneMs + ((workMs - aloneMs) / 4);
            thrift.Observe(frameMs, BudgetMs);
            return frameMs;
        })];

        Assert.Equal(slowestMs, frames.Max(), 0.2);
        Assert.Equal(slowestMs, frames[^1], 0.2);
    }

    [Fact]
    public void TightFramesAndWantOfABudgetBringAllThreadsBack()
    {
        var thrift = new ThreadThrift();
        for (int frame = 0; frame < 100; frame++)
            thrift.Observe(1, budgetMs: 5000);
        Assert.Equal(13.5, thrift.AloneMs);

        thrift.Observe(25, budgetMs: 5000);
        Assert.Equal(6.75, thrift.AloneMs);
        thrift.Observe(1, budgetMs: null);
        Assert.Equal(0, thrift.AloneMs);
    }

    [Fact]
    public void ANumberOfThreadsIsChosenOnlyBySettingIt()
    {
        Assert.Null((new RestoreOptions() with { LookAhead = true }).ChosenThreads);
        Assert.Equal(3, (new RestoreOptions { Threads = 3 } with { LookAhead = true }).ChosenThreads);
    }
}
