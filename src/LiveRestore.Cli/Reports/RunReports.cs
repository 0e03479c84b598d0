using System.Runtime.ExceptionServices;
using LiveRestore.Cli.Chains;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Reports;

/// <summary>The files of <c>--report</c>. Disposed without <see cref="Finish"/>, it leaves none.</summary>
internal sealed class RunReports(IEnumerable<string> paths, LatencyLog log, string source) : IDisposable
{
    private static readonly Dictionary<string, Func<LatencyLog, string, string, TimingReport>> Kinds = new(StringComparer.OrdinalIgnoreCase)
    {
        [".json"] = (log, source, _) => TimingReport.Json(log, source),
        [".csv"] = (log, _, path) => TimingReport.Csv(log, Path.GetDirectoryName(Path.GetFullPath(path))),
        [".html"] = (log, source, _) => TimingReport.Html(log, source),
    };

    private readonly List<(string Path, TimingReport Report)> _files =
        [.. paths.Select(path => (path, Kinds[Path.GetExtension(path)](log, source, path)))];

    public static void CheckKind(string path)
    {
        if (!Kinds.ContainsKey(Path.GetExtension(path)))
            throw new UsageException($"Cannot tell which report '{path}' is to be. End its name in .json, .csv or .html.");
    }

    /// <summary>Writes every report, once the stream has ended. One that fails does not cost the others.</summary>
    public void Finish()
    {
        ExceptionDispatchInfo? firstFailure = null;
        foreach ((string path, TimingReport report) in _files)
        {
            try
            {
                SideFiles.WriteText(path, report.Write);
            }
            catch (LiveRestoreException failure)
            {
                firstFailure ??= ExceptionDispatchInfo.Capture(failure);
            }
        }

        firstFailure?.Throw();
    }

    public void Dispose() => _files.ForEach(file => file.Report.Dispose());
}
