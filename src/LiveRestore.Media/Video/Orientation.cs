using System.Runtime.InteropServices;
using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>What turns a stored picture upright: first the transposition, then the flips.</summary>
internal readonly record struct Orientation(bool Transpose, bool FlipColumns, bool FlipRows)
{
    public static Orientation FromExif(int value) => new(value is >= 5 and <= 8, value is 2 or 3 or 6 or 7, value is 3 or 4 or 7 or 8);

    /// <summary>
    /// From a display matrix, which shows the stored point (x, y) at (a·x + c·y, b·x + d·y); to the nearest quarter turn.
    /// </summary>
    public static Orientation FromMatrix(double a, double b, double c, double d) =>
        Math.Abs(b) + Math.Abs(c) > Math.Abs(a) + Math.Abs(d) ? new(true, c < 0, b < 0) : new(false, a < 0, d < 0);

    /// <summary>Copies a plane upright.</summary>
    public void Copy(Plane stored, Plane upright)
    {
        if (this == default)
            stored.CopyTo(upright);
        else if (stored.BytesPerSample == 2)
            Copy<ushort>(stored, upright);
        else
            Copy<byte>(stored, upright);
    }

    private void Copy<T>(Plane stored, Plane upright) where T : unmanaged
    {
        // Columns are copied in bands, so that the stored rows which a transposition crosses stay in the cache.
        const int Band = 256;
        ReadOnlySpan<T> samples = MemoryMarshal.Cast<byte, T>(stored.Memory.Span);
        int stride = stored.Stride / stored.BytesPerSample;
        (int across, int down) = Transpose ? (stride, 1) : (1, stride);
        int first = (FlipColumns ? (upright.Width - 1) * across : 0) + (FlipRows ? (upright.Height - 1) * down : 0);
        (across, down) = (FlipColumns ? -across : across, FlipRows ? -down : down);
        for (int left = 0; left < upright.Width; left += Band)
        {
            for (int y = 0; y < upright.Height; y++)
            {
                Span<T> row = upright.Row<T>(y).Slice(left, Math.Min(Band, upright.Width - left));
                for (int x = 0, at = first + (left * across) + (y * down); x < row.Length; x++, at += across)
                    row[x] = samples[at];
            }
        }
    }
}
