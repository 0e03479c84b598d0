using System.Globalization;
using System.Runtime.InteropServices;
using LiveRestore.Media.Platform;
using Microsoft.Win32.SafeHandles;

namespace LiveRestore.Media.Cameras;

/// <summary>
/// Tells whether another program reads a v4l2loopback device. A newer driver says so itself. With an older one, only the processes' open
/// files tell; those take long to list, so they are looked at only after the device has been opened or closed.
/// </summary>
internal sealed partial class LoopbackReaders : IDisposable
{
    private const int NonBlockingWithoutInheritance = 0x800 | 0x80000;
    private const uint OpenedOrClosed = 0x20 | 0x08 | 0x10;

    // Where the system has no watch to spare, every so many questions are answered by looking.
    private const int QuestionsPerBlindLook = 20;

    private readonly string _path;
    private readonly V4l2Device? _reporting;
    private readonly SafeFileHandle? _watch;
    private int _questions;
    private bool _isInUse, _isInDoubt = true;

    /// <param name="path">The device file.</param>
    /// <param name="device">The producer's own handle to it, if the driver is to be asked.</param>
    public LoopbackReaders(string path, V4l2Device? device)
    {
        _path = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);
        _reporting = device?.TrySubscribeToReaders() == true ? device : null;
        _watch = _reporting is null ? TryWatch(_path) : null;
    }

    /// <summary>To be asked several times a second, by one thread.</summary>
    public bool Any()
    {
        if (_reporting is not null)
            return _isInUse = _reporting.LatestReaderCount() is { } count ? count > 0 : _isInUse;
        bool hasChanged = _watch is null ? _questions++ % QuestionsPerBlindLook == 0 : TakeEvents(_watch);
        if (!hasChanged && !_isInDoubt)
            return _isInUse;

        // A program that only lists the cameras has it open for a moment, so a new reader must be seen twice.
        bool isOpen = IsOpenElsewhere();
        (_isInUse, _isInDoubt) = (isOpen && (_isInUse || _isInDoubt), isOpen && !_isInUse && !_isInDoubt);
        return _isInUse;
    }

    public void Dispose() => _watch?.Dispose();

    private static SafeFileHandle? TryWatch(string path)
    {
        if (NewWatcher(NonBlockingWithoutInheritance) is not (>= 0 and var descriptor))
            return null;
        var watch = new SafeFileHandle(descriptor, ownsHandle: true);
        if (AddWatch(watch, path, OpenedOrClosed) >= 0)
            return watch;
        watch.Dispose();
        return null;
    }

    private static bool TakeEvents(SafeFileHandle watch)
    {
        Span<byte> events = stackalloc byte[1024];
        bool any = false;
        while (Read(watch, events, events.Length) > 0)
            any = true;
        return any;
    }

    [LibraryImport("libc", EntryPoint = "inotify_init1")]
    private static partial int NewWatcher(int flags);

    [LibraryImport("libc", EntryPoint = "inotify_add_watch", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int AddWatch(SafeFileHandle watcher, string path, uint events);

    [LibraryImport("libc", EntryPoint = "read")]
    private static partial nint Read(SafeFileHandle file, Span<byte> bytes, nint count);

    private bool IsOpenElsewhere() => Directory.EnumerateDirectories("/proc").Any(process =>
        int.TryParse(Path.GetFileName(process), CultureInfo.InvariantCulture, out int id) && id != Environment.ProcessId && Holds(process));

    private bool Holds(string process)
    {
        try
        {
            return Directory.EnumerateFileSystemEntries(Path.Join(process, "fd")).Any(link => new FileInfo(link).LinkTarget == _path);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // It has ended, or is another user's.
            return false;
        }
    }
}
