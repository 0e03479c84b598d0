using System.Runtime.InteropServices;

namespace LiveRestore.Media.Cameras;

/// <summary>AVFoundation's word on whether this program may use cameras.</summary>
internal enum CameraAccess
{
    Undecided,
    Restricted,
    Denied,
    Granted,
}

/// <summary>On macOS, OpenCV's first open puts up the question of permission, and fails without waiting for the answer.</summary>
internal static partial class MacPermission
{
    private const string Runtime = "/usr/lib/libobjc.A.dylib";
    private const int PollMilliseconds = 200, Polls = 300;

    /// <summary>Opens a camera, and again once the user has allowed it.</summary>
    /// <exception cref="LiveRestoreException">The user refuses, or does not answer in a minute.</exception>
    public static bool Open(Func<bool> open, Func<CameraAccess> access, CancellationToken stop)
    {
        if (open())
            return true;
        for (int poll = 0; poll < Polls && access() == CameraAccess.Undecided; poll++)
        {
            stop.WaitHandle.WaitOne(PollMilliseconds);
            stop.ThrowIfCancellationRequested();
        }

        return access() == CameraAccess.Granted
            ? open()
            : throw new LiveRestoreException(
                "macOS does not let this program use cameras. Allow it, or its terminal, in System Settings, Privacy & Security, Camera.");
    }

    public static CameraAccess Access()
    {
        nint video = Send(Class("NSString"), Selector("stringWithUTF8String:"), "vide");
        return (CameraAccess)Send(Class("AVCaptureDevice"), Selector("authorizationStatusForMediaType:"), video);
    }

    [LibraryImport(Runtime, EntryPoint = "objc_getClass", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Class(string name);

    [LibraryImport(Runtime, EntryPoint = "sel_registerName", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Selector(string name);

    [LibraryImport(Runtime, EntryPoint = "objc_msgSend", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Send(nint receiver, nint selector, string text);

    [LibraryImport(Runtime, EntryPoint = "objc_msgSend")]
    private static partial nint Send(nint receiver, nint selector, nint argument);
}
