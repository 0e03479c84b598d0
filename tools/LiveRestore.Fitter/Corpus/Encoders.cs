using LiveRestore.Frames;

namespace LiveRestore.Fitter.Corpus;

/// <summary>Takes 4:2:0 clips through real encoders, at settings drawn from those that cameras, phones and recorders use.</summary>
internal static class Encoders
{
    /// <summary>A name, and the options that follow FFmpeg's <c>-c:v</c>.</summary>
    public static (string Name, string Options) Draw(Random random)
    {
        string groups = $"-g {random.OneOf(8, 12, 15, 25, 30, 60, 250)} -bf {random.OneOf(0, 0, 2, 3)}";
        return random.Next(100) switch
        {
            < 20 => ("mjpeg", $"mjpeg -q:v {random.Next(2, 9)} -strict unofficial"),
            < 80 => ("h264", $"libx264 -preset {random.OneOf("ultrafast", "superfast", "veryfast", "veryfast", "faster", "medium")} "
                + $"-crf {random.Next(16, 33)} {groups}"),
            < 89 => ("hevc", $"libx265 -preset {random.OneOf("ultrafast", "veryfast")} -crf {random.Next(17, 32)} {groups} "
                + "-x265-params log-level=none:pools=none:frame-threads=1"),
            _ => ("mpeg", $"{random.OneOf("mpeg2video", "mpeg4")} -q:v {random.Next(2, 9)} {groups}"),
        };
    }

    public static Frame[] Encode(Frame[] frames, string options)
    {
        FrameFormat format = frames[0].Format;
        string[] raw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"];
        byte[] encoded = Programs.Ffmpeg(
            [.. raw, "-s", $"{format.Width}x{format.Height}", "-r", "30", "-i", "-", "-threads", "1", "-c:v", .. options.Split(' '), "-f",
            "nut", "-"],
            Case.Pack(frames));
        // The samples are wanted as they went in, whatever range the decoder believes them to have.
        string[] unscaled = options.StartsWith("mjpeg", StringComparison.Ordinal) ? ["-vf", "scale=in_range=tv:out_range=tv"] : [];
        using var decoded =
            new MemoryStream(Programs.Ffmpeg(["-threads", "1", "-i", "-", "-vsync", "passthrough", .. unscaled, .. raw, "-"], encoded));
        return Case.Unpack(decoded, format, frames.Length);
    }
}
