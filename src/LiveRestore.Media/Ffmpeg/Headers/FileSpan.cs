using System.Numerics;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace LiveRestore.Media.Ffmpeg.Headers;

/// <summary>
/// A run of a file's bytes, which are read only when asked for. What lies beyond its end reads as zero, and no size that the file states
/// reaches past that end. The default is an empty run.
/// </summary>
internal readonly record struct FileSpan(SafeFileHandle? Handle, long Start, long End)
{
    // A damaged file is not walked for ever.
    private const int MostChildren = 4096;

    public bool Exists => Handle is not null;

    public long Length => End - Start;

    public static FileSpan Of(FileStream file) => new(file.SafeFileHandle, 0, file.Length);

    public FileSpan From(long at) => this with { Start = at >= 0 && at < Length ? Start + at : End };

    public byte[] Read(long at, int count)
    {
        byte[] bytes = new byte[count];
        FileSpan rest = From(at);
        if (Handle is not null)
            RandomAccess.Read(Handle, bytes.AsSpan(0, (int)Math.Min(count, rest.Length)), rest.Start);
        return bytes;
    }

    /// <summary>A big-endian number of up to eight bytes.</summary>
    public long Number(long at, int width) => Read(at, width).Aggregate(0L, (value, next) => (value << 8) | next);

    /// <summary>The boxes of MP4 and QuickTime in it, each with where it begins in the file, and its contents.</summary>
    public IEnumerable<(string Name, long At, FileSpan Body)> Boxes()
    {
        FileSpan rest = this;
        for (int count = 0; rest.Length >= 8 && count < MostChildren; count++)
        {
            (long size, int header) = rest.Number(0, 4) switch { 0 => (rest.Length, 8), 1 => (rest.Number(8, 8), 16), var own => (own, 8) };
            if (size < header)
                yield break;
            yield return (Encoding.Latin1.GetString(rest.Read(4, 4)), rest.Start, rest.From(header).First(size - header));
            rest = rest.From(size);
        }
    }

    /// <summary>The contents of the first box along a path of names.</summary>
    public FileSpan Box(params IEnumerable<string> path) =>
        path.Aggregate(this, (parent, name) => parent.Boxes().FirstOrDefault(box => box.Name == name).Body);

    /// <summary>The elements of Matroska in it. The leading zeros of an ID or a size tell how many more bytes it has.</summary>
    public IEnumerable<(long Id, FileSpan Body)> Elements()
    {
        FileSpan rest = this;
        for (int count = 0; rest.Length >= 2 && count < MostChildren; count++)
        {
            int idWidth = rest.WidthAt(0), sizeWidth = rest.WidthAt(idWidth);
            if (idWidth > 4 || sizeWidth > 8)
                yield break;
            long unknown = (1L << (7 * sizeWidth)) - 1, size = rest.Number(idWidth, sizeWidth) & unknown;
            FileSpan body = rest.From(idWidth + sizeWidth).First(size == unknown ? rest.Length : size);
            yield return (rest.Number(0, idWidth), body);
            rest = rest with { Start = body.End };
        }
    }

    public IEnumerable<FileSpan> Elements(long id) => Elements().Where(element => element.Id == id).Select(element => element.Body);

    public FileSpan Element(long id) => Elements(id).FirstOrDefault();

    private FileSpan First(long count) => this with { End = Start + Math.Min(count, Length) };

    private int WidthAt(long at) => BitOperations.LeadingZeroCount((uint)Number(at, 1)) - 23;
}
