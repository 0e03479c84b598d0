using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

internal sealed class Bmp() : StillFormat("BMP", ".bmp")
{
    private const int OldestHeaderSize = 12, RunLength8 = 1, RunLength4 = 2, BitMasks = 3;
    private const int FileHeaderSize = 14, PlainHeaderSize = 40, AlphaHeaderSize = 124, ColorSpaceSrgb = 0x73524742;

    /// <summary>Rows are padded to four bytes, and the last comes first. Grey has a palette, and alpha needs masks.</summary>
    public static byte[] Of(Frame picture)
    {
        FrameFormat format = picture.Format;
        int[] channels = Interleaving.BlueFirst(format);
        int[] tables = format.HasAlpha ? [0xFF0000, 0xFF00, 0xFF, 0xFF << 24, ColorSpaceSrgb, .. new int[16]]
            : format.Model == ColorModel.Gray ? [.. Enumerable.Range(0, 256).Select(level => level * 0x010101)]
            : [];
        (int stride, int start) = (((format.Width * channels.Length) + 3) & ~3, FileHeaderSize + PlainHeaderSize + (4 * tables.Length));
        byte[] file = new byte[start + (stride * format.Height)];
        int[] fields =
        [
            file.Length, 0, start, format.HasAlpha ? AlphaHeaderSize : PlainHeaderSize, format.Width, format.Height,
            1 | ((8 * channels.Length) << 16), format.HasAlpha ? BitMasks : 0, 0, 0, 0, 0, 0, .. tables,
        ];
        ((byte[])[.. "BM"u8, .. fields.SelectMany(field => Bytes.Of(field, 4, false))]).CopyTo(file, 0);
        for (int y = 0; y < format.Height; y++)
            Interleaving.Pack(picture, y, channels, file.AsSpan(file.Length - ((y + 1) * stride)));
        return file;
    }

    public override byte[] Encode(Frame picture, StillHeader header, bool lossless) => Of(picture);

    protected override bool Begins(ReadOnlySpan<byte> file) =>
        file is [(byte)'B', (byte)'M', _, _, _, _, _, _, _, _, _, _, _, _, _, 0, 0, 0, ..];

    protected override void Read(byte[] file, StillHeader header)
    {
        int width = file.Number(14, 4, false) == OldestHeaderSize ? 2 : 4;

        // A negative height means that the top row comes first.
        (header.Width, header.Height) = (file.Number(18, width, false), Math.Abs((long)(int)file.Number(18 + width, width, false)));
        header.IsGray = file.Number(20 + (2 * width), 2, false) <= 8 ? null : false;

        // OpenCV skips a row after each run-length row that is padded.
        header.OnlyFfmpegDecodes = width == 4 && file.Number(30, 4, false) is RunLength8 or RunLength4;
    }
}
