using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using Microsoft.Win32.SafeHandles;

namespace LiveRestore.Media.Files.Segments;

/// <summary>Keeps the latest frames of one stream in a scratch file, to be read again. Nothing of it outlasts the process.</summary>
/// <param name="newPath">Gives a free name for the file, when the first frame comes.</param>
/// <param name="stream">Of every frame.</param>
/// <param name="pool">For the frames that are read again.</param>
internal sealed class FrameSpool(Func<string> newPath, StreamFormat stream, FramePool pool) : IDisposable
{
    private readonly Queue<(FrameStamp Stamp, long Offset)> _kept = new();
    private readonly Stack<long> _freeOffsets = new();
    private SafeFileHandle? _file;
    private string _name = "";
    private long _length;

    /// <exception cref="LiveRestoreException">The disk is full.</exception>
    public void Add(Frame frame)
    {
        _file ??= Open();
        long offset = _freeOffsets.TryPop(out long free) ? free : _length, end = offset;
        for (int i = 0; i < frame.Format.PlaneCount; i++)
        {
            Memory<byte> plane = frame[i].Memory;
            FileErrors.Writing(_name, () => RandomAccess.Write(_file, plane.Span, end));
            end += plane.Length;
        }

        _length = Math.Max(_length, end);
        _kept.Enqueue((frame.Stamp, offset));
    }

    /// <summary>The frames from a time on, each borrowed until the next is taken.</summary>
    public IEnumerable<Frame> Replay(TimeSpan from)
    {
        foreach ((FrameStamp stamp, long offset) in _kept.Where(kept => kept.Stamp.MediaTime >= from))
        {
            using Frame frame = pool.Rent(stream.Frame, stamp), labelled = frame.Lease(stream);
            long position = offset;
            for (int i = 0; i < frame.Format.PlaneCount; i++)
            {
                for (Memory<byte> rest = frame[i].Memory; !rest.IsEmpty;)
                {
                    int read = Read(rest.Span, position);
                    position += read;
                    rest = rest[read..];
                }
            }

            yield return labelled;
        }
    }

    public void ForgetBefore(TimeSpan time)
    {
        while (_kept.TryPeek(out var oldest) && oldest.Stamp.MediaTime < time)
            _freeOffsets.Push(_kept.Dequeue().Offset);
    }

    public void Dispose() => _file?.Dispose();

    private int Read(Span<byte> bytes, long position)
    {
        try
        {
            return RandomAccess.Read(_file!, bytes, position) is > 0 and var read ? read : throw new EndOfStreamException();
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw new LiveRestoreException($"Cannot read {_name} back. Check the disk.", failure);
        }
    }

    private SafeFileHandle Open()
    {
        string path = newPath();
        _name = $"a scratch file in '{Path.GetDirectoryName(path)}'";
        try
        {
            // Windows deletes such a file however its process ends. Elsewhere an open file needs no name.
            FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
            SafeFileHandle file =
                File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, options);
            if (!OperatingSystem.IsWindows())
                File.Delete(path);
            return file;
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.CannotWrite(_name, failure);
        }
    }
}
