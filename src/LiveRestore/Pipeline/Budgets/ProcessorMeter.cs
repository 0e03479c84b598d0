using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace LiveRestore.Pipeline;

/// <summary>Asks the system how much of the processors' time goes to other programs.</summary>
internal sealed partial class ProcessorMeter
{
    private static readonly Lazy<long> Affinity = new(() =>
    {
        using var self = Process.GetCurrentProcess();
        return OperatingSystem.IsLinux() ? self.ProcessorAffinity : -1;
    });

    private (Ticks Machine, TimeSpan Own, long Timestamp)? _last;

    /// <summary>Their share since the last call, from 0 to 1. It is 0 at first, and where the system does not tell.</summary>
    public double OthersShare()
    {
        (Ticks Machine, TimeSpan Own, long Timestamp) now = (Read(), Environment.CpuUsage.TotalTime, Stopwatch.GetTimestamp());
        (var last, _last) = (_last ?? now, now);
        double total = now.Machine.Total - last.Machine.Total;
        if (total <= 0 || now.Machine.Processors == 0)
            return 0;
        double own = (now.Own - last.Own) / Stopwatch.GetElapsedTime(last.Timestamp, now.Timestamp) / now.Machine.Processors;
        return Math.Clamp(1 - ((now.Machine.Idle - last.Machine.Idle) / total) - own, 0, 1);
    }

    /// <summary>Adds up the lines of /proc/stat for the processors that this program may use.</summary>
    internal static Ticks Parse(IEnumerable<string> stat, long affinity)
    {
        Ticks sum = default;
        foreach (string line in stat.TakeWhile(line => line.StartsWith("cpu", StringComparison.Ordinal)))
        {
            string[] fields = line.Split(' ');
            if (!int.TryParse(fields[0].AsSpan(3), out int processor) || (processor < 64 && ((affinity >> processor) & 1) == 0))
                continue;
            // User, nice, system, idle, waiting for a disk, interrupts of two kinds, stolen by the host. Nice programs give way.
            long[] ticks = Array.ConvertAll(fields[1..9], field => long.Parse(field, CultureInfo.InvariantCulture));
            sum = new Ticks(sum.Idle + ticks[1] + ticks[3] + ticks[4], sum.Total + ticks.Sum(), sum.Processors + 1);
        }

        return sum;
    }

    private static Ticks Read()
    {
        const int HostCpuLoadInfo = 3;
        int processors = Environment.ProcessorCount;
        if (OperatingSystem.IsWindows())
            return GetSystemTimes(out long idle, out long kernel, out long user) ? new(idle, kernel + user, processors) : default;
        if (OperatingSystem.IsMacOS())
        {
            // User, system, idle, nice.
            (uint[] ticks, int count) = (new uint[4], 4);
            return HostStatistics(MacHost.Port, HostCpuLoadInfo, ticks, ref count) == 0
                ? new((long)ticks[2] + ticks[3], ticks.Sum(each => (long)each), processors)
                : default;
        }

        try
        {
            return Parse(File.ReadLines("/proc/stat"), Affinity.Value);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }

    // The kernel's time includes the idle time.
    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetSystemTimes(out long idle, out long kernel, out long user);

    [LibraryImport("libSystem.dylib", EntryPoint = "host_statistics")]
    private static partial int HostStatistics(uint host, int flavor, [Out] uint[] ticks, ref int count);

    [LibraryImport("libSystem.dylib", EntryPoint = "mach_host_self")]
    private static partial uint HostSelf();

    internal readonly record struct Ticks(long Idle, long Total, int Processors);

    // Each call makes a new right to the port, so it is asked for once.
    private static class MacHost
    {
        public static readonly uint Port = HostSelf();
    }
}
