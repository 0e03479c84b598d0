using System.Collections.Concurrent;
using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Files.Segments;

/// <summary>Encodes a run's results into segments, and stores each while the next is being made.</summary>
/// <param name="writer">Gives the encoders.</param>
/// <param name="folder">Takes the segments.</param>
/// <param name="grid">Says where one ends.</param>
/// <param name="origin">The time of the video's first frame.</param>
/// <param name="complete">Adds what the reader knows to a record.</param>
/// <param name="stop">Once it is cancelled the chain is drained without the frames ahead, so what follows is not stored.</param>
internal sealed class SegmentSink(
    IJoiningWriter writer, SegmentFolder folder, SegmentGrid grid, TimeSpan origin, Func<SegmentRecord, SegmentRecord> complete,
    CancellationToken stop) : IDisposable
{
    private readonly ConcurrentQueue<FrameMark> _firstFrames = new();
    private Open? _current;
    private Task _storing = Task.CompletedTask;

    /// <summary>The stream headers of the segments that it has stored. Complete once it is finished.</summary>
    public HashSet<string> Headers { get; } = [];

    /// <summary>Learns a segment's first frame, on any thread. A stage may drop that frame, or all of the segment's.</summary>
    public void Announce(FrameMark first) => _firstFrames.Enqueue(first);

    /// <param name="source">The frame as it was read.</param>
    /// <param name="picture">A result of it.</param>
    public void Write(Frame source, Frame picture)
    {
        if (_current is null || !stop.IsCancellationRequested)
            AdvanceTo(grid.IndexOf(source.Stamp.MediaTime));
        if (_storing.IsFaulted)
            _storing.GetAwaiter().GetResult();
        Open segment = _current ?? throw new InvalidOperationException("A segment was not announced.");
        segment.Times.Add(picture.Stamp.MediaTime);
        (segment.Encoder ??= writer.BeginSegment(segment.File.TemporaryPath, origin)).Write(picture);
    }

    /// <summary>Stores the last segment, and waits until all are safe.</summary>
    /// <param name="next">The frame after it; null at the end of the video.</param>
    public void Finish(FrameMark? next)
    {
        AdvanceTo(SegmentGrid.End);
        Close(next);
        _storing.GetAwaiter().GetResult();
    }

    /// <summary>After an interruption: the frames since the last stored segment, playable until this is disposed.</summary>
    public (FrameMark First, EncodedSegment Segment)? FinishRemnant()
    {
        _storing.GetAwaiter().GetResult();
        _current?.Encoder?.Finish();
        return _current?.Encoder is null ? null : (_current.First, new EncodedSegment(_current.File.TemporaryPath, _current.Times));
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _current, null)?.Dispose();
        Task.WaitAny(_storing);
    }

    private void AdvanceTo(int index)
    {
        while (_current?.Index != index && _firstFrames.TryDequeue(out FrameMark? first))
        {
            Close(first);
            int next = grid.IndexOf(TimeSpan.FromTicks(first.Time));
            _current = new Open(next, first, folder.Begin(next));
        }
    }

    private void Close(FrameMark? next)
    {
        _storing.GetAwaiter().GetResult();
        if (Interlocked.Exchange(ref _current, null) is not { } segment)
            return;
        SegmentRecord record = complete(new SegmentRecord(segment.Index, segment.First, next, SegmentRecord.StepsOf(segment.Times)));
        _storing = Task.Factory.StartNew(Store, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void Store()
        {
            using (segment)
            {
                segment.Encoder?.Finish();
                string? headers = segment.Encoder is null ? null : writer.HeadersOf(segment.File.TemporaryPath);
                if (headers is not null)
                    Headers.Add(headers);
                folder.Store(segment.File, record with { Headers = headers });
            }
        }
    }

    private sealed record Open(int Index, FrameMark First, OutputFile File) : IDisposable
    {
        public List<TimeSpan> Times { get; } = [];

        public ISegmentEncoder? Encoder { get; set; }

        public void Dispose()
        {
            Encoder?.Dispose();
            File.Dispose();
        }
    }
}
