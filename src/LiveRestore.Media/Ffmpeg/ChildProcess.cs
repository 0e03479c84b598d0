using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Text;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>
/// Another program on three pipes. It ends when this is disposed or the process exits; if we are killed, its pipes close.
/// The terminal's Ctrl+C does not reach it, so that we decide how it stops.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly ConcurrentDictionary<ChildProcess, bool> Running = new();
    private static readonly string? NewSession = OperatingSystem.IsLinux() ? FindOnPath("setsid") : null;

    private readonly Process _process;
    private readonly Thread _logReader;

    static ChildProcess() => AppDomain.CurrentDomain.ProcessExit += (_, _) => KillAll();

    private ChildProcess(Process process, Action<string> log)
    {
        _process = process;
        (Input, Output) = (Unbuffered(process.StandardInput.BaseStream), process.StandardOutput.BaseStream);
        Running[this] = true;
        _logReader = new Thread(() => Drain(process.StandardError, log)) { IsBackground = true, Name = "child log" };
        _logReader.Start();
    }

    public Stream Input { get; }

    public Stream Output { get; }

    /// <param name="program">A full path.</param>
    /// <param name="arguments">Passed as they are: no shell sees them.</param>
    /// <param name="log">Gets each line of its standard error, on another thread.</param>
    /// <param name="folder">Where it runs; null for where we do.</param>
    public static ChildProcess Start(string program, IEnumerable<string> arguments, Action<string> log, string? folder = null)
    {
        var start = new ProcessStartInfo(NewSession ?? program, NewSession is null ? arguments : [program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardErrorEncoding = Encoding.UTF8,
            CreateNoWindow = true,
            WorkingDirectory = folder ?? "",
            Environment = { ["AV_LOG_FORCE_NOCOLOR"] = "1" },
        };
        try
        {
            // A session or, on Windows, a console of its own keeps the terminal's signals from it. Failing that, it starts deaf to them.
            Process? process = NewSession is null ? Posix.WithStopSignalsBlocked(() => Process.Start(start)) : Process.Start(start);
            return new ChildProcess(process!, log);
        }
        catch (Win32Exception failure)
        {
            throw new LiveRestoreException(
                $"Cannot start {program}: {new Win32Exception(failure.NativeErrorCode).Message}. Install it again.", failure);
        }
    }

    /// <summary>Runs a program to its end.</summary>
    public static (int Status, string Output) Run(
        string program, IEnumerable<string> arguments, Action<string> log, CancellationToken stop = default)
    {
        using ChildProcess child = Start(program, arguments, log);
        using CancellationTokenRegistration killing = stop.Register(child.Kill);
        child.Input.Dispose();
        using var text = new StreamReader(child.Output, Encoding.UTF8);
        string output = text.ReadToEnd();
        int status = child.WaitForExit();
        stop.ThrowIfCancellationRequested();
        return (status, output);
    }

    public static string? FindOnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.GetFullPath(Path.Combine(folder.Trim('"'), OperatingSystem.IsWindows() ? name + ".exe" : name)))
            .FirstOrDefault(File.Exists);

    public static void KillAll()
    {
        foreach (ChildProcess child in Running.Keys)
            child.Kill();
    }

    /// <summary>Lets frames cross in a few large steps, not in dozens of small ones.</summary>
    public ChildProcess WithWidePipes()
    {
        foreach (PipeStream pipe in new[] { Input, Output }.OfType<PipeStream>())
            Posix.WidenPipe(pipe.SafePipeHandle);
        return this;
    }

    /// <summary>Gives a child all of its input. If it has died, its status tells why.</summary>
    public static void SendAndClose(Stream input, byte[] bytes)
    {
        try
        {
            using (input)
                input.Write(bytes);
        }
        catch (IOException)
        {
            // It has stopped reading.
        }
    }

    /// <summary>Its exit status, once the log has had its last line. A signal gives 128 plus its number.</summary>
    public int WaitForExit()
    {
        _process.WaitForExit();
        _logReader.Join(TimeSpan.FromSeconds(2));
        return _process.ExitCode;
    }

    /// <summary>Safe on any thread and at any time. A read or write that waits on the child then returns.</summary>
    public void Kill()
    {
        try
        {
            // What is on the PATH may be a launcher, whose child would keep the pipes open.
            if (!_process.HasExited && !(NewSession is not null && Posix.KillGroup(_process.Id)))
                _process.Kill(entireProcessTree: true);
        }
        catch (Exception failure) when (failure is InvalidOperationException or Win32Exception or AggregateException)
        {
            // It has ended already.
        }
    }

    public void Dispose()
    {
        if (!Running.TryRemove(this, out _))
            return;
        Kill();
        WaitForExit();
        Input.Dispose();
        Output.Dispose();
        _process.Dispose();
    }

    // On Windows the stream has a buffer, whose bytes fail again when it is closed and so hide why the child died.
    private static Stream Unbuffered(Stream input) =>
        input is FileStream file ? new FileStream(file.SafeFileHandle, FileAccess.Write, bufferSize: 0) : input;

    private static void Drain(StreamReader errors, Action<string> log)
    {
        using (errors)
        {
            while (errors.ReadLine() is { } line)
                log(line);
        }
    }
}
