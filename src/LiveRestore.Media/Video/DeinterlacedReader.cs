using System.Reactive.Subjects;
using System.Runtime.ExceptionServices;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Video;

/// <summary>Passes another reader's frames through <see cref="DeinterlaceStage"/>, one for one.</summary>
internal sealed class DeinterlacedReader : VideoReader
{
    private readonly VideoReader _interlaced;
    private readonly Subject<Frame> _frames = new();
    private readonly Queue<Frame> _results = new();
    private readonly IDisposable _chain;
    private Exception? _failure;
    private bool _hasEnded;

    /// <summary>Takes over <paramref name="interlaced"/>.</summary>
    public DeinterlacedReader(VideoReader interlaced, VideoReaderOptions options)
        : base(options)
    {
        _interlaced = interlaced;
        Info = interlaced.Info with { Format = interlaced.Format with { FieldOrder = FieldOrder.Progressive } };
        _chain = _frames.Restore(new RestoreOptions { LookAhead = true, Pool = Pool },
            new DeinterlaceStage { Rate = DeinterlaceRate.Frame })
            .Subscribe(result => _results.Enqueue(result.Lease()), failure => _failure = failure);
    }

    internal override VideoInfo Info { get; }

    internal override string? DamageSoFar => _interlaced.DamageSoFar;

    internal override void ForgetDamage() => _interlaced.ForgetDamage();

    private protected override Frame? ReadNext(CancellationToken stop)
    {
        while (_results.Count == 0 && !_hasEnded)
        {
            using Frame? frame = _interlaced.Read(stop);
            _hasEnded = frame is null;
            if (frame is null)
                _frames.OnCompleted();
            else
                _frames.OnNext(frame);
            if (_failure is not null)
                ExceptionDispatchInfo.Throw(_failure);
        }

        if (_results.TryDequeue(out Frame? result))
            return result;
        Damage = _interlaced.Damage;
        return null;
    }

    private protected override void Close()
    {
        _interlaced.Dispose();
        _chain.Dispose();
        _frames.Dispose();
        while (_results.TryDequeue(out Frame? result))
            result.Dispose();
    }
}
