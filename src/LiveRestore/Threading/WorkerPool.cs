using System.Diagnostics;
using System.Runtime.ExceptionServices;
using LiveRestore.Simd;

namespace LiveRestore.Threading;

/// <summary>
/// The threads that stages share. Items are claimed one at a time and the caller works too, so a thread that the
/// system holds up costs one item's wait, not its whole share.
/// </summary>
public sealed class WorkerPool : IDisposable
{
    // A stage's passes follow each other within microseconds, far sooner than a sleeping thread wakes.
    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;

    private readonly object _gate = new();
    private volatile Job? _job;
    private volatile bool _disposed;
    private long _aloneUntil;

    /// <summary>Starts the threads. A filter needs no pool of its own: it is lent its chain's.</summary>
    public WorkerPool(int threadCount)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threadCount, 1);
        ThreadCount = threadCount;
        for (int worker = 1; worker < threadCount; worker++)
            new Thread(index => Serve((int)index!)) { IsBackground = true, Name = $"stage worker {worker}" }.Start(worker);
    }

    /// <summary>One item of work. <paramref name="worker"/> is below <see cref="ThreadCount"/>, and picks that thread's scratch.</summary>
    public delegate void Work(int item, int worker);

    /// <summary>The rows from <paramref name="top"/> up to, not including, <paramref name="bottom"/>.</summary>
    public delegate void StripWork(int top, int bottom, int worker);

    /// <summary>How many threads may work at once, the caller's included.</summary>
    public int ThreadCount { get; }

    /// <summary>Whether a job that starts now is shared among threads.</summary>
    internal bool IsSharing => ThreadCount > 1 && Stopwatch.GetTimestamp() >= _aloneUntil;

    /// <summary>Runs every item and returns when all are done. For one caller at a time, and not from inside an item.</summary>
    public void For(int count, Work work)
    {
        int first = 0;
        while (first < count && (first == count - 1 || !IsSharing))
            work(first++, 0);
        if (first == count)
            return;

        var job = new Job(first, count, work);
        lock (_gate)
        {
            _job = job;
            Monitor.PulseAll(_gate);
        }

        job.Help(0);
        Await(job, static job => job.IsDone, job);
        _job = null;
        job.Failure?.Throw();
    }

    /// <summary>Runs over strips of a fixed height, so a result never depends on the number of threads.</summary>
    public void ForStrips(int height, int stripHeight, StripWork work) =>
        For(Aligned.DivideUp(height, stripHeight), (strip, worker) => work(strip * stripHeight, Math.Min(height, (strip + 1) * stripHeight), worker));

    /// <summary>One piece of scratch for each thread.</summary>
    public T[] PerWorker<T>(Func<T> create) => [.. Enumerable.Range(0, ThreadCount).Select(_ => create())];

    /// <summary>Ends the threads.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Lets the other threads sleep for a while from now. They join whatever job is then under way.</summary>
    internal void WorkAloneFor(TimeSpan time) => _aloneUntil = Stopwatch.GetTimestamp() + (long)(time.TotalSeconds * Stopwatch.Frequency);

    private static void Await<T>(object monitor, Func<T, bool> ready, T state)
    {
        for (long until = Stopwatch.GetTimestamp() + SpinTicks; Stopwatch.GetTimestamp() < until; Thread.SpinWait(4))
        {
            if (ready(state))
                return;
        }

        lock (monitor)
        {
            while (!ready(state))
                Monitor.Wait(monitor);
        }
    }

    private void Serve(int worker)
    {
        while (!_disposed)
        {
            Await(_gate, static pool => pool._disposed || pool._job is { HasItems: true }, this);
            _job?.Help(worker);
        }
    }

    private sealed class Job(int first, int count, Work work)
    {
        private int _claimed = first;
        private int _finished = first;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool HasItems => Volatile.Read(ref _claimed) < count;

        public bool IsDone => Volatile.Read(ref _finished) == count;

        public void Help(int worker)
        {
            for (int item; (item = Interlocked.Increment(ref _claimed) - 1) < count;)
            {
                try
                {
                    work(item, worker);
                }
                catch (Exception failure)
                {
                    Failure ??= ExceptionDispatchInfo.Capture(failure);
                }

                if (Interlocked.Increment(ref _finished) == count)
                {
                    lock (this)
                        Monitor.PulseAll(this);
                }
            }
        }
    }
}
