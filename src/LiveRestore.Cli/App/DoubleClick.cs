using System.Runtime.InteropServices;

namespace LiveRestore.Cli.App;

/// <summary>A start from Windows' Explorer, which gives the program a console of its own and closes that when it ends.</summary>
internal static class DoubleClick
{
    public static bool HasHappened { get; } = OperatingSystem.IsWindows()
        && !Console.IsInputRedirected && !Console.IsOutputRedirected && GetConsoleProcessList([0], 1) == 1;

    /// <summary>The app's arguments, for none at all or for a file that was dropped on the program. Null for any others.</summary>
    public static string[]? AsApp(string[] args) => args switch
    {
        [] => ["app"],
        [var file] when Path.IsPathFullyQualified(file) && File.Exists(file) => ["app", file],
        _ => null,
    };

    /// <summary>Keeps the console open, so that an error can be read.</summary>
    public static void WaitForReader()
    {
        Console.Error.WriteLine("Press Enter to close.");
        Console.ReadLine();
    }

    [DllImport("kernel32.dll")]
    private static extern uint GetConsoleProcessList([Out] uint[] processes, uint count);
}
