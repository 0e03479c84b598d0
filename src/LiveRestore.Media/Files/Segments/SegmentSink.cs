using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Files.Segments;

/// <summary>Encodes a run's frames into segments, and stores each while the next is being made.</summary>
/// <param name="writer">Gives the encoders.</param>
/// <param name="folder">Takes the segments.</param>
/// <param name="grid">Says where one ends.</param>
/// <param name="origin">The time of the video's first frame.</param>
/// <param name="complete">Adds what the reader knows to a record.</param>
/// <param name="stop">Once it is cancelled the chains are drained without the frames ahead, so what follows is not stored.</param>
internal sealed class SegmentSink(
    IJoiningWriter writer, SegmentFolder folder, SegmentGrid grid, TimeSpan origin, Func<SegmentRecord, SegmentRecord> complete,
    CancellationToken stop) : IDisposable
{
    private Open? _current;
    private Task _storing = Task.CompletedTask;

    /// <param name="source">The frame as it was read.</param>
    /// <param name="picture">What is written for it.</param>
    public void Write(Frame source, Frame picture)
    {
        TimeSpan time = source.Stamp.MediaTime;
        if (_current is null || (grid.IndexOf(time) != _current.Index && !stop.IsCancellationRequested))
        {
            var mark = FrameMark.Of(source);
            Close(mark);
            OutputFile file = folder.Begin(grid.IndexOf(time));
            _current = new Open(grid.IndexOf(time), mark, file, writer.BeginSegment(file.TemporaryPath, origin));
        }

        if (_storing.IsFaulted)
            _storing.GetAwaiter().GetResult();
        _current.Times.Add(time);
        _current.Encoder.Write(picture);
    }

    /// <summary>Stores the last segment, and waits until all are safe.</summary>
    /// <param name="next">The frame after it; null at the end of the video.</param>
    public void Finish(FrameMark? next)
    {
        Close(next);
        _storing.GetAwaiter().GetResult();
    }

    /// <summary>After an interruption: the frames since the last stored segment, playable until this is disposed.</summary>
    public (FrameMark First, EncodedSegment Segment)? FinishRemnant()
    {
        _storing.GetAwaiter().GetResult();
        _current?.Encoder.Finish();
        return _current is null ? null : (_current.First, new EncodedSegment(_current.File.TemporaryPath, _current.Times));
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _current, null)?.Dispose();
        Task.WaitAny(_storing);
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
                segment.Encoder.Finish();
                folder.Store(segment.File, record);
            }
        }
    }

    private sealed record Open(int Index, FrameMark First, OutputFile File, ISegmentEncoder Encoder) : IDisposable
    {
        public List<TimeSpan> Times { get; } = [];

        public void Dispose()
        {
            Encoder.Dispose();
            File.Dispose();
        }
    }
}
