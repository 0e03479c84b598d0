using System.Numerics;
using LiveRestore.Frames;

namespace LiveRestore.Tests.Support;

/// <summary>Rows of random seven-segment figures, one pixel thick, in cells of 8×14.</summary>
internal static class TestLettering
{
    public static bool IsInk(int x, int y, int seed)
    {
        uint segments = BitOperations.Crc32C((uint)seed, (uint)((x / 8) + (y / 14 * 1000)) * 2654435761);
        (int across, int down) = (x % 8, y % 14);
        bool Has(int segment) => (segments >> segment & 1) == 1;
        return across <= 5 && down <= 10
            && ((down % 5 == 0 && Has(down / 5)) || (across % 5 == 0 && Has(3 + (across / 5) + (down / 6 * 2))));
    }

    /// <summary>Dark text on white, with a blank margin at the right, which scrolls by so many rows a frame.</summary>
    public static Frame[] Screen(FrameFormat format, int length, int scroll) => TestClips.Pan(format, length).Changed(
        (plane, x, y, time, _) => plane > 0 ? 128 : x < format.Width * 2 / 3 && IsInk(x, y + (scroll * time), seed: 1) ? 30 : 235);
}
