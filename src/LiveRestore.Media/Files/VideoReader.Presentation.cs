using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Stills;

namespace LiveRestore.Media;

/// <summary>The red, green and blue that a picture's samples are amounts of.</summary>
public enum ColorPrimaries
{
    /// <summary>Those of HD video and sRGB. Standard definition's are near enough to count as these.</summary>
    Bt709,

    /// <summary>Those of Display P3 and digital cinema.</summary>
    DisplayP3,

    /// <summary>Those of ultra-high definition and HDR.</summary>
    Bt2020,
}

// What a player needs beside the frames.
public abstract partial class VideoReader
{
    /// <summary>Null if the input does not say.</summary>
    public ColorPrimaries? Primaries => Info.Color.Primaries switch
    {
        "bt2020" => ColorPrimaries.Bt2020,
        "smpte431" or "smpte432" => ColorPrimaries.DisplayP3,
        "bt709" or "bt470bg" or "smpte170m" or "smpte240m" => ColorPrimaries.Bt709,
        _ => null,
    };

    /// <summary>The ICC profile of a PNG, JPEG, TIFF or WebP picture in colour. It is empty if there is none.</summary>
    public ReadOnlyMemory<byte> ColorProfile =>
        Info.Origin is StillHeader { Profile: { Length: > 20 } profile } && profile.AsSpan(16).StartsWith("RGB "u8) ? profile : null;

    /// <summary>The sound that a player would choose, if there is any. It outlasts the reader.</summary>
    public Soundtrack? Soundtrack => Info.Source is { } file && file.Sound.Any() ? new Soundtrack(file) : null;
}
