using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>An open microphone. If it fails or is unplugged the user is told once, and it is tried again until it is back.</summary>
internal sealed class MicrophoneSound : ISound
{
    private static readonly TimeSpan StallPatience = TimeSpan.FromSeconds(5), RetryPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FramesCompared = TimeSpan.FromSeconds(1), OpeningPatience = TimeSpan.FromSeconds(1.5);

    private readonly MicrophoneInfo _microphone;
    private readonly NoticeBoard _notices;
    private readonly SoundQueue _heard = new();
    private readonly Queue<FrameStamp> _recent = new();
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _opened = new();
    private readonly Thread _listener;
    private volatile ArrivalClock _clock = new();
    private volatile bool _isLost;

    public MicrophoneSound(MicrophoneInfo microphone, NoticeBoard notices)
    {
        (_microphone, _notices) = (microphone, notices);
        _listener = new Thread(Listen) { IsBackground = true, Name = "microphone" };
        _listener.Start();
    }

    /// <summary>Null while it is lost, and once it is closed.</summary>
    public MicrophoneInfo? Open => _isLost || _closing.IsCancellationRequested ? null : _microphone;

    /// <summary>Waits for the first sound, so that a recording need not begin in silence; but not long, nor past a failure.</summary>
    public void WaitUntilOpen() => _opened.Task.Wait(OpeningPatience);

    public IEnumerable<SoundChunk> Take(FrameStamp latest, bool isEnd)
    {
        if (isEnd)
            Dispose();
        if (_recent.LastOrDefault() != latest || _recent.Count == 0)
            _recent.Enqueue(latest);
        while (latest.MediaTime - _recent.Peek().MediaTime > FramesCompared)
            _recent.Dequeue();

        // As with sound, the frame that was least delayed shows how the timeline stands to the clock.
        TimeSpan shift = _recent.Max(frame => frame.MediaTime - Stopwatch.GetElapsedTime(0, frame.CaptureTimestamp));
        Release(Stopwatch.GetElapsedTime(0));
        return _heard.TakeBefore(TimeSpan.MaxValue).Select(chunk => chunk.Shifted(shift));
    }

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Join(StallPatience);
    }

    // Both threads release, since either may be the one that stalls.
    private void Release(TimeSpan now)
    {
        lock (_heard)
            _clock.Release(now).ForEach(_heard.Add);
    }

    private void Listen()
    {
        do
        {
            string cause = Capture();
            if (!_isLost && !_closing.IsCancellationRequested)
                _notices.Warn($"The microphone {_microphone} has stopped: {cause}. The recording goes on, silent until it is back.");
            _isLost = true;
            _opened.TrySetResult();
        }
        while (!_closing.Token.WaitHandle.WaitOne(RetryPause));
    }

    // Under its old number there may be another microphone by now, which nobody has asked to record.
    private MicrophoneInfo? AsListedNow() => !_microphone.IsNumbered || (_microphone.Name == MicrophoneList.SystemsChoice && !_isLost)
        ? _microphone
        : MicrophoneList.FindAgain(_microphone, MicrophoneList.Renumbered());

    /// <summary>Listens until that ends, and returns why it did.</summary>
    private string Capture()
    {
        (var log, _clock) = (new FfmpegLog(), new ArrivalClock());
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token);
        try
        {
            if (AsListedNow() is not { } microphone)
                return "it is not connected";
            using ChildProcess capture = FfmpegInstallation.Require("Recording").Start(
                [.. microphone.Input, .. SoundChunk.FfmpegFormat, "-flush_packets", "1", "-f", "s16le", "pipe:1"], log);
            using CancellationTokenRegistration killing = giveUp.Token.Register(capture.Kill);
            using PulseWatch? watch = PulseWatch.TryStart(_microphone, capture.Kill);
            giveUp.CancelAfter(StallPatience);
            foreach (SoundChunk chunk in SoundChunk.ReadAll(capture.Output, SoundQueue.ChunkLength))
            {
                TimeSpan arrival = Stopwatch.GetElapsedTime(0);
                _clock.Add(chunk, arrival);
                Release(arrival);
                _opened.TrySetResult();
                giveUp.CancelAfter(StallPatience);
                if (_isLost)
                    _notices.Tell($"The microphone {_microphone} is back.");
                _isLost = false;
            }

            // What came last may be another microphone's.
            if (watch is { IsUnplugged: true })
            {
                _clock = new ArrivalClock();
                return "it was unplugged";
            }

            Release(TimeSpan.MaxValue);
            return giveUp.IsCancellationRequested ? "it gives no sound" : log.Cause(capture.WaitForExit());
        }
        catch (LiveRestoreException failure)
        {
            return failure.Message.TrimEnd('.');
        }
    }
}
