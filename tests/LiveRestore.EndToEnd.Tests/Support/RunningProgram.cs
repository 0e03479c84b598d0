using System.Diagnostics;
using System.Text;

namespace LiveRestore.EndToEnd.Tests.Support;

/// <summary>A program with its output collected. Disposing it ends it and its children.</summary>
internal sealed class RunningProgram : IDisposable
{
    /// <summary>Long enough for a loaded machine; only a hang reaches it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly Process _process;
    private readonly MemoryStream _output = new();
    private readonly StringBuilder _errors = new();
    private readonly Task _collecting;

    public RunningProgram(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start);
        _collecting = Task.WhenAll(OnOwnThread(() => _process.StandardOutput.BaseStream.CopyTo(_output)), OnOwnThread(CollectErrors));

        static Task OnOwnThread(Action work) => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public Stream Input => _process.StandardInput.BaseStream;

    /// <summary>Standard error so far.</summary>
    public string Errors
    {
        get
        {
            lock (_errors)
                return _errors.ToString();
        }
    }

    /// <summary>Sends a signal such as INT, TERM or KILL to one process, or with a negative number to its group.</summary>
    public static void Signal(int processId, string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} -- {processId}"]);
        kill.WaitForExit();
    }

    public void Signal(string name) => Signal(Id, name);

    /// <summary>The processes that it has started, on Linux.</summary>
    public int[] Children() =>
    [
        .. Directory.EnumerateDirectories($"/proc/{Id}/task").SelectMany(ChildrenOfThread).Select(int.Parse),
    ];

    public void WaitForError(string text) => WaitUntil(() => Errors.Contains(text, StringComparison.Ordinal), $"'{text}'");

    public void WaitUntil(Func<bool> condition, string what)
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(20))
        {
            bool hopeless = _collecting.IsCompleted || waited.Elapsed > Patience;
            if (condition())
                return;
            Assert.False(hopeless, $"Waited in vain for {what}: {Errors}");
        }
    }

    /// <summary>Waits for its end. Standard input stays open.</summary>
    public RunResult Wait()
    {
        Assert.True(_process.WaitForExit(Patience) && _collecting.Wait(Patience), $"It did not end: {Errors}");
        return new RunResult(_process.ExitCode, _output.ToArray(), Errors);
    }

    public void Dispose()
    {
        if (!_process.HasExited)
            _process.Kill(entireProcessTree: true);
        _collecting.Wait(Patience);
        _process.Dispose();
    }

    private static string[] ChildrenOfThread(string thread)
    {
        try
        {
            return File.ReadAllText($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
        catch (IOException)
        {
            return [];
        }
    }

    private void CollectErrors()
    {
        char[] buffer = new char[4096];
        for (int count; (count = _process.StandardError.Read(buffer)) > 0;)
        {
            lock (_errors)
                _errors.Append(buffer, 0, count);
        }
    }
}
