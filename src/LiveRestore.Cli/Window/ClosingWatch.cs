namespace LiveRestore.Cli.Window;

/// <summary>
/// Decides that the user has closed the window. GTK and Windows forget a closed one. Cocoa calls it invisible, as it does one that is
/// minimised or hidden, or on its way to or from the Dock.
/// </summary>
/// <param name="isSetAside">Whether it is minimised or hidden; null where such a window still counts as there.</param>
internal sealed class ClosingWatch(Func<bool>? isSetAside)
{
    private static readonly TimeSpan Animation = TimeSpan.FromSeconds(1);

    private TimeSpan? _missedSince;

    public bool HasClosed(bool isThere, TimeSpan now)
    {
        _missedSince = isThere || isSetAside?.Invoke() == true ? null : _missedSince ?? now;
        return now - _missedSince >= (isSetAside is null ? TimeSpan.Zero : Animation);
    }
}
