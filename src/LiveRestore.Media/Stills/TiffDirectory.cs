namespace LiveRestore.Media.Stills;

/// <summary>The tags of a TIFF directory that are read or written here.</summary>
internal enum TiffTag
{
    Width = 256,
    Height = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripLengths = 279,
    ResolutionX = 282,
    ResolutionY = 283,
    Planes = 284,
    ResolutionUnit = 296,
    Predictor = 317,
    ExtraSamples = 338,
    Xmp = 700,
    Captions = 33723,
    Exif = 34665,
    Profile = 34675,
    Gps = 34853,
    MakerNote = 37500,
    ExifWidth = 40962,
    ExifHeight = 40963,
    Interoperability = 40965,
    PictureEntries = 45058,
}

/// <summary>
/// The first directory of a TIFF or BigTIFF file, or of EXIF data, which has the same form. It works on the bytes in place.
/// </summary>
internal sealed class TiffDirectory
{
    private const int RationalType = 5, SignedRationalType = 10, LongestType = 16;

    private static readonly int[] TypeSizes = [1, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 1, 1, 8, 8, 8];

    private readonly byte[] _file;
    private readonly bool _bigEndian;
    private readonly int _pointerSize;
    private readonly SortedDictionary<TiffTag, long> _entries = [];
    private readonly long _end;

    /// <exception cref="ArgumentOutOfRangeException">The directory runs off the end.</exception>
    public TiffDirectory(byte[] file, long? at = null)
    {
        (_file, _bigEndian) = (file, file is [(byte)'M', ..]);
        (_pointerSize, int countSize) = Number(2, 2) == 43 ? (8, 8) : (4, 2);
        long start = at ?? Number(_pointerSize, _pointerSize);
        _end = start + countSize;
        for (long left = Number(start, countSize); left > 0; left--, _end += EntrySize)
            _entries[(TiffTag)Number(_end, 2)] = _end;
    }

    public bool HasNext => _end + _pointerSize <= _file.Length && Number(_end, _pointerSize) != 0;

    public bool HasMakerNote => Fields().Exists(tag => tag.Children?.Exists(child => child.Tag == TiffTag.MakerNote) == true);

    private int EntrySize => 4 + (2 * _pointerSize);

    /// <summary>The first value of a tag.</summary>
    public double? this[TiffTag tag] => Locate(tag) switch
    {
        null => null,
        (var at, RationalType, _) => (double)Number(at, 4) / Number(at + 4, 4),
        (var at, var type, _) => Number(at, TypeSizes[type]),
    };

    public byte[]? BytesOf(TiffTag tag) => Locate(tag) is var (at, _, length) ? _file.Part(at, length).ToArray() : null;

    /// <summary>Changes a whole number that is there.</summary>
    public void Change(TiffTag tag, int value)
    {
        if (Locate(tag) is var (at, type, _))
            Encoded(value, TypeSizes[type]).CopyTo(_file.Part(at, TypeSizes[type]));
    }

    /// <summary>Returns the orientation and leaves it upright. A thumbnail, which would not be, is unlinked.</summary>
    public int TakeOrientation()
    {
        if (this[TiffTag.Orientation] is not (>= 2 and <= 8 and var orientation))
            return 1;
        Change(TiffTag.Orientation, 1);
        if (HasNext)
            _file.Part(_end, _pointerSize).Clear();
        return (int)orientation;
    }

    /// <summary>Changes the size wherever EXIF data repeats it. A directory that runs off the end stays as it is.</summary>
    public void ChangeSize(int width, int height)
    {
        try
        {
            Change(TiffTag.Width, width);
            Change(TiffTag.Height, height);
            TiffDirectory? details = this[TiffTag.Exif] is { } at ? new TiffDirectory(_file, (long)at) : null;
            details?.Change(TiffTag.ExifWidth, width);
            details?.Change(TiffTag.ExifHeight, height);
        }
        catch (ArgumentOutOfRangeException)
        {
            // It does not cost the picture.
        }
    }

    /// <summary>Its tags, with the directories that some of them point at. One that runs off the end is left out.</summary>
    public List<TiffField> Fields() => Fields(depth: 0);

    /// <summary>Where a tag's value is. One that fits lies in the entry itself; a longer one is pointed at.</summary>
    public (long At, int Type, long Length)? Locate(TiffTag tag)
    {
        if (!_entries.TryGetValue(tag, out long entry) || Number(entry + 2, 2) is var type && type >= TypeSizes.Length)
            return null;
        (long length, long value) = (Number(entry + 4, _pointerSize) * TypeSizes[type], entry + 4 + _pointerSize);
        return (length <= _pointerSize ? value : Number(value, _pointerSize), (int)type, length);
    }

    private List<TiffField> Fields(int depth)
    {
        List<TiffField> fields = [];
        foreach (TiffTag tag in _entries.Keys)
        {
            try
            {
                if (Locate(tag) is not var (at, type, length) || type == 0)
                    continue;
                if (tag is not (TiffTag.Exif or TiffTag.Gps or TiffTag.Interoperability))
                    fields.AddRange(type < LongestType ? [new(tag, type, length / TypeSizes[type], LittleEndian(at, type, length))] : []);
                else if (depth < 2)
                    fields.Add(TiffField.Directory(tag, new TiffDirectory(_file, Number(at, TypeSizes[type])).Fields(depth + 1)));
            }
            catch (ArgumentOutOfRangeException)
            {
                // It does not cost the others.
            }
        }

        return fields;
    }

    // A fraction is two numbers, each in the file's order.
    private byte[] LittleEndian(long at, int type, long length)
    {
        byte[] value = _file.Part(at, length).ToArray();
        int size = type is RationalType or SignedRationalType ? 4 : TypeSizes[type];
        for (int i = 0; _bigEndian && i + size <= value.Length; i += size)
            value.AsSpan(i, size).Reverse();
        return value;
    }

    private long Number(long at, int width) => _file.Number(at, width, _bigEndian);

    private byte[] Encoded(long value, int width) => Bytes.Of(value, width, _bigEndian);
}
