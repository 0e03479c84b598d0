using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>What a still's file says beside its pixels.</summary>
internal sealed record StillHeader(StillFormat Format) : VideoOrigin
{
    public const string StereoLayout = "the 3D layout", Credentials = "the content credentials";

    private const string Resolution = "the resolution";

    public override bool IsPicture => true;

    public override IEnumerable<string> OtherParts => Contents.Where(part => part != Resolution);

    /// <summary>In words, what it holds that a user would miss.</summary>
    public IEnumerable<string> Contents => new (bool Present, string Name)[]
    {
        (Profile is not null && !IsCmyk, "the colour profile"),
        (Exif is not null, "the EXIF tags"),
        (HasMakerNote, "the camera maker's private tags"),
        (DotsPerInch is ( > 96.5, _), Resolution),
        (OwnBlocks.Exists(IsXmp) || OwnTags.Exists(tag => tag.Tag == TiffTag.Xmp), "the XMP tags"),
        (Density is ( > 0 and var across, > 0 and var down) && across != down, "the pixels' shape"),
        (Background is not null, "the background colour"),
        (OwnBlocks.Exists(block => !IsXmp(block)) || OwnTags.Exists(tag => tag.Tag != TiffTag.Xmp), "the text tags"),
    }.Where(part => part.Present).Select(part => part.Name).Concat(Appendix?.Parts ?? []).Concat(Extras).Distinct();

    public long Width { get; set; }

    public long Height { get; set; }

    /// <summary>As EXIF numbers it, from 1 to 8.</summary>
    public int Orientation { get; set; } = 1;

    /// <summary>Null where only the pixels can tell: with a palette, or in a format that has no grey.</summary>
    public bool? IsGray { get; set; }

    public bool IsCmyk { get; set; }

    /// <summary>A PNG of 16 bits.</summary>
    public bool IsDeep { get; set; }

    /// <summary>A kind for which OpenCV gives a wrong picture, and no error.</summary>
    public bool OnlyFfmpegDecodes { get; set; }

    /// <summary>It is animated, or has further pages.</summary>
    public bool HasMorePictures { get; set; }

    public bool IsCutShort { get; set; }

    /// <summary>For WebP, which comes both ways.</summary>
    public bool IsLossless { get; set; }

    /// <summary>The ICC colour profile.</summary>
    public byte[]? Profile { get; set; }

    /// <summary>The EXIF directory, already changed to say that the picture is upright.</summary>
    public byte[]? Exif { get; private set; }

    public (double X, double Y)? DotsPerInch { get; set; }

    /// <summary>Dots across and down in no unit, which tell only the shape of a pixel.</summary>
    public (long X, long Y)? Density { get; set; }

    /// <summary>Whole segments or chunks of text that only the same format can hold: comments, captions, XMP.</summary>
    public List<byte[]> OwnBlocks { get; init; } = [];

    /// <summary>Whole segments or chunks that say how the picture is shown, in a way that only the same format can.</summary>
    public List<byte[]> Showing { get; init; } = [];

    /// <summary>A PNG's depth and colour type, and then the colour that it is to be shown on, which is written in those.</summary>
    public byte[]? Background { get; set; }

    public JpegAppendix? Appendix { get; set; }

    /// <summary>In words, what else it holds that a user would miss.</summary>
    public List<string> Extras { get; } = [];

    /// <summary>The tags of a TIFF that have no place in EXIF data.</summary>
    public List<TiffField> OwnTags { get; set; } = [];

    /// <summary>A camera's own notes point into the file as it was, so they cannot move to or from a TIFF.</summary>
    public bool HasMakerNote { get; set; }

    /// <summary>Damaged EXIF data is left out; it does not cost the picture.</summary>
    public void TakeExif(ReadOnlySpan<byte> exif)
    {
        byte[] bytes = (exif.StartsWith(Jpeg.ExifLabel) ? exif[Jpeg.ExifLabel.Length..] : exif).ToArray();
        try
        {
            var tags = new TiffDirectory(bytes);
            (Orientation, Exif) = (tags.TakeOrientation(), bytes);
            HasMakerNote = tags.HasMakerNote;
        }
        catch (ArgumentOutOfRangeException)
        {
            Exif = null;
        }
    }

    /// <summary>What of this suits a picture in another format or size, or one that has changed between grey and colour.</summary>
    public StillHeader For(StillFormat format, FrameFormat picture)
    {
        bool isAsStored = Orientation == 1 && (Width, Height) == (picture.Width, picture.Height);
        bool keepsAppendix = format == Format && (isAsStored || Appendix is not { HasPictures: true })
            && OwnBlocks.TrueForAll(block => StaysTrue(block) || !JpegAppendix.IsAnnouncedIn(block));
        bool suits = Profile is { Length: > 20 } && Profile.AsSpan(16).StartsWith(picture.Model == ColorModel.Gray ? "GRAY"u8 : "RGB "u8);
        byte[]? exif = Exif?.ToArray();
        if (exif is not null && !isAsStored)
            new TiffDirectory(exif).ChangeSize(picture.Width, picture.Height);
        return this with
        {
            Exif = exif,
            Profile = suits ? Profile : null,
            DotsPerInch = Turned(DotsPerInch),
            Density = Turned(Density) is var (x, y) && x != y ? ((long)x, (long)y) : null,
            Appendix = keepsAppendix ? Appendix : null,
            OwnBlocks = OwnBlocks.FindAll(Stays),
            Showing = Showing.FindAll(Stays),
            OwnTags = OwnTags.FindAll(field => Stays(field.Value)),
        };

        bool Stays(byte[] block) =>
            format == Format && StaysTrue(block) && (keepsAppendix || Appendix is null || !JpegAppendix.IsAnnouncedIn(block));
    }

    private static bool IsXmp(byte[] block) => block.AsSpan().IndexOf("xmpmeta"u8) >= 0;

    private (double X, double Y)? Turned((double X, double Y)? dots) =>
        dots is ( >= 1 and <= ushort.MaxValue and var x, >= 1 and <= ushort.MaxValue and var y) ? Orientation >= 5 ? (y, x) : (x, y) : null;

    // XMP repeats the orientation, which no longer holds once the picture is turned.
    private bool StaysTrue(byte[] block) => Orientation == 1 || block.AsSpan().IndexOf("tiff:Orientation"u8) < 0;
}
