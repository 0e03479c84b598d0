using System.Reactive.Disposables;

namespace LiveRestore.Web.Preview;

/// <summary>Holds background work back while somebody waits for a picture.</summary>
internal sealed class Precedence
{
    // A slow chain must not stop an export altogether.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private readonly object _gate = new();
    private int _claims;

    /// <summary>Lasts until it is first disposed.</summary>
    public IDisposable Claim()
    {
        lock (_gate)
            _claims++;
        return Disposable.Create(() =>
        {
            lock (_gate)
            {
                if (--_claims == 0)
                    Monitor.PulseAll(_gate);
            }
        });
    }

    public void Yield()
    {
        lock (_gate)
        {
            if (_claims > 0)
                Monitor.Wait(_gate, LongestWait);
        }
    }
}
