using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>A moment of sound and the time of its first sample. All sound is 48 kHz stereo, in 16-bit little-endian samples.</summary>
internal readonly record struct SoundChunk(TimeSpan Time, ReadOnlyMemory<byte> Samples)
{
    public const int Rate = 48_000, Channels = 2;

    private const int BytesPerInstant = Channels * sizeof(short);

    /// <summary>Has FFmpeg give such samples.</summary>
    public static string[] FfmpegFormat => ["-ar", $"{Rate}", "-ac", $"{Channels}", "-c:a", "pcm_s16le"];

    /// <summary>
    /// Has FFmpeg put each sample where its timestamp says, counting from zero. It stretches the sound by up to half a per cent,
    /// which nobody hears, and cuts or pads it where it is off by more than 20 ms. The resampler is on from the start: switched on
    /// by the first stretch, it would forget its place and pad all the time that has passed.
    /// </summary>
    public static string[] FfmpegAlignment => ["-af", $"aresample={Rate}:swr_flags=res:async={Rate / 200}:min_hard_comp=0.02:first_pts=0"];

    public TimeSpan Length => LengthOf(Samples.Length);

    public TimeSpan End => Time + Length;

    public static TimeSpan LengthOf(long bytes) => new Rational(1, Rate).Times(bytes / BytesPerInstant);

    public static int BytesIn(TimeSpan length) => (int)new Rational(1, Rate).TicksIn(length) * BytesPerInstant;

    /// <summary>The next <paramref name="length"/> of a pipe; less at its end.</summary>
    public static SoundChunk Read(Stream pipe, TimeSpan time, TimeSpan length)
    {
        byte[] samples = new byte[Math.Max(0, BytesIn(length))];
        int read = pipe.ReadAtLeast(samples, samples.Length, throwOnEndOfStream: false);
        return new SoundChunk(time, samples.AsMemory(0, read - (read % BytesPerInstant)));
    }

    /// <summary>A whole pipe in chunks, timed by their place in it.</summary>
    public static IEnumerable<SoundChunk> ReadAll(Stream pipe, TimeSpan length)
    {
        for (long bytes = 0; Read(pipe, LengthOf(bytes), length) is { Samples.IsEmpty: false } chunk; bytes += chunk.Samples.Length)
            yield return chunk;
    }

    public SoundChunk Shifted(TimeSpan by) => this with { Time = Time + by };

    /// <summary>What is left from a time on.</summary>
    public SoundChunk From(TimeSpan time) =>
        time <= Time ? this : new SoundChunk(time, time >= End ? default : Samples[BytesIn(time - Time)..]);
}
