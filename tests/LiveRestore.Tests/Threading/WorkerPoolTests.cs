using System.Collections.Concurrent;
using LiveRestore.Threading;

namespace LiveRestore.Tests.Threading;

public sealed class WorkerPoolTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void EveryItemRunsOnceAndNoTwoThreadsShareScratch(int threads)
    {
        using var pool = new WorkerPool(threads);
        int[] inUse = new int[threads];
        for (int count = 0; count < 200; count++)
        {
            int[] runs = new int[count];
            pool.For(count, (item, worker) =>
            {
                Assert.Equal(1, Interlocked.Increment(ref inUse[worker]));
                Interlocked.Increment(ref runs[item]);
                Interlocked.Decrement(ref inUse[worker]);
            });
            Assert.Equal(Enumerable.Repeat(1, count), runs);
        }
    }

    [Fact]
    public void TheCallerWorksAloneUntilItsTimeIsUpAndTheOthersThenJoinTheSameJob()
    {
        using var pool = new WorkerPool(3);
        using var allThere = new Barrier(3);
        var first = new ConcurrentBag<int>();
        pool.WorkAloneFor(TimeSpan.FromHours(1));

        pool.For(103, (item, worker) =>
        {
            if (item == 99)
                pool.WorkAloneFor(TimeSpan.Zero);
            if (item < 100)
                first.Add(worker);
            else
                Assert.True(allThere.SignalAndWait(TimeSpan.FromSeconds(30)));
        });

        Assert.Equal(new int[100], first);
    }

    [Fact]
    public void ItemsRunAtTheSameTime()
    {
        using var pool = new WorkerPool(3);
        using var allThere = new Barrier(3);

        pool.For(3, (_, _) => Assert.True(allThere.SignalAndWait(TimeSpan.FromSeconds(30))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void StripsDoNotDependOnTheThreadCount(int threads)
    {
        using var pool = new WorkerPool(threads);
        var strips = new ConcurrentBag<(int, int)>();

        pool.ForStrips(21, 8, (top, bottom, _) => strips.Add((top, bottom)));

        Assert.Equal([(0, 8), (8, 16), (16, 21)], strips.Order());
    }

    [Fact]
    public void AFailureReachesTheCallerAndThePoolCarriesOn()
    {
        using var pool = new WorkerPool(2);
        int done = 0;

        Assert.Throws<InvalidDataException>(() => pool.For(50, (item, _) => _ = item == 31 ? throw new InvalidDataException() : 0));
        pool.For(50, (_, _) => Interlocked.Increment(ref done));

        Assert.Equal(50, done);
    }

    [Fact]
    public void WorkInHandFinishesAfterDisposal()
    {
        var pool = new WorkerPool(2);
        int done = 0;
        pool.Dispose();

        pool.For(10, (_, _) => Interlocked.Increment(ref done));

        Assert.Equal(10, done);
    }
}
