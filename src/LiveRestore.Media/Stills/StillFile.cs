using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>A still's bytes, with a header that is within the limits.</summary>
internal sealed record StillFile(string Path, byte[] Bytes, StillHeader Header)
{
    /// <summary>After decoding: what is wrong with a picture that could be read in part, to follow its name.</summary>
    public string? Damage { get; private set; }

    public static StillFile Load(string path)
    {
        using FileStream file = InputFile.Open(path);
        if (!file.CanSeek || file.Length > Array.MaxLength)
            throw new LiveRestoreException($"'{path}' is a pipe, or is past the limit of 2 GB for a picture. Name a smaller file.");
        byte[] bytes = new byte[file.Length];
        try
        {
            file.ReadExactly(bytes);
        }
        catch (IOException failure)
        {
            throw FileErrors.CannotRead($"'{path}'", failure);
        }

        StillFormat format = StillFormat.Recognize(bytes)
            ?? throw new LiveRestoreException($"'{path}' is not a PNG, JPEG, TIFF, WebP or BMP picture. Save it as one of these.");
        StillHeader header = format.ReadHeader(bytes) ?? throw Damaged(path, format);
        new FrameFormat(int.CreateSaturating(header.Width), int.CreateSaturating(header.Height), ColorModel.Gray).Validate();

        // A JPEG that is given its end marker yields the rows that it has.
        return new StillFile(path, header is { IsCutShort: true, Format: Jpeg } ? [.. bytes, 0xFF, 0xD9] : bytes, header);
    }

    /// <summary>The upright picture, grey or RGB at 8 or 16 bits, for the caller to dispose.</summary>
    public Frame Decode(FramePool pool, Action<string>? warn, PixelCodec? codec = null)
    {
        DecodedPicture decoded = (Header is { IsCutShort: true, Format: not Jpeg } ? null : (codec ?? PixelCodec.Best).Decode(this, pool))
            ?? throw Damaged(Path, Header.Format, Header.IsCutShort);
        using Frame stored = decoded.Frame;
        Damage = Header.IsCutShort ? "is cut short" : decoded.IsCorrupt ? "has corrupt data" : null;
        if (decoded.IsRounded)
            warn?.Invoke($"The floating-point samples of '{Path}' are rounded to 16 bits.");
        if (Header.HasMorePictures)
            warn?.Invoke($"'{Path}' holds several pictures, and only the first is read. Export them as numbered pictures to keep all.");
        if (Header.IsCmyk)
            warn?.Invoke($"'{Path}' is CMYK, and becomes RGB without colour management. For exact colours, convert it first.");
        return Upright(stored, pool);
    }

    private static LiveRestoreException Damaged(string path, StillFormat format, bool cutShort = false) => new(cutShort
        ? $"'{path}' is cut short. Copy or save it again."
        : $"'{path}' is damaged, or is a kind of {format.Name} that cannot be read. Copy or save it again.");

    private static bool HasNoColor(Frame picture) => Enumerable.Range(0, picture.Format.Height).All(y =>
        picture[0].Row<byte>(y).SequenceEqual(picture[1].Row<byte>(y)) && picture[0].Row<byte>(y).SequenceEqual(picture[2].Row<byte>(y)));

    // Decoders give some greys as three equal channels, and CMYK with a fourth that is no alpha.
    private Frame Upright(Frame stored, FramePool pool)
    {
        (FrameFormat has, var turn) = (stored.Format, Orientation.FromExif(Header.Orientation));
        FrameFormat shown = has with
        {
            Width = turn.Transpose ? has.Height : has.Width,
            Height = turn.Transpose ? has.Width : has.Height,
            Model = has.Model == ColorModel.Gray || (Header.IsGray ?? HasNoColor(stored)) ? ColorModel.Gray : ColorModel.Rgb,
            HasAlpha = has.HasAlpha && !Header.IsCmyk,
        };
        if (turn == default && shown == has)
            return stored.Lease();
        Frame upright = pool.Rent(shown);
        for (int plane = 0; plane < shown.PlaneCount; plane++)
            turn.Copy(stored[plane < shown.ColorPlaneCount ? plane : has.ColorPlaneCount], upright[plane]);
        return upright;
    }
}
