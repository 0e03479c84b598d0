using System.Runtime.InteropServices;
using System.Text;

namespace LiveRestore.Cli.Window;

/// <summary>Asks Cocoa what OpenCV does not tell: to it, a window in the Dock is as invisible as a closed one.</summary>
internal static class MacWindows
{
    private const string Runtime = "/usr/lib/libobjc.A.dylib";

    /// <summary>Whether the program is hidden, or has a minimised window.</summary>
    public static bool AreSetAside()
    {
        nint application = Ask(Class(Name("NSApplication")), "sharedApplication"), windows = Ask(application, "windows");
        return IsTrue(Ask(application, "isHidden"))
            || Enumerable.Range(0, (int)Ask(windows, "count")).Any(i => IsTrue(Ask(Ask(windows, "objectAtIndex:", i), "isMiniaturized")));
    }

    // A BOOL fills only the lowest byte.
    private static bool IsTrue(nint answer) => (byte)answer != 0;

    private static nint Ask(nint receiver, string message, nint argument = 0) => Send(receiver, Selector(Name(message)), argument);

    private static byte[] Name(string name) => Encoding.ASCII.GetBytes($"{name}\0");

    [DllImport(Runtime, EntryPoint = "objc_getClass")]
    private static extern nint Class(byte[] name);

    [DllImport(Runtime, EntryPoint = "sel_registerName")]
    private static extern nint Selector(byte[] name);

    [DllImport(Runtime, EntryPoint = "objc_msgSend")]
    private static extern nint Send(nint receiver, nint selector, nint argument);
}
