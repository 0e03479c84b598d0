using System.Runtime.InteropServices;

namespace LiveRestore.Media.Platform;

/// <summary>The few Linux calls that .NET does not offer. Elsewhere they do nothing.</summary>
internal static partial class Posix
{
    private const int SetPipeSize = 1031;
    private const int LargestUnprivilegedPipe = 1 << 20;
    private const int InterruptSignal = 2;
    private const int CurrentDirectory = -100;
    private const uint TypeAndInode = 0x101;

    public static void WidenPipe(SafeHandle pipe)
    {
        if (OperatingSystem.IsLinux())
            _ = Fcntl((int)pipe.DangerousGetHandle(), SetPipeSize, LargestUnprivilegedPipe);
    }

    public static void Interrupt(int processId)
    {
        if (OperatingSystem.IsLinux())
            _ = Kill(processId, InterruptSignal);
    }

    /// <summary>Sets a variable for native libraries, which do not see those that .NET sets, unless the user has set it.</summary>
    public static void SetDefaultVariable(string name, string value)
    {
        if (!OperatingSystem.IsWindows())
            _ = SetVariable(name, value, replace: 0);
        else if (Environment.GetEnvironmentVariable(name) is null)
            Environment.SetEnvironmentVariable(name, value);
    }

    /// <summary>What a path leads to, through any links. Null if nothing is there or the system cannot tell.</summary>
    public static FileStatus? Status(string path)
    {
        try
        {
            return OperatingSystem.IsLinux() && Statx(CurrentDirectory, path, 0, TypeAndInode, out FileStatus status) == 0 ? status : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Fcntl(int descriptor, int command, int argument);

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int processId, int signal);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int replace);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, uint wanted, out FileStatus status);

    /// <summary>struct statx, which is laid out alike on every architecture.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    internal readonly struct FileStatus
    {
        [FieldOffset(28)]
        private readonly ushort _mode;

        [FieldOffset(32)]
        public readonly ulong Inode;

        [FieldOffset(136)]
        public readonly ulong Device;

        /// <summary>A pipe, a socket or a device: neither a file nor a folder.</summary>
        public bool IsSpecial => (_mode >> 12) is not (4 or 8);
    }
}
