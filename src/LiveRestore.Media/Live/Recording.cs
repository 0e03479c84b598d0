using System.Reactive.Linq;
using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Live;

/// <summary>The sink that records restored frames, each at its own time, to a file that is whole at every moment.</summary>
public sealed class Recording
{
    // The queue rides out a slow moment of the disk. It is short because what waits in it is lost if the program is killed.
    private const double QueuedSeconds = 1;
    private const long QueuedPixels = 32_000_000;

    private static readonly Sink Sink = new("recorder", InBackground: true);

    private readonly RecordingFile _file;

    private Recording(IObservable<FramePair> frames, RecordingFile file, LiveSource source, RecordingOptions options)
    {
        _file = file;
        Completion = Record(frames, source, options);
    }

    /// <summary>The file.</summary>
    public string Path => _file.Path;

    /// <summary>How long it plays so far.</summary>
    public TimeSpan Length => _file.Length;

    /// <summary>The microphone that it is listening to now, if any. Show it to the user.</summary>
    public MicrophoneInfo? Microphone => _file.Microphone;

    /// <summary>Ends after the stream, once the file is complete. It carries the failure of the stream, the encoder or the disk.</summary>
    public Task Completion { get; }

    /// <summary>Refuses, before a camera is turned on, a recording that could not be made or would replace an input.</summary>
    /// <exception cref="LiveRestoreException">The reason.</exception>
    public static void Check(string path, RecordingOptions options, params IEnumerable<string> inputs)
    {
        RecordingPlan.Check(path);
        if (options.Microphone is not null && !RecordingPlan.HoldsSound(path))
            throw new LiveRestoreException($"'{path}' cannot hold a microphone's sound. Record to another kind of file, such as .mkv.");
        if (options.IfTaken != IfTaken.Number)
            OutputFile.Check(path, options.IfTaken == IfTaken.Replace, inputs);
    }

    /// <summary>Subscribes to <paramref name="frames"/> and records them until they end.</summary>
    /// <param name="frames">The restored frames of <paramref name="source"/>.</param>
    /// <param name="path">Its ending chooses the container: .mp4, .m4v, .mov, .mkv, .webm, .ts, .avi or .y4m.</param>
    /// <param name="source">It gives the size and the rate unless the options do, and its notices tell how the recording ended.</param>
    /// <param name="options">How to record.</param>
    /// <exception cref="LiveRestoreException">The file cannot be written.</exception>
    public static Recording Start(IObservable<FramePair> frames, string path, LiveSource source, RecordingOptions? options = null)
    {
        options ??= new RecordingOptions();
        Check(path, options, source.File is { } played ? [played] : []);
        var file = new RecordingFile(options.IfTaken == IfTaken.Number ? FreshFile.Create(path) : path, source, options);
        source.Notices.Tell($"Recording to {file.Path}{(file.Microphone is { } open ? $", with the microphone {open}" : "")}.");
        return new Recording(frames, file, source, options);
    }

    private async Task Record(IObservable<FramePair> frames, LiveSource source, RecordingOptions options)
    {
        StreamFormat stream = options.Stream ?? source.Stream;
        double room = Math.Min(QueuedSeconds * source.FrameRateOf(stream), QueuedPixels / ((long)stream.Frame.Width * stream.Frame.Height));
        DeliveryPolicy policy = options.KeepEveryFrame ? DeliveryPolicy.Blocking() : DeliveryPolicy.DropWhenFull((int)Math.Max(4, room));
        long offered = 0;
        Exception? upstreamFailure = null;
        using (_file)
        {
            await frames.Do(_ => offered++, failure => upstreamFailure = failure).OnErrorResumeNext(Observable.Empty<FramePair>())
                .DeliverTo(Sink, policy, _file.Write).ConfigureAwait(false);
            _file.Finish();
        }

        if (_file.Frames == 0)
            source.Notices.Warn($"No frame arrived, so {Path} was not kept.");
        else if (offered > _file.Frames)
            source.Notices.Warn($"Saved {_file}. The encoder fell behind, and {offered - _file.Frames} frames were left out.");
        else
            source.Notices.Tell($"Saved {_file}.");
        if (upstreamFailure is not null)
            await Task.FromException(upstreamFailure).ConfigureAwait(false);
    }
}
