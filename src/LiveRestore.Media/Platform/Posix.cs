using System.Runtime.InteropServices;

namespace LiveRestore.Media.Platform;

/// <summary>The few system calls that .NET does not offer. Where the system lacks one, it does nothing.</summary>
internal static partial class Posix
{
    private const int SetPipeSize = 1031;
    private const int LargestUnprivilegedPipe = 1 << 20;
    private const int KillSignal = 9;
    private const int SignalSetWords = 16;

    // SIGHUP, SIGINT and SIGTERM: signal n is bit n - 1.
    private const ulong StopSignals = (1 << 0) | (1 << 1) | (1 << 14);
    private const int CurrentDirectory = -100;
    private const uint TypeAndInode = 0x101;

    public static void WidenPipe(SafeHandle pipe)
    {
        if (OperatingSystem.IsLinux())
            _ = Fcntl((int)pipe.DangerousGetHandle(), SetPipeSize, LargestUnprivilegedPipe);
    }

    /// <summary>Ends every process of a group, and tells whether there was one.</summary>
    public static bool KillGroup(int leader) => !OperatingSystem.IsWindows() && Kill(-leader, KillSignal) == 0;

    /// <summary>A process started in here inherits the thread's mask, so it never sees Ctrl+C, a hang-up or a request to end.</summary>
    public static T WithStopSignalsBlocked<T>(Func<T> start)
    {
        if (OperatingSystem.IsWindows())
            return start();
        (int block, int set) = OperatingSystem.IsLinux() ? (0, 2) : (1, 3);
        ulong[] blocked = new ulong[SignalSetWords], former = new ulong[SignalSetWords];
        blocked[0] = StopSignals;
        _ = SetSignalMask(block, blocked, former);
        try
        {
            return start();
        }
        finally
        {
            _ = SetSignalMask(set, former, blocked);
        }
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

    [LibraryImport("libc", EntryPoint = "pthread_sigmask")]
    private static partial int SetSignalMask(int how, [In] ulong[] signals, [Out] ulong[] former);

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
