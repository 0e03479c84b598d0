using System.Collections.Concurrent;
using System.Reactive.Concurrency;

namespace LiveRestore.Cli.Window;

/// <summary>Lets Rx run work on the window's thread, between its turns at the keyboard.</summary>
internal sealed class WindowLoop : SynchronizationContext
{
    private readonly ConcurrentQueue<Action> _work = new();
    private readonly object _gate = new();

    public IScheduler Scheduler => new SynchronizationContextScheduler(this);

    public override void Post(SendOrPostCallback d, object? state)
    {
        _work.Enqueue(() => d(state));
        lock (_gate)
            Monitor.Pulse(_gate);
    }

    /// <summary>Runs the next piece of work, if there is one within so many milliseconds.</summary>
    public bool TryRunNext(int milliseconds)
    {
        lock (_gate)
        {
            if (_work.IsEmpty)
                Monitor.Wait(_gate, milliseconds);
        }

        if (_work.TryDequeue(out Action? next))
            next();
        return next is not null;
    }
}
