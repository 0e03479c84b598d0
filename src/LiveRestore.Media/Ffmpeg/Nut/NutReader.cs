using System.Buffers.Binary;
using System.Text;
using LiveRestore.Frames;

namespace LiveRestore.Media.Ffmpeg.Nut;

/// <summary>
/// Reads the headers of a NUT pipe with one video stream, and leaves each frame's bytes for the caller.
/// It throws <see cref="EndOfStreamException"/> if the pipe ends inside a header, and <see cref="InvalidDataException"/> for
/// anything wrong.
/// </summary>
internal sealed class NutReader(Stream pipe)
{
    // Only the closing index is longer than a few hundred bytes, and it is skipped.
    private const int LongestParsedPacket = 1 << 16;

    private readonly FrameCode[] _codes = new FrameCode[256];
    private Rational? _timeBase;
    private NutHeader? _header;
    private bool _started;
    private int _timeBits;
    private long _lastTime;

    /// <summary>Known once the first frame has been announced.</summary>
    public NutHeader Header => _header ?? throw Invalid("a frame comes before its stream's header");

    /// <summary>The time in ticks and the size of the frame whose bytes come next. Null at the end.</summary>
    public (long Time, long Size)? NextFrame()
    {
        if (!_started && !ReadBytes(pipe, NutSyntax.Signature.Length).AsSpan().SequenceEqual(NutSyntax.Signature))
            throw Invalid("the signature is missing");
        _started = true;
        int code;
        while ((code = pipe.ReadByte()) == NutSyntax.PacketMark)
            ReadPacket();
        return code < 0 ? null : ReadFrameHeader(_codes[code]);
    }

    private static InvalidDataException Invalid(string reason) => new($"The NUT stream is invalid: {reason}.");

    // Seven bits a byte, the most significant first.
    private static long Unsigned(Stream stream)
    {
        for (long value = 0; value < 1L << 56;)
        {
            int next = stream.ReadByte();
            if (next < 0)
                throw new EndOfStreamException();
            value = (value << 7) | (long)(next & 0x7F);
            if (next < 0x80)
                return value;
        }

        throw Invalid("a number is too long");
    }

    // 0, 1, -1, 2, -2 and so on.
    private static long Signed(Stream stream) => Unsigned(stream) is var folded && folded % 2 == 1 ? (folded / 2) + 1 : -(folded / 2);

    private static int Within(Stream stream, int least, int most) =>
        Unsigned(stream) is var value && value >= least && value <= most ? (int)value : throw Invalid("a field is out of range");

    private static void SkipNumbers(Stream stream, long count)
    {
        for (long i = 0; i < count; i++)
            Unsigned(stream);
    }

