namespace LiveRestore.Media.Ffmpeg.Headers;

/// <summary>
/// Samples the picture's timestamps along a transport or program stream. Where recordings were joined end to end the clock jumps, so
/// that a seek by time lands in the wrong one, and the first and the last timestamp do not give the length.
/// </summary>
/// <param name="file">The whole file.</param>
/// <param name="streamId">The picture's PID, or in a program stream its start code.</param>
/// <param name="isTransport">The file is a transport stream.</param>
internal sealed class ProgramClock(FileSpan file, int streamId, bool isTransport)
{
    private const int Places = 64, Window = 1 << 15, LongestFrame = 1 << 22, LongestHeader = 256;
    private const byte SyncByte = 0x47;
    private const double TicksPerSecond = 90_000;

    // FFmpeg mends a step forwards of over ten seconds. Frames are stored up to a second before or after their turn.
    private const double LongestPause = 10, LongestReordering = 1;

    // A file of nothing but jumps is not searched to the last of them.
    private int _searchesLeft = 40 * Places;
    private bool _jumps;

    /// <summary>About how many seconds it plays for, if its clock jumps. Null if the clock runs through.</summary>
    public double? LengthIfJoined()
    {
        // The places are denser near the start, where even a short first recording would move all that follows.
        IEnumerable<long> places = Enumerable.Range(0, Places).Select(i => file.Length / Places * i)
            .Concat(Enumerable.Range(1, 8).SelectMany(i => new[] { file.Length / Places >> i, file.Length - (file.Length / Places >> i) }));
        Stamp[] stamps = [.. places.Select(place => place - (place % (Window / 8))).Distinct().Order().Select(After).OfType<Stamp>()];
        double[] steps = [.. stamps.Zip(stamps.Skip(1), Seconds).Order()];
        double longest = LongestPause + (3 * Math.Max(0, steps.ElementAtOrDefault(steps.Length / 2)));
        double length = stamps.Zip(stamps.Skip(1), (from, to) => Between(from, to, longest)).Sum();
        return _jumps ? length : null;
    }

    // The clock has 33 bits, and starts again after 26 hours.
    private static double Seconds(Stamp from, Stamp to) => ((to.Ticks - from.Ticks) << 31 >> 31) / TicksPerSecond;

    // The timestamp of a PES packet that begins here. MPEG-1 has stuffing and a buffer size where MPEG-2 has flags.
    private static long? TicksAt(ReadOnlySpan<byte> packet)
    {
        if (packet is not [0, 0, 1, _, _, _, .. var header])
            return null;
        header = header is [>= 0x80 and < 0xC0, var flags, _, .. var fields] ? flags >= 0x80 ? fields : [] : header.TrimStart((byte)0xFF);
        header = header is [>= 0x40 and < 0x80, _, .. var rest] ? rest : header;
        return header is [>= 0x20 and < 0x40 and var a, var b, var c, var d, var e, ..] && (a & c & e & 1) == 1
            ? ((long)(a & 0x0E) << 29) | ((long)b << 22) | ((long)(c >> 1) << 15) | ((long)d << 7) | (long)(e >> 1)
            : null;
    }

    // The playing time between two stamps. A step that may hold a jump is halved until the jump is found or ruled out.
    private double Between(Stamp from, Stamp to, double longest)
    {
        double step = Seconds(from, to);
        if (step >= -LongestReordering && step <= longest)
            return step;
        if (_searchesLeft-- > 0 && After((from.At + to.At) / 2) is { } middle && middle.At > from.At && middle.At < to.At)
            return Between(from, middle, longest) + Between(middle, to, longest);
        _jumps = true;
        return 0;
    }

    private Stamp? After(long place)
    {
        for (long at = place; at < Math.Min(file.Length, place + LongestFrame); at += Window)
        {
            byte[] bytes = file.Read(at, Window + LongestHeader);
            for (int i = 0, next; (next = bytes.AsSpan(i, Window - i).IndexOf(isTransport ? SyncByte : (byte)0)) >= 0; i += next + 1)
            {
                if (TicksAt(PictureAt(bytes.AsSpan(i + next, LongestHeader))) is { } ticks)
                    return new Stamp(at + i + next, ticks);
            }
        }

        return null;
    }

    // The start of one of the picture's PES packets, if one begins here or in the transport packet that begins here.
    private ReadOnlySpan<byte> PictureAt(ReadOnlySpan<byte> bytes)
    {
        const int BeginsPayload = 0x4000, PidAndFlags = 0xDFFF, HasAdaptation = 0x20;
        if (!isTransport)
            return bytes[3] == (byte)streamId ? bytes : [];
        int payload = (bytes[3] & HasAdaptation) == 0 ? 4 : Math.Min(5 + bytes[4], bytes.Length);
        return (((bytes[1] << 8) | bytes[2]) & PidAndFlags) == (BeginsPayload | streamId) ? bytes[payload..] : [];
    }

    private readonly record struct Stamp(long At, long Ticks);
}
