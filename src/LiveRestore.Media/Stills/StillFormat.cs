using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;

namespace LiveRestore.Media.Stills;

/// <summary>A file format for stills: what it can hold, its header, and how a file of it is put together.</summary>
internal abstract class StillFormat(string name, params string[] extensions)
{
    public static IReadOnlyList<StillFormat> All { get; } = [new Png(), new Jpeg(), new Tiff(), new WebP(), new Bmp()];

    public string Name => name;

    public IReadOnlyList<string> Extensions => extensions;

    public virtual bool HoldsAlpha => true;

    public virtual bool HoldsSixteenBits => false;

    public virtual int LongestSide => int.MaxValue;

    public static StillFormat? ForPath(string path) =>
        All.FirstOrDefault(format => format.Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase));

    /// <summary>Whether a name ends as a picture's does, also of a kind that only FFmpeg reads, such as DPX or HEIC.</summary>
    public static bool IsPicture(string path) => ForPath(path) is not null || SourceFile.IsPictureName(path);

    /// <summary>The format of a file, from its first 32 bytes.</summary>
    public static StillFormat? Recognize(byte[] start) => All.FirstOrDefault(format => format.Begins(start));

    /// <summary>Null if the header is damaged. It may change <paramref name="file"/>, so that OpenCV gives the samples as stored.</summary>
    public StillHeader? ReadHeader(byte[] file)
    {
        var header = new StillHeader(this);
        try
        {
            Read(file, header);
        }
        catch (Exception failure) when (failure is ArgumentOutOfRangeException or InvalidDataException)
        {
            header.IsCutShort = true;
        }

        return header is { Width: > 0, Height: > 0 } ? header : null;
    }

    /// <summary>The whole file for a full-range grey or RGB picture that this format can hold.</summary>
    public abstract byte[] Encode(Frame picture, StillHeader header, bool lossless);

    protected abstract bool Begins(ReadOnlySpan<byte> file);

    /// <summary>Fills in the header as far as it can. It may run off the end of a damaged file.</summary>
    protected abstract void Read(byte[] file, StillHeader header);
}
