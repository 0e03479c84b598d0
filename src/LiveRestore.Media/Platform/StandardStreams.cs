using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LiveRestore.Media.Platform;

/// <summary>Standard input and output as plain files. The console's own streams hide a closed pipe, and cannot seek.</summary>
internal static partial class StandardStreams
{
    /// <summary>Stands for either in place of a path.</summary>
    public const string Name = "-";

    private const int FirstWindowsHandle = -10;

    public static FileStream OpenInput() => Open(0, FileAccess.Read);

    public static FileStream OpenOutput() => Open(1, FileAccess.Write);

    private static FileStream Open(int number, FileAccess access)
    {
        var handle =
            new SafeFileHandle(OperatingSystem.IsWindows() ? GetStdHandle(FirstWindowsHandle - number) : number, ownsHandle: false);
        Posix.WidenPipe(handle);
        return new FileStream(handle, access, bufferSize: 0);
    }

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);
}
