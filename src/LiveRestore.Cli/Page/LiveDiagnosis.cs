using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Page;

/// <summary>The automatic preset for a session that is already running.</summary>
internal static class LiveDiagnosis
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>The chain that mends the next few frames.</summary>
    /// <exception cref="LiveRestoreException">No frame arrives.</exception>
    public static async Task<IReadOnlyList<Stage>> PrescribeAsync(LiveSession session)
    {
        using var patience = new CancellationTokenSource(Patience);
        IList<Frame> sample = await session.Frames.TakeUntil(patience.Token).Take(Diagnosis.FramesWanted).Select(Keep).ToList().ToTask();

        // The sample is completed on the chain's thread, which must not wait for the diagnosis.
        Diagnosis? diagnosis = await Task.Run(() => Diagnosis.Of(sample, threads: 1));
        return diagnosis?.Remedy ?? throw new LiveRestoreException("No picture arrives to examine. Try again once the source is back.");

        static Frame Keep(FramePair frames) => frames.Before.Lease();
    }
}
