namespace LiveRestore.Media.Stills;

/// <summary>One tag of a TIFF directory, free of its file: a little-endian value, or a directory of its own.</summary>
internal sealed record TiffField(TiffTag Tag, int Type, long Count, byte[] Value, List<TiffField>? Children = null)
{
    private const int ShortType = 3, LongType = 4, FractionType = 5, BytesType = 7, EntrySize = 12;

    // The document's name, description, make, model, page name, software, date, artist, computer and copyright.
    private static readonly int[] Descriptions = [269, 270, 271, 272, 285, 305, 306, 315, 316, 33432];

    /// <summary>It says something about the picture, not how that is stored, and has a place in EXIF data.</summary>
    public bool IsDescriptive => Descriptions.Contains((int)Tag) || Tag is TiffTag.Exif or TiffTag.Gps;

    /// <summary>The header of a little-endian file, with room for the place of its first directory.</summary>
    public static ReadOnlySpan<byte> Start => "II*\0\0\0\0\0"u8;

    public static TiffField Short(TiffTag tag, params int[] values) =>
        new(tag, ShortType, values.Length, [.. values.SelectMany(value => Bytes.Of(value, 2, false))]);

    public static TiffField Long(TiffTag tag, params long[] values) =>
        new(tag, LongType, values.Length, [.. values.SelectMany(value => Bytes.Of(value, 4, false))]);

    public static TiffField Fraction(TiffTag tag, double value) =>
        Long(tag, (long)Math.Round(value * 10), 10) with { Type = FractionType, Count = 1 };

    public static TiffField Block(TiffTag tag, byte[] bytes) => new(tag, BytesType, bytes.Length, bytes);

    public static TiffField Directory(TiffTag tag, List<TiffField> children) => new(tag, LongType, 1, [], children);

    /// <summary>EXIF data of these tags.</summary>
    public static byte[] Pack(IEnumerable<TiffField> fields) => Append([.. Start], fields);

    /// <summary>A little-endian TIFF file with a new first directory at its end. Of two equal tags, the later counts.</summary>
    public static byte[] Append(byte[] file, IEnumerable<TiffField> fields)
    {
        List<byte> bytes = [.. file];
        byte[] start = Bytes.Of(AddDirectory(bytes, fields), 4, false);
        byte[] whole = [.. bytes];
        start.CopyTo(whole, 4);
        return whole;
    }

    private static int AddDirectory(List<byte> file, IEnumerable<TiffField> fields)
    {
        List<byte> entries = [];
        foreach (TiffField field in fields.Reverse().DistinctBy(field => field.Tag).OrderBy(field => field.Tag))
        {
            if (field.Tag == TiffTag.MakerNote)
                continue;
            byte[] value = field switch
            {
                { Children: { } children } => Bytes.Of(AddDirectory(file, children), 4, false),
                { Value.Length: > 4 } => Bytes.Of(Add(file, field.Value), 4, false),
                _ => [.. field.Value, .. new byte[4 - field.Value.Length]],
            };
            entries.AddRange([.. Bytes.Of((int)field.Tag, 2, false), .. Bytes.Of(field.Type, 2, false)]);
            entries.AddRange([.. Bytes.Of(field.Count, 4, false), .. value]);
        }

        return Add(file, [.. Bytes.Of(entries.Count / EntrySize, 2, false), .. entries, 0, 0, 0, 0]);
    }

    // Everything starts at an even place.
    private static int Add(List<byte> file, byte[] bytes)
    {
        file.AddRange(new byte[file.Count % 2]);
        file.AddRange(bytes);
        return file.Count - bytes.Length;
    }
}
