namespace LiveRestore.Media.Stills;

/// <summary>
/// What a phone or a camera puts behind a JPEG's end: a motion photo's video, an HDR gain map, a depth map or a second view. XMP finds
/// them by their lengths, and the multi-picture index (MPF) by their offsets.
/// </summary>
/// <param name="Content">All that follows the picture.</param>
/// <param name="Index">The multi-picture index, a TIFF directory, if there is one.</param>
/// <param name="IndexToEnd">The bytes from the start of the index to the end of the picture.</param>
internal sealed record JpegAppendix(byte[] Content, byte[]? Index, long IndexToEnd)
{
    // An entry of the index has its flags and kind, its length, and its offset from the index.
    private const int EntrySize = 16, LengthAt = 4, OffsetAt = 8, PreviewKinds = 1;

    public static ReadOnlySpan<byte> IndexLabel => "MPF\0"u8;

    /// <summary>In words. A camera's previews are not among them: they would show the picture as it was.</summary>
    public IEnumerable<string> Parts => new (bool Present, string Name)[]
    {
        (Content.AsSpan().IndexOf("ftyp"u8) >= 4, "the motion photo's video"),
        (HasPictures, HasGainMap ? "the HDR gain map" : "the depth map or second view"),
    }.Where(part => part.Present).Select(part => part.Name);

    /// <summary>It holds pictures, which fit only a photo of the same size that lies the same way.</summary>
    public bool HasPictures => Content is [0xFF, 0xD8, ..] && Index is null
        || Entries(Index).Skip(1).Any(entry => ((Index!.Number(entry, 4, IsBigEndian) >> 16) & 0xFF) != PreviewKinds);

    private bool HasGainMap => Content.AsSpan().IndexOf("hdrgm"u8) >= 0 || Content.AsSpan().IndexOf("GainMap"u8) >= 0
        || Content.AsSpan().IndexOf("ts:21496"u8) >= 0;

    private bool IsBigEndian => Index is [(byte)'M', ..];

    /// <summary>Whether a segment says that such things follow.</summary>
    public static bool IsAnnouncedIn(ReadOnlySpan<byte> segment) =>
        segment.IndexOf("MicroVideo"u8) >= 0 || segment.IndexOf("MotionPhoto"u8) >= 0 || segment.IndexOf("Container:Directory"u8) >= 0
        || segment.IndexOf("hdrgm:"u8) >= 0 || segment.IndexOf("ts:21496"u8) >= 0;

    /// <summary>The index for a picture of so many bytes, in which it begins at <paramref name="at"/>.</summary>
    public byte[] IndexFor(long pictureBytes, long at)
    {
        byte[] index = [.. Index ?? []];
        foreach (long entry in Entries(index))
        {
            long offset = index.Number(entry + OffsetAt, 4, IsBigEndian);
            (int field, long value) = offset == 0 ? (LengthAt, pictureBytes) : (OffsetAt, offset - IndexToEnd + pictureBytes - at);
            Bytes.Of(value, 4, IsBigEndian).CopyTo(index, entry + field);
        }

        return index;
    }

    private static long[] Entries(byte[]? index)
    {
        try
        {
            return index is not null && new TiffDirectory(index).Locate(TiffTag.PictureEntries) is var (at, _, length)
                ? [.. Enumerable.Range(0, index.Part(at, length).Length / EntrySize).Select(i => at + (i * EntrySize))]
                : [];
        }
        catch (ArgumentOutOfRangeException)
        {
            return [];
        }
    }
}
