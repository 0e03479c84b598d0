using LiveRestore.Frames;
using LiveRestore.Media;

namespace LiveRestore.Web.Preview;

/// <summary>
/// Finds a file's frames by time. It keeps one unbroken stretch of them and the decoder behind it, so that a new chain, a step and
/// playing on need no seek. Frames are stamped with their time in the file, and are the caller's to dispose. For one thread.
/// </summary>
/// <param name="clip">The file.</param>
/// <param name="capacity">The frames to keep.</param>
/// <param name="closing">Ends the decoder. A call's own token does not, since the next call may want it.</param>
internal sealed class FrameCache(Clip clip, int capacity, CancellationToken closing) : IDisposable
{
    // Decoding on through so many frames is quicker than seeking.
    private const int NearFrames = 30;

    private readonly FramePool _pool = new();
    private readonly List<Frame> _frames = [];
    private Decoder? _decoder;

    // No frame from this time to the last one kept is missing.
    private double _from = double.PositiveInfinity;

    public static double TimeOf(Frame frame) => frame.Stamp.MediaTime.TotalSeconds;

    /// <summary>The first frame at or after a time; null past the end.</summary>
    public Frame? From(double time, CancellationToken stop)
    {
        time = Math.Max(0, time);
        double reached = _frames is [.., var last] ? TimeOf(last) : _from;
        bool isEarlier = time < _from - clip.Tolerance;
        if (isEarlier && _frames.Count > 0 && ((_from - time) * clip.FrameRate) + _frames.Count < capacity)
            ExtendBack(time, stop);
        else if (isEarlier || (_decoder is not null && time > reached + (NearFrames * clip.Interval)))
            Seek(time, stop);

        do
        {
            if (_frames.Find(frame => TimeOf(frame) >= time - clip.Tolerance) is { } found)
                return found.Lease();
            stop.ThrowIfCancellationRequested();
        }
        while (ReadOn());
        return null;
    }

    /// <summary>The frame that is showing at a time. Before the first frame that is the first, and after the last the last.</summary>
    /// <exception cref="LiveRestoreException">The file has no frame.</exception>
    public Frame At(double time, CancellationToken stop)
    {
        using (Frame? next = From(time, stop))
        {
            if (next is not null && TimeOf(next) <= time + clip.Tolerance)
                return next.Lease();
        }

        return Before(time, stop) ?? From(time, stop) ?? throw Clip.HasNoFrame(clip.Path);
    }

    public Frame? After(double time, CancellationToken stop) => From(time + (2 * clip.Tolerance), stop);

    /// <summary>The last frame before a time; null at the start.</summary>
    public Frame? Before(double time, CancellationToken stop)
    {
        // Frames may be far apart, and a file may end long before it says.
        for (double reach = 1.5 * clip.Interval; ; reach *= 4)
        {
            Frame? latest = null;
            try
            {
                for (Frame? next = From(time - reach, stop); next is not null; next = After(TimeOf(latest), stop))
                {
                    if (TimeOf(next) >= time - clip.Tolerance)
                    {
                        next.Dispose();
                        break;
                    }

                    latest?.Dispose();
                    latest = next;
                }

                if (latest is not null || reach >= time)
                    return latest?.Lease();
            }
            finally
            {
                latest?.Dispose();
            }
        }
    }

    public void Dispose()
    {
        _decoder?.Reader.Dispose();
        _frames.ForEach(frame => frame.Dispose());
        _frames.Clear();
        (_decoder, _from) = (null, double.PositiveInfinity);
    }

    private void Seek(double time, CancellationToken stop)
    {
        // A decoder takes a while to end, which the new one need not wait for.
        if (_decoder is { } former)
            _ = Task.Run(former.Reader.Dispose, CancellationToken.None);
        _decoder = null;
        Dispose();
        (_decoder, _from) = (Open(time, stop), time);
    }

    private bool ReadOn()
    {
        if (_decoder?.Read(closing) is not { } frame)
        {
            _decoder?.Reader.Dispose();
            _decoder = null;
            return false;
        }

        _frames.Add(frame);
        if (_frames.Count > capacity)
        {
            using Frame oldest = _frames[0];
            _frames.RemoveAt(0);
            _from = Math.Max(_from, TimeOf(oldest) + (2 * clip.Tolerance));
        }

        return true;
    }

    private void ExtendBack(double time, CancellationToken stop)
    {
        Decoder? decoder = Open(time, stop);
        List<Frame> earlier = [];
        try
        {
            while (decoder?.Read(stop) is { } frame)
            {
                using (frame)
                {
                    if (TimeOf(frame) >= TimeOf(_frames[0]) - clip.Tolerance)
                        break;
                    earlier.Add(frame.Lease());
                }
            }

            _frames.InsertRange(0, earlier);
            earlier.Clear();
            _from = time;
        }
        finally
        {
            earlier.ForEach(frame => frame.Dispose());
            decoder?.Reader.Dispose();
        }
    }

    private Decoder? Open(double time, CancellationToken stop)
    {
        // Some readers count time from their first frame, so the start is put a hair before where one is due.
        double due = Math.Floor((time + (clip.Tolerance / 2)) * clip.FrameRate) * clip.Interval;
        var start = TimeSpan.FromSeconds(Math.Max(0, due - (clip.Tolerance / 2)));
        try
        {
            var reader = VideoReader.Open(clip.Path, new() { Start = start, Pool = _pool }, stop);
            return new Decoder(reader, start, TimeSpan.FromSeconds(due));
        }
        catch (LiveRestoreException) when (start > TimeSpan.Zero && File.Exists(clip.Path))
        {
            // There is no frame so late.
            return null;
        }
    }

    /// <summary>A reading from <c>Start</c>. If its first frame has the time zero, its times count from <c>Due</c>.</summary>
    private sealed record Decoder(VideoReader Reader, TimeSpan Start, TimeSpan Due)
    {
        private TimeSpan? _origin;

        public Frame? Read(CancellationToken stop)
        {
            using Frame? frame = Reader.Read(stop);
            _origin ??= frame?.Stamp.MediaTime == TimeSpan.Zero ? Due : Start;
            return frame?.Lease(frame.Stamp with { MediaTime = _origin.Value + frame.Stamp.MediaTime });
        }
    }
}
