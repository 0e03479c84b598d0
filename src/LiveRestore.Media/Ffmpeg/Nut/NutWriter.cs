using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Nut;

/// <summary>Writes raw frames with their times as NUT, in its plainest form: a sync point and a full header before each frame.</summary>
internal sealed class NutWriter(Stream pipe, FrameFormat format, Rational timeBase, Rational frameRate)
{
    private const int TimeBits = 7;
    private const byte FrameCode = 1;
    private const NutFrameFields EveryFrame =
        NutFrameFields.KeyFrame | NutFrameFields.StreamId | NutFrameFields.Time | NutFrameFields.SizeMultiple | NutFrameFields.Checksum;

    private readonly List<byte> _pending = [];
    private readonly List<byte> _body = [];
    private bool _started;

    /// <summary>Has FFmpeg read such a stream from its standard input, and begin with the first frame.</summary>
    public static string[] FfmpegInput =>
        ["-f", "nut", "-probesize", "32", "-fpsprobesize", "0", "-thread_queue_size", "2", "-i", "pipe:0"];

    /// <summary>Whether a second stream holds the samples of <see cref="SoundChunk"/>.</summary>
    public bool HasSound { get; init; }

    /// <summary>Writes a frame at <paramref name="time"/> ticks, which is not negative.</summary>
    public void Write(Frame frame, long time)
    {
        Announce(stream: 0, time, RawFrames.SizeOf(format));
        RawFrames.Write(pipe, frame, format.HasAlpha);
    }

    public void WriteSound(ReadOnlySpan<byte> samples, long time)
    {
        Announce(stream: 1, time, samples.Length);
        pipe.Write(samples);
    }

    private static void Append(List<byte> bytes, long number)
    {
        for (int shift = 56; shift > 0; shift -= 7)
        {
            if (number >> shift != 0)
                bytes.Add((byte)(0x80 | (number >> shift)));
        }

        bytes.Add((byte)(number & 0x7F));
    }

    private void Announce(int stream, long time, long size)
    {
        if (!_started)
            AddHeaders();
        _started = true;
        Numbers(time, 0);
        EndPacket(NutSyntax.SyncPoint);
        _body.Add(FrameCode);
        Numbers(stream, time + (1 << TimeBits), size);
        EndWithChecksum();
        pipe.Write(CollectionsMarshal.AsSpan(_pending));
        _pending.Clear();
    }

    private void AddHeaders()
    {
        _pending.AddRange(NutSyntax.Signature);
        Numbers(3, HasSound ? 2 : 1, short.MaxValue); // version, streams, sync distance
        Numbers(1, timeBase.Numerator, timeBase.Denominator); // time bases
        AddFrameCodes(NutFrameFields.Invalid, 1);
        AddFrameCodes(EveryFrame, 1);
        AddFrameCodes(NutFrameFields.Invalid, 253);
        Numbers(0); // elided headers
        EndPacket(NutSyntax.MainHeader);

        Numbers(0, 0); // stream, class: video
        Bytes(PixelFormats.NutTagOf(format));
        Numbers(0, TimeBits, 1, 0, 0, 0); // time base, time bits, longest time step, decoding delay, flags, the codec's own data
        Numbers(format.Width, format.Height, 0, 0, 0); // the pixel's shape and the colour space are left to FFmpeg's options
        EndPacket(NutSyntax.StreamHeader);

        if (HasSound)
        {
            Numbers(1, 1); // stream, class: sound
            Bytes([.. "PSD"u8, 16]); // signed little-endian samples
            Numbers(0, TimeBits, 1, 0, 0, 0);
            Numbers(SoundChunk.Rate, 1, SoundChunk.Channels);
            EndPacket(NutSyntax.StreamHeader);
        }

        Numbers(1, 0, 0, 0, 1); // stream plus one, chapter, its start, its length, entries
        Bytes(Encoding.ASCII.GetBytes(NutSyntax.FrameRateKey));
        Numbers(2); // a text follows
        Bytes(Encoding.ASCII.GetBytes(frameRate.ToString()));
        EndPacket(NutSyntax.Info);
    }

    // Six fields: time step, size unit, stream, size, reserved numbers, and how many codes share them.
    private void AddFrameCodes(NutFrameFields fields, int count) => Numbers((long)fields, 6, 0, 1, 0, 0, 0, count);

    private void Numbers(params ReadOnlySpan<long> numbers)
    {
        foreach (long number in numbers)
            Append(_body, number);
    }

    private void Bytes(byte[] bytes)
    {
        Numbers(bytes.Length);
        _body.AddRange(bytes);
    }

    private void EndPacket(ulong kind)
    {
        Span<byte> code = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(code, kind);
        _pending.AddRange(code);
        Append(_pending, _body.Count + sizeof(uint));
        EndWithChecksum();
    }

    private void EndWithChecksum()
    {
        Span<byte> checksum = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(checksum, NutSyntax.Checksum(CollectionsMarshal.AsSpan(_body)));
        _pending.AddRange(_body);
        _pending.AddRange(checksum);
        _body.Clear();
    }
}
