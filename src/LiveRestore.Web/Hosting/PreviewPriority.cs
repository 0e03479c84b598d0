using System.Reactive.Disposables;

namespace LiveRestore.Web.Hosting;

/// <summary>Holds background work back while somebody waits for a preview picture.</summary>
internal sealed class PreviewPriority
{
    // A slow chain must not stop an export altogether.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private readonly object _gate = new();
    private int _holds;

    /// <summary>Makes background work wait until the result is first disposed.</summary>
    public IDisposable Hold()
    {
        lock (_gate)
            _holds++;
        return Disposable.Create(() =>
        {
            lock (_gate)
            {
                if (--_holds == 0)
                    Monitor.PulseAll(_gate);
            }
        });
    }

    /// <summary>Background work calls this between its steps.</summary>
    public void WaitForPreview()
    {
        lock (_gate)
        {
            if (_holds > 0)
                Monitor.Wait(_gate, LongestWait);
        }
    }
}
