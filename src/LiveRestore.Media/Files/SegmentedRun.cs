using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Files.Segments;
using LiveRestore.Media.Video;
using static System.FormattableString;

namespace LiveRestore.Media.Files;

/// <summary>
/// A run of a long job: it restores the segments of its share that are missing, and joins all if none is missing then.
/// </summary>
/// <param name="run">The job, and the means to restore.</param>
/// <param name="opening">The input, opened at its start.</param>
/// <param name="writer">Encodes and joins.</param>
/// <param name="folder">Holds the segments.</param>
/// <param name="output">Tells whether another process has finished it.</param>
internal sealed class SegmentedRun(FileRun run, FrameSupply opening, IJoiningWriter writer, SegmentFolder folder, OutputWatch output)
{
    private static readonly TimeSpan LockPolling = TimeSpan.FromMilliseconds(200);

    private readonly SegmentGrid _grid = new(run.Job.Segment, opening.Reader.FrameRate);
    private readonly TimeSpan? _duration = opening.Reader.Duration;
    private readonly TimeSpan _warmUp = run.Describe(opening.Reader).WarmUp;
    private readonly HashSet<string> _ownHeaders = [];
    private SortedDictionary<int, SegmentRecord> _finished = [];
    private (int From, int To) _share = (0, SegmentGrid.End);
    private bool _seeks = true;

    private int FirstIndex => _grid.IndexOf(opening.Origin);

    private bool IsSuperseded => output.HasChanged && (folder.HasGone || (run.Job.Part is not null && run.IsFinishedElsewhere));

    private string ResumingHint => _finished.Count == 0 ? "" : $" The same job goes on from the segments in '{folder.Location}'.";

    public FileJobResult Complete()
    {
        try
        {
            Begin();
            return RestoreShare() ?? JoinIfLast();
        }
        catch (Exception failure) when (run.Stop.IsCancellationRequested
            && (failure is OperationCanceledException || (failure is LiveRestoreException && run.Job.Part is not null)))
        {
            // A scheduler stops a part by signalling every process, and the encoder's end is then no failure.
            return run.Interrupted([], ResumingHint);
        }
        catch (LiveRestoreException) when (IsSuperseded)
        {
            return Superseded();
        }
        catch (LiveRestoreException failure)
        {
            Refresh();
            if (_finished.Count > 0)
                throw new LiveRestoreException(failure.Message + ResumingHint, failure);
            if (run.Job.Part is null)
                folder.RemoveIfUnused();
            throw;
        }
    }

    private void Begin()
    {
        if (folder.Inspect() is { } other)
            run.Warn($"'{folder.Location}' holds segments made from {other}. They are not used, and go when the output is complete.");
        if (run.Job.Part is { } part)
            _share = _grid.ShareOf(part, _duration ?? Measure());
        Refresh();
        if (_finished.Values.Where(IsInShare).ToArray() is [_, ..] kept)
        {
            string count =
                Invariant($"{kept.Length} {(kept.Length == 1 ? "segment" : "segments")}, {kept.Sum(done => done.Steps.Length)} frames");
            run.Warn($"Resuming: what was already finished ({count}) is taken from '{folder.Location}'.");
        }
    }

    private TimeSpan Measure() => opening.Reader.Info.Source is { } source
        ? SourceProbe.Measure(source, _grid.FrameRate, run.Stop) - source.Start
        : TimeSpan.Zero;

    private bool IsInShare(SegmentRecord segment) => segment.Index >= _share.From && segment.Index < _share.To;

    private void Refresh() => _finished = folder.Finished(Redo);

    private void Redo(int index)
    {
        run.Warn(Invariant($"The segment at {_grid.StartOf(index).TotalSeconds:0.##} s is damaged, and is done again."));
        folder.Forget(index);
    }

    private int After(FrameMark? next) => next is null ? SegmentGrid.End : _grid.IndexOf(TimeSpan.FromTicks(next.Time));

    private int After(SegmentRecord segment) => Math.Max(segment.Index + 1, After(segment.Next));

