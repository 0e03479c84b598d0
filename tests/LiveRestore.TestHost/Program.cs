// Runs the unit tests where there is no SDK: under Wine, or in an emulator. Its argument is a pattern for the tests to leave out.
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text.RegularExpressions;
using Xunit.Runners;

Console.WriteLine($"{RuntimeInformation.RuntimeIdentifier}, vectors {(Vector128.IsHardwareAccelerated ? "in hardware" : "emulated")}");
var ended = new TaskCompletionSource<ExecutionCompleteInfo>(TaskCreationOptions.RunContinuationsAsynchronously);
int errors = 0;
using var runner = AssemblyRunner.WithoutAppDomain(Path.Join(AppContext.BaseDirectory, "LiveRestore.Tests.dll"));
runner.TestCaseFilter = test => args.Length == 0 || !Regex.IsMatch(test.DisplayName, args[0]);
runner.OnTestFailed = test => Console.WriteLine($"Failed: {test.TestDisplayName}\n{test.ExceptionMessage}\n{test.ExceptionStackTrace}");
runner.OnErrorMessage = error => Console.WriteLine($"Error {Interlocked.Increment(ref errors)}: {error.ExceptionMessage}");
// A crash of the runtime names no test.
if (Environment.GetEnvironmentVariable("LIVERESTORE_TRACE") == "1")
    runner.OnTestStarting = test => Console.WriteLine(test.TestDisplayName);
runner.OnExecutionComplete = ended.SetResult;
runner.Start();

ExecutionCompleteInfo run = await ended.Task;
SpinWait.SpinUntil(() => runner.Status == AssemblyRunnerStatus.Idle);
Console.WriteLine($"{run.TotalTests - run.TestsFailed - run.TestsSkipped} passed, {run.TestsFailed} failed, {run.TestsSkipped} skipped");
return run.TotalTests > 0 && run.TestsFailed + errors == 0 ? 0 : 1;
