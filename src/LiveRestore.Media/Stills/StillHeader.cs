using System.Text;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>What a still's file says beside its pixels. OpenCV keeps none of it.</summary>
internal sealed record StillHeader(StillFormat Format) : VideoOrigin
{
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
        (OwnBlocks.Exists(block => !IsXmp(block) && !IsOfColor(block)) || OwnTags.Exists(tag => tag.Tag != TiffTag.Xmp), "the text tags"),
    }.Where(part => part.Present).Select(part => part.Name);

    public long Width { get; set; }

    public long Height { get; set; }

    /// <summary>As EXIF numbers it, from 1 to 8.</summary>
    public int Orientation { get; set; } = 1;

    /// <summary>Null where only the pixels can tell: with a palette, or in a format that has no grey.</summary>
    public bool? IsGray { get; set; }

    public bool IsCmyk { get; set; }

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

    /// <summary>Whole segments or chunks that only the same format can hold: comments, captions, gamma.</summary>
    public List<byte[]> OwnBlocks { get; init; } = [];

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

    /// <summary>What of this suits a picture in another format, or one that has changed between grey and colour.</summary>
    public StillHeader For(StillFormat format, bool gray) => this with
    {
        Profile = Profile is { Length: > 20 } && Profile.AsSpan(16).StartsWith(gray ? "GRAY"u8 : "RGB "u8) ? Profile : null,
        DotsPerInch = DotsPerInch is ( >= 1 and <= ushort.MaxValue and var x, >= 1 and <= ushort.MaxValue and var y)
            ? Orientation >= 5 ? (y, x) : (x, y)
            : null,

        // XMP repeats the orientation, which no longer holds once the picture is turned.
        OwnBlocks = format == Format ? OwnBlocks.FindAll(StaysTrue) : [],
        OwnTags = format == Format ? OwnTags.FindAll(field => StaysTrue(field.Value)) : [],
    };

    private static bool IsXmp(byte[] block) => block.AsSpan().IndexOf("xmpmeta"u8) >= 0;

    private static bool IsOfColor(byte[] block) =>
        block.Length > 8 && Encoding.Latin1.GetString(block, 4, 4) is "gAMA" or "cHRM" or "sRGB" or "cICP";

    private bool StaysTrue(byte[] block) => Orientation == 1 || block.AsSpan().IndexOf("tiff:Orientation"u8) < 0;
}
