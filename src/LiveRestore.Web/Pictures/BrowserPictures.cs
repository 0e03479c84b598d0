using System.Buffers.Binary;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Stills;

namespace LiveRestore.Web.Pictures;

/// <summary>What a source says of its colours beside its frames.</summary>
/// <param name="Primaries">Null if it does not say.</param>
/// <param name="Profile">A still's ICC profile, or nothing.</param>
internal sealed record SourceColors(ColorPrimaries? Primaries, ReadOnlyMemory<byte> Profile)
{
    public static SourceColors Usual { get; } = new(null, default);
}

/// <summary>Encodes a source's frames so that a browser shows their true colours. For one thread.</summary>
internal sealed class BrowserPictures(SourceColors colors)
{
    // Any lower, and the compression itself would hide the fine noise that the wipe is there to show.
    private const int JpegQuality = 90;

    private const int FileHeaderBytes = 14, OldHeaderBytes = 40, V5HeaderBytes = 124;
    private const uint EmbeddedProfile = 0x4D424544, RelativeColorimetric = 2;

    private readonly DisplayEncoder _encoder = new();
    private readonly ToneMapper _toneMapper = new(colors.Primaries);

    /// <summary>A BMP, which over loopback arrives sooner than a PNG could be packed. The browser applies its profile.</summary>
    public byte[] Lossless(Frame frame)
    {
        using Frame shown = _toneMapper.ToStandard(frame);
        byte[] bmp = _encoder.ToBmp(shown);
        return colors.Profile.IsEmpty ? bmp : WithProfile(bmp, colors.Profile.Span);
    }

    /// <summary>A JPEG with square pixels, by default of the frame's own height.</summary>
    public byte[] Jpeg(Frame frame, double pixelAspect, int? height = null)
    {
        using Frame shown = _toneMapper.ToStandard(frame);
        int rows = height ?? frame.Format.Height;
        double width = Math.Round(frame.Format.Width * pixelAspect * rows / frame.Format.Height);
        return _encoder.ToJpeg(shown, (int)Math.Clamp(width, 1, FrameFormat.MaxSide), rows, JpegQuality);
    }

    /// <summary>Widens a 24-bit BMP's header to a BITMAPV5HEADER, and appends the profile behind the pixels.</summary>
    private static byte[] WithProfile(byte[] bmp, ReadOnlySpan<byte> profile)
    {
        ReadOnlySpan<byte> pixels = bmp.AsSpan(BinaryPrimitives.ReadInt32LittleEndian(bmp.AsSpan(10)));
        byte[] file =
            [.. bmp.AsSpan(0, FileHeaderBytes + OldHeaderBytes), .. new byte[V5HeaderBytes - OldHeaderBytes], .. pixels, .. profile];
        Put(offset: 2, (uint)file.Length);
        Put(offset: 10, FileHeaderBytes + V5HeaderBytes);
        Put(FileHeaderBytes, V5HeaderBytes);
        Put(FileHeaderBytes + 56, EmbeddedProfile);
        Put(FileHeaderBytes + 108, RelativeColorimetric);
        Put(FileHeaderBytes + 112, (uint)(V5HeaderBytes + pixels.Length));
        Put(FileHeaderBytes + 116, (uint)profile.Length);
        return file;

        void Put(int offset, uint value) => BinaryPrimitives.WriteUInt32LittleEndian(file.AsSpan(offset), value);
    }
}
