using System.IO.Hashing;
using LiveRestore.Frames;

namespace LiveRestore.Media.Files.Segments;

/// <summary>Tells one frame of the input from every other. Two segments fit if they agree on the frame at their seam.</summary>
/// <param name="Time">In ticks of 100 ns.</param>
/// <param name="Samples">A hash.</param>
internal sealed record FrameMark(long Time, string Samples)
{
    public static FrameMark Of(Frame frame)
    {
        var hash = new XxHash3();
        for (int i = 0; i < frame.Format.PlaneCount; i++)
        {
            for (int y = 0; y < frame[i].Height; y++)
                hash.Append(frame[i].Row<byte>(y));
        }

        return new FrameMark(frame.Stamp.MediaTime.Ticks, Convert.ToHexStringLower(hash.GetCurrentHash()));
    }
}
