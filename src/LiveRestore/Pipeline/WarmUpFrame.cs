using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>A picture with edges and grain, so that warming up takes the same paths through a filter as footage does.</summary>
internal static class WarmUpFrame
{
    private const int Tile = 32;
    private const int DistinctRows = 66;

    /// <summary>
    /// Each <paramref name="variant"/> has its own grain and has moved a little, and so has its second field: a filter may skip a frame
    /// that repeats, or one that is progressive.
    /// </summary>
    public static Frame Create(StreamFormat stream, FramePool pool, int variant = 0)
    {
        FrameFormat format = stream.Frame;
        Frame frame = pool.Rent(stream, new FrameStamp(variant, stream.AssumedFrameRate.Inverse.Times(variant)), FrameFacts.None);
        var random = new Random(variant + 1);
        for (int i = 0; i < format.PlaneCount; i++)
        {
            Plane plane = frame[i];
            for (int y = 0; y < Math.Min(DistinctRows, plane.Height); y++)
            {
                for (int x = 0; x < plane.Width; x++)
                    plane[x, y] =
                        (int)((80 + ((((x + (2 * variant) + (y % 2)) / Tile) + (y / Tile)) % 2 * 60) + random.Next(24)) * plane.LevelSize);
            }

            for (int y = DistinctRows; y < plane.Height; y++)
                plane.Row<byte>(y - DistinctRows).CopyTo(plane.Row<byte>(y));
        }

        return frame;
    }
}
