using System.Collections.Concurrent;
using LiveRestore.Media;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Preview;

/// <summary>Examines files, and keeps the findings for as long as a file stays the same. Safe on any thread.</summary>
internal sealed class FileExaminer
{
    private readonly ConcurrentDictionary<string, (FileStamp Stamp, IReadOnlyList<OfferedFinding> Findings)> _known = [];

    /// <exception cref="LiveRestoreException">The file cannot be read.</exception>
    public IReadOnlyList<OfferedFinding> Examine(string path, CancellationToken stop)
    {
        FileStamp? stamp = FileStamp.Of(path);
        if (_known.TryGetValue(path, out var known) && known.Stamp == stamp)
            return known.Findings;
        Clip.RefuseIfEmpty(path);
        IReadOnlyList<OfferedFinding> findings = OfferedFinding.AllOf(
            FootageSample.Diagnose(path, new VideoReaderOptions(), flat: null, stop) ?? throw Clip.HasNoFrame(path));
        if (stamp is not null)
            _known[path] = (stamp, findings);
        return findings;
    }
}
