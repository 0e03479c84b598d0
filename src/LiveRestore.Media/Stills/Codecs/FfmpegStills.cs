using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>Has FFmpeg decode a still, and send it as PAM: a few lines of text, and then whole pixels with the high byte first.</summary>
internal static partial class FfmpegStills
{
    private const int LongestHeader = 200;

    /// <inheritdoc cref="PixelCodec.Decode"/>
    public static DecodedPicture? Decode(StillFile file, FramePool pool)
    {
        // FFmpeg would give every palette an alpha channel.
        string layouts = file.Header.IsGray is null ? "rgb24" : "gray|gray16be|ya8|ya16be|rgb24|rgba|rgb48be|rgba64be";
        var log = new FfmpegLog();
        using ChildProcess child = FfmpegInstallation.Require($"Reading this kind of {file.Header.Format.Name}").Start(
            [
                "-noautorotate", "-f", "image2", "-pattern_type", "none", "-c:v", file.Header.Format.Name.ToLowerInvariant(),
                "-i", FfmpegInstallation.FileUrl(file.Path), "-frames:v", "1", "-vf", $"format={layouts}",
                "-c:v", "pam", "-f", "image2pipe", "pipe:1",
            ],
            log);
        using var pam = new MemoryStream();
        child.Output.CopyTo(pam);
        return child.WaitForExit() == 0 && log.Damage is null ? Parse(pam.GetBuffer().AsSpan(0, (int)pam.Length), pool) : null;
    }

    private static DecodedPicture? Parse(Span<byte> pam, FramePool pool)
    {
        if (Header().Match(Encoding.Latin1.GetString(pam[..Math.Min(pam.Length, LongestHeader)])) is not { Success: true } header)
            return null;
        (int channels, int bitDepth) = (Field("channels"), Field("white") > byte.MaxValue ? 16 : 8);
        var format = new FrameFormat(Field("width"), Field("height"), channels < 3 ? ColorModel.Gray : ColorModel.Rgb, bitDepth)
        {
            HasAlpha = channels % 2 == 0,
        };
        format.Validate();
        Span<byte> pixels = pam[header.Length..];
        if (pixels.Length < RawFrames.SizeOf(format))
            return null;
        if (bitDepth == 16)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(pixels), MemoryMarshal.Cast<byte, ushort>(pixels));
        Frame frame = pool.Rent(format);
        for (int y = 0; y < format.Height; y++)
            Interleaving.Unpack(pixels[(y * format.Width * channels * format.BytesPerSample)..], Interleaving.Natural(format), frame, y);
        return new DecodedPicture(frame);

        int Field(string name) => int.Parse(header.Groups[name].Value, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^P7\nWIDTH (?<width>\d+)\nHEIGHT (?<height>\d+)\nDEPTH (?<channels>[1-4])\nMAXVAL (?<white>\d+)\n.*\nENDHDR\n")]
    private static partial Regex Header();
}