    private static byte[] ReadBytes(Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static string Text(Stream stream) => Encoding.UTF8.GetString(ReadBytes(stream, Within(stream, 0, LongestParsedPacket)));

    private void ReadPacket()
    {
        ulong kind = BinaryPrimitives.ReadUInt64BigEndian([NutSyntax.PacketMark, .. ReadBytes(pipe, 7)]);
        long length = Unsigned(pipe);
        if (length > NutSyntax.LongPacket)
            ReadBytes(pipe, sizeof(uint));
        if (length > LongestParsedPacket)
        {
            for (; length > 0; length -= LongestParsedPacket)
                ReadBytes(pipe, (int)Math.Min(length, LongestParsedPacket));
            return;
        }

        byte[] bytes = ReadBytes(pipe, (int)length);
        if (NutSyntax.Checksum(bytes) != 0)
            throw Invalid("a checksum is wrong");
        using var body = new MemoryStream(bytes);
        if (kind == NutSyntax.MainHeader)
            ReadMainHeader(body);
        else if (kind == NutSyntax.StreamHeader)
            _header ??= ReadStreamHeader(body);
        else if (kind == NutSyntax.Info)
            ReadInfo(body);
        else if (kind == NutSyntax.SyncPoint)
            _lastTime = Unsigned(body);
    }

    private void ReadMainHeader(Stream body)
    {
        if (Within(body, 3, 4) > 3)
            Unsigned(body); // minor version
        Within(body, 1, 1); // streams
        Unsigned(body); // distance between sync points
        Within(body, 1, 1); // time bases
        _timeBase = new Rational(Within(body, 1, int.MaxValue), Within(body, 1, int.MaxValue));

        // The table of frame codes comes as runs, and a field that a run leaves out may carry over from the run before.
        (long timeStep, long sizeUnit) = (0, 1);
        for (int code = 0; code < _codes.Length;)
        {
            var fields = (NutFrameFields)Within(body, 0, ushort.MaxValue);
            long given = Unsigned(body);
            timeStep = given > 0 ? Signed(body) : timeStep;
            sizeUnit = given > 1 ? Unsigned(body) : sizeUnit;
            SkipNumbers(body, given > 2 ? 1 : 0); // stream
            long size = given > 3 ? Unsigned(body) : 0;
            long reserved = given > 4 ? Unsigned(body) : 0;
            long count = given > 5 ? Unsigned(body) : sizeUnit - size;
            SkipNumbers(body, given - 6);
            if (count is < 1 or > 256)
                throw Invalid("a run of frame codes is empty or too long");
            for (int i = 0; i < count && code < _codes.Length; code++)
            {
                if (code != NutSyntax.PacketMark)
                    _codes[code] = new FrameCode(fields, timeStep, sizeUnit, size + i++, reserved);
            }
        }
    }

    private NutHeader ReadStreamHeader(Stream body)
    {
        Within(body, 0, 0); // stream
        Within(body, 0, 0); // class: video
        Text(body); // pixel format
        Within(body, 0, 0); // time base
        _timeBits = Within(body, 0, 31);
        SkipNumbers(body, 3); // longest time step, decoding delay, flags
        Text(body); // the codec's own data
        return new NutHeader(
            Within(body, 1, int.MaxValue), Within(body, 1, int.MaxValue), _timeBase ?? throw Invalid("the main header is missing"), null);
    }

    private void ReadInfo(Stream body)
    {
        const long TextValue = -1;
        SkipNumbers(body, 4); // stream, chapter, its start and its length
        for (long count = Unsigned(body); count > 0; count--)
        {
            string key = Text(body);
            if (Signed(body) != TextValue)
                return;
            string value = Text(body);
            if (key == NutSyntax.FrameRateKey)
                _header = Header with { FrameRate = Rational.Parse(value) };
        }
    }

    private (long Time, long Size) ReadFrameHeader(FrameCode code)
    {
        _ = Header;
        NutFrameFields fields = code.Fields;
        if (fields.HasFlag(NutFrameFields.CodedFields))
            fields ^= (NutFrameFields)Within(pipe, 0, ushort.MaxValue);
        if ((fields & (NutFrameFields.Invalid | NutFrameFields.SideData)) != 0)
            throw Invalid("a frame code is not for raw video");
        if (fields.HasFlag(NutFrameFields.StreamId))
            Within(pipe, 0, 0);
        _lastTime = fields.HasFlag(NutFrameFields.Time) ? FullTime(Unsigned(pipe)) : _lastTime + code.TimeStep;
        long size = code.Size + (fields.HasFlag(NutFrameFields.SizeMultiple) ? Unsigned(pipe) * code.SizeUnit : 0);
        if (fields.HasFlag(NutFrameFields.MatchTime))
            Signed(pipe);
        if (fields.HasFlag(NutFrameFields.ElidedHeader))
            Within(pipe, 0, 0);
        SkipNumbers(pipe, fields.HasFlag(NutFrameFields.Reserved) ? Unsigned(pipe) : code.Reserved);
        if (fields.HasFlag(NutFrameFields.Checksum))
            pipe.ReadExactly(stackalloc byte[sizeof(uint)]);
        return (_lastTime, size);
    }

    // A small value is the low bits of the time nearest the last one; a large one is the whole time, offset.
    private long FullTime(long coded)
    {
        long mask = (1L << _timeBits) - 1;
        long earliest = _lastTime - (mask / 2);
        return coded > mask ? coded - mask - 1 : earliest + ((coded - earliest) & mask);
    }

    private readonly record struct FrameCode(NutFrameFields Fields, long TimeStep, long SizeUnit, long Size, long Reserved);
}
