using LiveRestore.Frames;
using LiveRestore.Presets;

namespace LiveRestore.Media.Files;

/// <summary>
/// One reading of a job's input, with times from the start of the job. It includes any frames that were looked at before the run,
/// which a pipe cannot give twice.
/// </summary>
internal sealed class FrameSupply : IDisposable
{
    // A decoder and the deinterlacer need a few frames before theirs are right.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(1);

    private readonly string _path;
    private readonly VideoReaderOptions _options;
    private readonly Queue<Frame> _readAhead = new();
    private readonly List<string> _warnings = [];
    private TimeSpan? _trustedFrom;
    private TimeSpan _latest = TimeSpan.MinValue;
    private bool _isDisposed;

    private FrameSupply(string path, VideoReaderOptions options, TimeSpan start, CancellationToken stop)
    {
        (_path, _options, Start) = (path, options, start);
        Reader = VideoReader.Open(
            path, options with { Start = options.Start + start, Duration = options.Duration - start, Warn = Warn }, stop);
    }

    public VideoReader Reader { get; }

    /// <summary>Where this reading begins.</summary>
    public TimeSpan Start { get; }

    /// <summary>The time of the job's first frame.</summary>
    public TimeSpan Origin { get; private set; }

    /// <summary>After the last frame: when that ends, if the input tells.</summary>
    public TimeSpan? End => Reader.LastFrame?.Length + _latest;

    /// <summary>Whether all of its frames are still to come.</summary>
    public bool IsUnused { get; private set; } = true;

    /// <summary>What the reader has said so far.</summary>
    public string[] Warnings
    {
        get
        {
            lock (_warnings)
                return [.. _warnings];
        }
    }

    /// <summary>Reads from the start of the job, and waits for the first frame.</summary>
    /// <exception cref="LiveRestoreException">There is none.</exception>
    public static FrameSupply Open(string path, VideoReaderOptions options, string name, CancellationToken stop)
    {
        var supply = new FrameSupply(path, options, TimeSpan.Zero, stop);
        try
        {
            Frame first = supply.Reader.Read(stop) ?? throw new LiveRestoreException(supply.Reader.Damage is { } damage
                ? $"No frame of {name} can be read: {damage}. Copy or export it again."
                : options.NoFramesIn(name))
            {
                Cause = options.Start > TimeSpan.Zero || options.Duration is not null ? FailureCause.EmptyRange : FailureCause.Other,
            };
            supply._readAhead.Enqueue(first);
            supply.Origin = supply.TimeOf(first);
            return supply;
        }
        catch
        {
            supply.Dispose();
            throw;
        }
    }

    /// <summary>Another reading, whose frames are right from a time on. Where a seek fails, it reads from the start.</summary>
    /// <param name="time">Of the first frame that is needed.</param>
    /// <param name="trustedFrom">What the decoder says before this time is not taken for damage.</param>
    /// <param name="stop">Gives up.</param>
    public FrameSupply Reopen(TimeSpan time, TimeSpan trustedFrom, CancellationToken stop)
    {
        Rational tick = Reader.Info.TimeBase;
        TimeSpan start = tick.Times(tick.TicksIn(StartFor(time)));
        VideoReaderOptions options = _options with { Like = Reader.Info };
        try
        {
            if (start > TimeSpan.Zero && !(start >= options.Duration))
                return new FrameSupply(_path, options, start, stop) { Origin = Origin, _trustedFrom = trustedFrom };
        }
        catch (LiveRestoreException)
        {
            // Only a reading from the start can tell whether the video ends before that.
        }

        return new FrameSupply(_path, options, TimeSpan.Zero, stop) { Origin = Origin };
    }

    /// <summary>Where a reading must begin for its frames to be right from a time on.</summary>
    public TimeSpan StartFor(TimeSpan time) => time - Settling - Reader.Info.FrameRate.Inverse.Times(4);

    /// <summary>Frames to diagnose, for the caller to dispose.</summary>
    public IEnumerable<Frame> Sample(CancellationToken stop) =>
        Inputs.CanBeReadAgain(_path) ? FootageSample.Read(_path, _options with { Warn = null }, stop) : ReadAhead(stop);

    public IEnumerable<Frame> ReadAll(CancellationToken stop)
    {
        IsUnused = false;
        while ((_readAhead.TryDequeue(out Frame? early) ? early : Reader.Read(stop)) is { } read)
        {
            _latest = TimeOf(read) > _latest ? TimeOf(read) : _latest;
            if (_latest >= _trustedFrom)
            {
                Reader.ForgetDamage();
                _trustedFrom = null;
            }

            Frame frame = read.Lease(read.Stamp with { MediaTime = _latest });
            read.Dispose();
            yield return frame;
        }
    }

    public void Dispose()
    {
        IsUnused = false;
        while (_readAhead.TryDequeue(out Frame? frame))
            frame.Dispose();
        if (!Interlocked.Exchange(ref _isDisposed, true))
            Reader.Dispose();
    }

    // Going through whole ticks makes a frame's time the same from wherever it is read.
    private TimeSpan TimeOf(Frame frame) => Reader.Info.TimeBase.Times(Reader.Info.TimeBase.TicksIn(Start + frame.Stamp.MediaTime));

    private IEnumerable<Frame> ReadAhead(CancellationToken stop)
    {
        while (_readAhead.Count < Diagnosis.FramesWanted && Reader.Read(stop) is { } frame)
            _readAhead.Enqueue(frame);
        foreach (Frame frame in _readAhead)
            yield return frame.Lease();
    }

    private void Warn(string line)
    {
        lock (_warnings)
            _warnings.Add(line);
        _options.Warn?.Invoke(line);
    }
}