    /// <summary>The finished segments that follow each other from the start.</summary>
    private List<SegmentRecord> Leading()
    {
        List<SegmentRecord> leading = [];
        for (int index = FirstIndex; _finished.TryGetValue(index, out SegmentRecord? segment); index = After(segment))
            leading.Add(segment);
        return leading;
    }

    // Returns a result only if the run ends here.
    private FileJobResult? RestoreShare()
    {
        for (int from = Math.Max(_share.From, FirstIndex); from < _share.To;)
        {
            if (_finished.TryGetValue(from, out SegmentRecord? done))
            {
                from = After(done);
                continue;
            }

            if (IsSuperseded)
                return Superseded();
            int to = Math.Min(_share.To, _finished.Keys.FirstOrDefault(index => index > from, SegmentGrid.End));
            (FileJobResult? interrupted, from) = Restore((from, to));
            if (interrupted is not null)
                return interrupted;
        }

        return null;
    }

    private (FileJobResult? Interrupted, int Next) Restore((int From, int To) range)
    {
        TimeSpan start = _grid.StartOf(range.From), needed = _seeks ? start - _warmUp : TimeSpan.Zero;
        bool goesOn = opening.IsUnused && opening.StartFor(needed) <= opening.Origin;
        if (!goesOn)
            opening.Dispose();
        using FrameSupply frames = goesOn ? opening : opening.Reopen(needed, start, run.Stop);
        using var sink = new SegmentSink(writer, folder, _grid, opening.Origin, Completed, run.Stop);
        (TimeSpan before, TimeSpan? length) = Progress(range.From);
        using var spool = new FrameSpool(folder.NewScratchPath, frames.Reader.Stream, run.Pool);
        var segments = new SegmentRun(_grid, range.From, range.To) { Spool = spool, Begins = sink.Announce };
        FrameMark? beyond = run.Pump(frames, segments, sink.Write, end => (before + end - start, length));
        spool.Dispose();
        if (run.Stop.IsCancellationRequested)
            return (Interrupted(sink), range.To);
        sink.Finish(beyond);
        _ownHeaders.UnionWith(sink.Headers);
        Refresh();
        return (null, After(beyond));

        SegmentRecord Completed(SegmentRecord segment) => segment with
        {
            ReadFrom = frames.Start.Ticks,
            End = segment.Next is null ? frames.End?.Ticks : null,
            Damage = frames.Reader.DamageSoFar,
            Warnings = frames.Warnings,
        };
    }

    // How much of the share counts as done before a run of segments begins, and how long the share is.
    private (TimeSpan Before, TimeSpan? Length) Progress(int from)
    {
        int done = from - _share.From + _finished.Values.Count(segment => IsInShare(segment) && segment.Index > from);
        return (_grid.StartOf(done), (_share.To == SegmentGrid.End ? _duration : _grid.StartOf(_share.To)) - _grid.StartOf(_share.From));
    }

    private FileJobResult Interrupted(SegmentSink sink)
    {
        (FrameMark First, EncodedSegment Segment)? remnant = sink.FinishRemnant();
        Refresh();
        if (!run.Job.KeepsPartial || run.Job.Part is not null)
            return Ended([]);
        SegmentRecord[] leading = [.. Leading().TakeWhile(folder.IsWhole)];
        Array.ForEach(leading, Append);
        if (remnant is var (first, segment) && first.Time == (leading is [.., var last] ? last.Next?.Time : opening.Origin.Ticks))
            writer.Append(segment);
        return Ended(writer.KeepPartial());

        FileJobResult Ended(IReadOnlyList<string> files)
        {
            sink.Dispose();
            if (_finished.Count == 0 && run.Job.Part is null)
                folder.RemoveIfUnused();
            return run.Interrupted(files, ResumingHint);
        }
    }

