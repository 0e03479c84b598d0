using System.Text;
using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Y4m;

/// <summary>Reads Y4M from a file or a pipe, with no native code.</summary>
internal sealed class Y4mReader : VideoReader
{
    private const int LongestLine = 4096;

    private readonly Stream _stream;
    private readonly string _name;
    private readonly byte[] _line = new byte[LongestLine];
    private long _next;

    private Y4mReader(Stream stream, string name, VideoReaderOptions options)
        : base(options)
    {
        (_stream, _name) = (stream, name);
        ReadOnlySpan<byte> header = ReadLine();
        if (header.IsEmpty)
            throw new LiveRestoreException($"Nothing came from {name}. Send Y4M, as in: ffmpeg -i VIDEO -f yuv4mpegpipe -");
        if (!header.StartsWith(Y4mHeader.Signature))
            throw new LiveRestoreException(
                $"What came from {name} is not Y4M. Name the file itself, or send: ffmpeg -i VIDEO -f yuv4mpegpipe -");
        if (header[^1] != '\n')
            throw new FormatException("it does not end");
        VideoInfo info = Y4mHeader.Parse(Encoding.Latin1.GetString(header[..^1]));
        long frameBytes = RawFrames.SizeOf(info.Format) + "FRAME\n".Length;
        Info = info with { Duration = stream.CanSeek ? info.TimeBase.Times((stream.Length - header.Length) / frameBytes) : null };
    }

    internal override VideoInfo Info { get; }

    /// <summary>Takes over the stream. <paramref name="name"/> is what messages call it.</summary>
    public static Y4mReader Open(Stream stream, string name, VideoReaderOptions options)
    {
        try
        {
            return new Y4mReader(stream, name, options);
        }
        catch (Exception failure)
        {
            stream.Dispose();
            if (failure is FormatException)
                throw new LiveRestoreException($"The Y4M header of {name} is damaged: {failure.Message}. Export it again.", failure);
            if (FileErrors.IsOne(failure))
                throw FileErrors.CannotRead(name, failure);
            throw;
        }
    }

    // A read from a silent pipe cannot be cancelled, only left behind.
    private protected override Frame? ReadNext(CancellationToken stop) => _stream.CanSeek || !stop.CanBeCanceled
        ? ReadWanted(stop)
        : Task.Run(() => ReadWanted(stop), stop).WaitAsync(stop).GetAwaiter().GetResult();

    private protected override void Close() => _stream.Dispose();

    private Frame? ReadWanted(CancellationToken stop)
    {
        try
        {
            while (Damage is null && !IsPastTheEnd(_next) && ReadFrameMark())
            {
                stop.ThrowIfCancellationRequested();
                bool wanted = _next >= FrameAt(Options.Start);
                if (!wanted && _stream.CanSeek)
                {
                    _stream.Seek(RawFrames.SizeOf(Format), SeekOrigin.Current);
                    _next++;
                    continue;
                }

                using Frame? frame = RawFrames.Read(_stream, Pool, Format, StampOf(_next++));
                if (frame is null)
                    Damage = $"it ends in the middle of frame {_next}";
                else if (wanted)
                    return frame.Lease();
            }

            return null;
        }
        catch (IOException failure)
        {
            throw FileErrors.CannotRead(_name, failure);
        }
    }

    private bool ReadFrameMark()
    {
        ReadOnlySpan<byte> line = ReadLine();
        if (line.StartsWith("FRAME"u8) && line[^1] == '\n')
            return true;
        if (!line.IsEmpty)
            Damage = $"frame {_next + 1} does not begin as a Y4M frame does";
        return false;
    }

    // With its line feed, unless the stream or the room ends first.
    private ReadOnlySpan<byte> ReadLine()
    {
        int length = 0;
        while (length < _line.Length && _stream.Read(_line, length, 1) == 1 && _line[length++] != '\n')
        {
        }

        return _line.AsSpan(0, length);
    }
}
