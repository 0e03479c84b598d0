using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>Reads and writes single pictures: PNG, JPEG, TIFF, WebP and BMP.</summary>
public static class StillImage
{
    /// <summary>An upright grey or RGB frame of 8 or 16 bits, for the caller to dispose.</summary>
    public static Frame Read(string path)
    {
        StillFile file = StillFile.Load(path);
        using Frame picture = file.Decode(new FramePool(), warn: null);
        if (file.Damage is { } damage)
            throw new LiveRestoreException($"'{path}' {damage}. Copy or save it again.");
        return picture.Lease();
    }

    /// <summary>Writes in the format of the extension, as <see cref="OutputFile.WriteAllBytes"/> does.</summary>
    public static void Write(string path, Frame frame, bool overwrite, params IEnumerable<string> inputs) =>
        OutputFile.WriteAllBytes(path, Encode(frame, path), overwrite, inputs);

    /// <summary>A file's bytes, in the format that <paramref name="name"/> ends in, with as much depth and alpha as that holds.</summary>
    public static byte[] Encode(Frame frame, string name) => Encode(frame, name, original: null);

    internal static byte[] Encode(Frame frame, string name, StillHeader? original, bool lossless = false, FormatConverter? converter = null)
    {
        StillFormat format = StillFormat.ForPath(name)
            ?? throw new LiveRestoreException(
                $"Cannot tell which picture '{name}' is to be. End its name in .png, .jpg, .tif, .webp or .bmp.");
        FrameFormat layout = frame.Format;
        if (Math.Max(layout.Width, layout.Height) > format.LongestSide)
            throw new LiveRestoreException($"{format.Name} holds at most {format.LongestSide} pixels a side. Write a .png or a .tif.");
        (bool alpha, bool deep) = (layout.HasAlpha && format.HoldsAlpha, layout.BitDepth > 8 && format.HoldsSixteenBits);
        bool gray = layout.Model == ColorModel.Gray && format is not WebP && (!alpha || format is Png);
        ColorModel model = gray ? ColorModel.Gray : ColorModel.Rgb;
        var held = new FrameFormat(layout.Width, layout.Height, model, deep ? 16 : 8) { HasAlpha = alpha };
        using Frame picture = (converter ?? new FormatConverter(new FramePool())).Convert(frame, held);
        return format.Encode(picture, original?.For(format, held) ?? new StillHeader(format), lossless);
    }
}