    private FileJobResult JoinIfLast()
    {
        opening.Dispose();
        Refresh();
        if (IsSuperseded)
            return Superseded();
        if (run.Job.Part is { } part && Leading() is not [.., { Next: null }])
            return new(
                FileJobOutcome.PartDone, $"Part {part} is done. {run.OutputName} is made when all parts are, or by the whole job.");
        FileJobResult result = JoinInTurn();

        // Windows keeps a folder while a file in it is open, so this waits until the lock is given up.
        if (result.Outcome is FileJobOutcome.Done or FileJobOutcome.Damaged)
            SegmentFolder.Remove(folder.Location);
        return result;
    }

    private FileJobResult JoinInTurn()
    {
        using IDisposable? turn = WaitForTurn();
        if (IsSuperseded)
            return run.FinishedElsewhere();
        return turn is null
            ? new(FileJobOutcome.PartDone, $"Part {run.Job.Part} is done, and another is joining {run.OutputName}.")
            : Mend() ?? Join();
    }

    private IDisposable? WaitForTurn()
    {
        IDisposable? turn;
        while ((turn = folder.TryLock()) is null && run.Job.Part is null && Directory.Exists(folder.Location))
        {
            run.Stop.WaitHandle.WaitOne(LockPolling);
            run.Stop.ThrowIfCancellationRequested();
        }

        return turn ?? (Directory.Exists(folder.Location) || IsSuperseded ? null
            : throw new LiveRestoreException($"'{folder.Location}' was removed while {run.OutputName} was being made. Run it again."));
    }

    // Does again whatever is damaged, missing or does not fit. Returns a result only if the run ends here.
    private FileJobResult? Mend()
    {
        _share = (0, SegmentGrid.End);
        HashSet<string> whole = [];
        for (int round = 0, most = _finished.Count + 4; round < most; round++)
        {
            Refresh();
            foreach (SegmentRecord segment in _finished.Values.Where(segment => !whole.Contains(segment.Hash)))
            {
                run.Stop.ThrowIfCancellationRequested();
                if (folder.IsWhole(segment))
                    whole.Add(segment.Hash);
                else
                    Redo(segment.Index);
            }

            ForgetMisfits();
            Refresh();
            if (Leading() is [.., { Next: null }])
                return null;
            _seeks &= round < 3;
            if (RestoreShare() is { } ended)
                return ended;
        }

        throw new LiveRestoreException($"The segments of {run.OutputName} do not stay as they were written. Check the disk.");
    }

    private void ForgetMisfits()
    {
        SegmentRecord[] misplaced = Misfits.OfInexactSeeks(Leading(), _finished.Values);
        SegmentRecord[] unlike = Misfits.OfUnlikeEncoders(_finished.Values, _ownHeaders);
        if (misplaced.Length > 0)
            run.Warn("Seeking in the input is not exact, so some segments are done again, reading from its start.");
        if (unlike.Length > 0)
            run.Warn("Some segments come from an encoder that differs from this machine's, and are done again so that all will play.");
        _seeks &= misplaced.Length == 0;
        foreach (SegmentRecord segment in misplaced.Union(unlike))
            folder.Forget(segment.Index);
    }

    private FileJobResult Join()
    {
        List<SegmentRecord> segments = Leading();
        foreach (string warning in segments.SelectMany(segment => segment.Warnings))
            run.Warn(warning);
        SegmentRecord last = segments.FindLast(segment => segment.Steps.Length > 0) ?? throw run.NoResult();
        segments.ForEach(Append);
        writer.Finish(segments[^1].End - last.Steps.Sum() is { } ticks ? TimeSpan.FromTicks(ticks) : null, run.Stop);
        run.Conclude(isShared: true);
        folder.Retire();
        string? damage = segments.Select(segment => segment.Damage).FirstOrDefault(found => found is not null);
        return run.Finished(segments.Sum(segment => (long)segment.Steps.Length), damage);
    }

    private void Append(SegmentRecord segment)
    {
        if (segment.Steps.Length > 0)
            writer.Append(new EncodedSegment(folder.PathOf(segment), segment.Times()));
    }

    private FileJobResult Superseded()
    {
        SegmentFolder.Remove(folder.Location);
        return run.FinishedElsewhere();
    }
}
