using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Platform;
using OpenCvSharp;

namespace LiveRestore.Media.Stills;

/// <summary>Reads and writes single pictures: PNG, JPEG, TIFF, WebP and BMP.</summary>
public static class StillImage
{
    /// <summary>An upright grey or RGB frame of 8 or 16 bits, for the caller to dispose.</summary>
    public static Frame Read(string path)
    {
        StillFile file = StillFile.Load(path);
        using Mat picture = file.Decode(warn: null);
        if (file.Damage is { } damage)
            throw new LiveRestoreException($"'{path}' {damage}. Copy or save it again.");
        return FrameMats.ToFrame(picture, FrameMats.FormatOf(picture), new FramePool());
    }

    /// <summary>Writes in the format of the extension, as <see cref="OutputFile.WriteAllBytes"/> does.</summary>
    public static void Write(string path, Frame frame, bool overwrite, params IEnumerable<string> inputs) =>
        OutputFile.WriteAllBytes(path, Encode(frame, path), overwrite, inputs);

    /// <summary>A file's bytes, in the format that <paramref name="name"/> ends in, with as much depth and alpha as that holds.</summary>
    public static byte[] Encode(Frame frame, string name) => Encode(frame, name, original: null);

    internal static byte[] Encode(Frame frame, string name, StillHeader? original, bool lossless = false)
    {
        StillFormat format = StillFormat.ForPath(name)
            ?? throw new LiveRestoreException(
                $"Cannot tell which picture '{name}' is to be. End its name in .png, .jpg, .tif, .webp or .bmp.");
        FrameFormat layout = frame.Format;
        if (Math.Max(layout.Width, layout.Height) > format.LongestSide)
            throw new LiveRestoreException($"{format.Name} holds at most {format.LongestSide} pixels a side. Write a .png or a .tif.");
        (bool alpha, bool deep) = (layout.HasAlpha && format.HoldsAlpha, layout.BitDepth > 8 && format.HoldsSixteenBits);
        bool gray = layout.Model == ColorModel.Gray && format is not WebP && (!alpha || format is Png);
        using var converter = new FrameConverter();
        using var picture = new Mat();
        converter.ToPicture(frame, picture, deep ? 16 : 8, !gray, alpha);
        return format.Encode(picture, original?.For(format, gray) ?? new StillHeader(format), lossless);
    }
}
