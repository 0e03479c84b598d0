namespace LiveRestore.Media.Cameras;

/// <summary>One way in which a camera can deliver pictures. A rate of zero is one that the driver does not tell.</summary>
public sealed record CameraMode(string PixelFormat, int Width, int Height, double FrameRate)
{
    private const int UsualWidth = 1280, UsualHeight = 720;
    private const double UsualRate = 30;

    // Uncompressed first: it needs no decoding, and its noise has not been smeared by JPEG.
    private static readonly string[] Preferred = [FourCc.Yuyv, FourCc.Uyvy, FourCc.Yu12, FourCc.Nv12, FourCc.Mjpg, FourCc.Grey];

    /// <summary>The modes in the usual pixel formats; all of them for a camera that has none of those.</summary>
    internal static IReadOnlyList<CameraMode> Usable(IReadOnlyList<CameraMode> offered) =>
        offered.Where(mode => Preferred.Contains(mode.PixelFormat)).ToArray() is [_, ..] usual ? usual : offered;

    /// <summary>The mode to ask for. The size comes first if it was given, else the rate: smooth video matters more than large.</summary>
    internal static CameraMode Choose(IReadOnlyList<CameraMode> offered, ModeRequest request)
    {
        (int width, int height) = request.Size ?? (UsualWidth, UsualHeight);
        double rate = request.FrameRate ?? UsualRate;
        CameraMode? best = Usable(offered)
            .OrderBy(mode => mode.PixelFormat == FourCc.Grey)
            .ThenBy(mode => request.Size is null && mode.FrameRate < 0.8 * rate ? RateShortfall(mode) : 0)
            .ThenBy(mode => Distance(mode.Width, width) + Distance(mode.Height, height))
            .ThenBy(RateShortfall)
            .ThenBy(mode => Array.IndexOf(Preferred, mode.PixelFormat))
            .ThenBy(mode => Distance(mode.FrameRate, rate))
            .FirstOrDefault();
        // Without a list, USB 2 is the limit to assume: it carries uncompressed video up to about 640x480 at 30 fps.
        return best ?? new CameraMode(width * height * rate > 640 * 480 * 30 ? FourCc.Mjpg : FourCc.Yuyv, width, height, rate);

        double RateShortfall(CameraMode mode) => mode.FrameRate >= 0.99 * rate ? 0 : rate - mode.FrameRate;
    }

    /// <summary>Such as "1280x720 at 30 fps MJPG".</summary>
    public override string ToString() => $"{Width}x{Height}{(FrameRate > 0 ? $" at {FrameRate:0.##} fps" : "")} {PixelFormat}".TrimEnd();

    private static double Distance(double a, double b) => Math.Abs(Math.Log((a + 1) / (b + 1)));
}
