using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Video;

namespace LiveRestore.Media;

/// <summary>A file's sound, decoded for listening: 48 kHz stereo, in 16-bit little-endian samples.</summary>
public sealed class Soundtrack
{
    private static readonly TimeSpan ChunkLength = TimeSpan.FromMilliseconds(250);

    private readonly SourceFile _file;

    internal Soundtrack(SourceFile file) => _file = file with { Length = null };

    /// <summary>The samples from a time of the picture on. Gaps in the sound are silence, so that it stays in step.</summary>
    /// <exception cref="LiveRestoreException">The sound cannot be decoded.</exception>
    public IEnumerable<ReadOnlyMemory<byte>> Read(TimeSpan start, CancellationToken stop = default)
    {
        var log = new FfmpegLog();
        Probed track = _file.Sound.FirstOrDefault(stream => stream.Child("disposition")["default"] == "1", _file.Sound.First());
        using ChildProcess decoder = StartDecoder(_file with { Start = start }, track, log);
        using CancellationTokenRegistration killing = stop.Register(decoder.Kill);
        foreach (SoundChunk chunk in SoundChunk.ReadAll(decoder.Output, ChunkLength))
            yield return chunk.Samples;
        int status = decoder.WaitForExit();
        stop.ThrowIfCancellationRequested();
        if (status != 0)
            throw new LiveRestoreException($"The sound of '{_file.Path}' cannot be read: {log.Cause(status)}.");
    }

    /// <summary>Has FFmpeg write a track's samples to its standard output, from the start of the part.</summary>
    internal static ChildProcess StartDecoder(SourceFile part, Probed track, FfmpegLog log)
    {
        var ffmpeg = FfmpegInstallation.Require("Reading sound");
        return ffmpeg.Start(
            [
                .. part.InputOptions, "-map", $"0:{track.Index}", .. SoundChunk.FfmpegAlignment, .. SoundChunk.FfmpegFormat,
                .. part.OutputOptions, "-f", "s16le", "pipe:1", .. part.HasLooseTimes ? part.Discarding(ffmpeg, part.OutputOptions, 0) : [],
            ],
            log);
    }
}
