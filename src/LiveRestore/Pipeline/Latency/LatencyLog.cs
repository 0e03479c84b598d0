using System.Reactive.Disposables;
using System.Reactive.Linq;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>Accounts for every captured frame, in constant memory. Safe on any thread.</summary>
public sealed class LatencyLog
{
    // A sink may keep one frame for ever, as a paused window does. Past this many later frames its record is closed without it.
    private const int MostOpenRecords = 512;
    private const int RecentRecords = 512;

    private readonly Lock _gate = new();
    private readonly LinkedList<FrameRecord> _inOrder = new();
    private readonly Queue<FrameRecord> _recent = new();
    private readonly RunTotals _totals = new();
    private readonly ProcessorUse _processor;
    private long? _firstCapture;

    /// <summary>An empty log. Give it to several chains for them to report as one.</summary>
    public LatencyLog() : this(TimeProvider.System)
    {
    }

    internal LatencyLog(TimeProvider time, Func<TimeSpan>? processorTime = null)
    {
        Time = time;
        _processor = new(processorTime ?? (() => Environment.CpuUsage.TotalTime));
    }

    private event Action<FrameRecord>? Published;

    internal TimeProvider Time { get; }

    /// <summary>The moment that a frame's capture timestamp stands for, to follow "Latency starts from".</summary>
    public string ClockOrigin { get; set; } = "the moment each frame was read";

    /// <summary>Every finished record, in the order of capture. Observers run inside the log's lock, so they must be quick.</summary>
    public IObservable<FrameRecord> Records => Observable.Create<FrameRecord>(observer =>
    {
        Published += observer.OnNext;
        return Disposable.Create(() => Published -= observer.OnNext);
    });

    /// <summary>Frames that something still holds. They are in no count until it lets go.</summary>
    internal int InFlight { get; private set; }

    /// <summary>Opens the record of a borrowed frame. One without a capture timestamp counts as captured now.</summary>
    internal FramePair Capture(Frame frame)
    {
        long now = Time.GetTimestamp(), stamped = frame.Stamp.CaptureTimestamp;
        long captured = stamped == 0 ? now : Math.Min(stamped, now);
        lock (_gate)
        {
            if (_firstCapture is null)
                _processor.Update(runMs: 0);
            var record = new FrameRecord(this, frame.Stamp, captured, Milliseconds(_firstCapture ??= captured, captured));
            return FramePair.Unrestored(frame, Open(record, after: null));
        }
    }

    /// <summary>Enters a record right after another, or else last.</summary>
    internal FrameRecord Open(FrameRecord record, FrameRecord? after)
    {
        lock (_gate)
        {
            record.Place = after?.Place is { List: not null } place ? _inOrder.AddAfter(place, record) : _inOrder.AddLast(record);
            InFlight++;
            if (_inOrder is { Count: > MostOpenRecords, First.Value: { Processed: true } oldest })
                Close(oldest);
            return record;
        }
    }

    /// <summary>Takes a record out, as if it had never been entered.</summary>
    internal void Withdraw(FrameRecord record)
    {
        lock (_gate)
        {
            if (record is not { IsClosed: false, Place: { } place })
                return;
            record.IsClosed = true;
            InFlight--;
            _inOrder.Remove(place);
            PublishClosed();
        }
    }

    /// <summary>The last few hundred frames, roughly oldest first.</summary>
    public IReadOnlyList<FrameRecord> Recent()
    {
        lock (_gate)
            return [.. _recent];
    }

    /// <summary>The last second or so. It is cheap enough to take for every frame.</summary>
    public LiveSnapshot Snapshot()
    {
        lock (_gate)
        {
            double nowMs = _firstCapture is { } first ? MillisecondsSince(first) : 0;
            return LiveSnapshot.Of(_recent, _totals.Frames, nowMs, _processor.RecentCores);
        }
    }

    /// <summary>The whole run so far.</summary>
    public RunSummary Summarize()
    {
        lock (_gate)
            return _totals.Summarize(ClockOrigin, _processor.TotalMs);
    }

    internal double Milliseconds(long from, long to) => (to - from) * 1000.0 / Time.TimestampFrequency;

    internal double MillisecondsSince(long timestamp) => Milliseconds(timestamp, Time.GetTimestamp());

    /// <summary>Ends the run: frames that a sink still holds are counted as they stand.</summary>
    internal void CloseAll()
    {
        lock (_gate)
        {
            while (_inOrder.First?.Value is { } oldest)
                Close(oldest);
        }
    }

    internal void Close(FrameRecord record)
    {
        lock (_gate)
        {
            if (record.IsClosed)
                return;
            record.IsClosed = true;
            InFlight--;
            _totals.Add(record);
            _processor.Update(_firstCapture is { } first ? MillisecondsSince(first) : 0);
            if (_recent.Count == RecentRecords)
                _recent.Dequeue();
            _recent.Enqueue(record);
            PublishClosed();
        }
    }

    private void PublishClosed()
    {
        while (_inOrder.First?.Value is { IsClosed: true } oldest)
        {
            _inOrder.RemoveFirst();
            Published?.Invoke(oldest);
        }
    }
}
