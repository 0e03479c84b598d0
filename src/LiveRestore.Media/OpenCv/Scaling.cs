using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

internal static class Scaling
{
    /// <summary>Bilinear is several times faster than averaging areas, and aliases only below half size.</summary>
    public static void Resize(Mat source, Mat destination, Size size) => Cv2.Resize(
        source, destination, size, interpolation: source.Width > 2 * size.Width ? InterpolationFlags.Area : InterpolationFlags.Linear);
}
