using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>A played file's own sound, decoded in step with the frames that are recorded. Each pass starts it afresh.</summary>
internal sealed class FileSound(SourceFile file, FileInput input, LiveSource source) : ISound
{
    private static readonly TimeSpan LongestChunk = TimeSpan.FromMilliseconds(100);

    private readonly FfmpegLog _log = new();
    private ChildProcess? _decoder, _nextDecoder;
    private TimeSpan? _taken;
    private TimeSpan _decoded;
    private long _pass;
    private bool _hasFailed;

    public IEnumerable<SoundChunk> Take(FrameStamp latest, bool isEnd)
    {
        TimeSpan until = latest.MediaTime + (isEnd ? input.Interval : TimeSpan.Zero);
        for (TimeSpan from = _taken ??= latest.MediaTime, to; from < until && !_hasFailed; _taken = from = to)
        {
            // Until the picture has started again, the length of a pass is unknown, and lies ahead.
            long played = (from - source.TimelineShift - input.FirstTime).Ticks;
            (long pass, long position) = Math.DivRem(played, input.PassLength.Ticks);
            to = from + new[] { until - from, LongestChunk, input.PassLength - TimeSpan.FromTicks(position) }.Min();
            yield return Read(pass, TimeSpan.FromTicks(position), from, to);
        }
    }

    public void Dispose()
    {
        _decoder?.Dispose();
        _nextDecoder?.Dispose();
    }

    private SoundChunk Read(long pass, TimeSpan position, TimeSpan from, TimeSpan to)
    {
        try
        {
            if (_decoder is null || pass != _pass)
            {
                // A decoder takes several frames' time to start, so the next pass's is always waiting.
                _decoder?.Dispose();
                (_decoder, _pass, _decoded) = (_nextDecoder ?? Start(position), pass, from);
                _nextDecoder = input.Loops ? Start(TimeSpan.Zero) : null;
            }

            SoundChunk chunk = SoundChunk.Read(_decoder.Output, _decoded, to - _decoded);
            bool hasEnded = chunk.End < to - SoundQueue.ChunkLength;
            _decoded = hasEnded ? to : chunk.End;
            return hasEnded && _decoder.WaitForExit() is not 0 and int status
                ? throw new LiveRestoreException($"{_log.Cause(status)}.")
                : chunk;
        }
        catch (LiveRestoreException failure)
        {
            _hasFailed = true;
            source.Notices.Warn($"The file's sound cannot be read, so the recording goes on without it. {failure.Message}");
            return default;
        }
    }

    private ChildProcess Start(TimeSpan position) =>
        Soundtrack.StartDecoder(file with { Start = input.FirstTime + position }, file.Sound.First(), _log);
}
