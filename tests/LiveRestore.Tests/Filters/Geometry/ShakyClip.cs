using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Tests.Filters;

/// <summary>
/// Clips of one scene under a moving camera. The brightness carries the scene; the 16-bit chroma planes carry each pixel's place in it,
/// which the stage moves along without looking at, so a result tells exactly what it shows.
/// </summary>
internal static class ShakyClip
{
    public const int Width = 192, Height = 128;

    private const int SceneSide = 512;
    private const float PlaceUnit = 64, PlaceOrigin = 256;

    private static readonly StreamFormat Stream = new(new FrameFormat(Width, Height, ColorModel.Yuv, 16) { FullRange = true });
    private static readonly float[] Scene = MakeScene();

    /// <summary>The place in the scene that a pixel, counted from the middle, shows at a time.</summary>
    public delegate Vector2 Camera(Vector2 pixel, int time);

    /// <summary>What is seen at a pixel instead of the scene's level.</summary>
    public delegate float Overlay(Vector2 pixel, int time, float level);

    public static Vector2 Tremble(int time) =>
        new((2 * MathF.Sin(time * 0.9f)) + MathF.Sin(time * 2.3f), (1.5f * MathF.Sin((time * 0.7f) + 1)) + (0.7f * MathF.Sin(time * 1.9f)));

    public static Vector2 HandHeld(Vector2 pixel, int time) =>
        Vector2.Transform(pixel, Matrix3x2.CreateRotation(0.006f * MathF.Sin(time * 1.1f))) + Tremble(time);

    public static float LevelAt(Vector2 place)
    {
        (int x, int y) = ((int)MathF.Floor(place.X), (int)MathF.Floor(place.Y));
        static float At(int x, int y) => Scene[((y & (SceneSide - 1)) * SceneSide) + (x & (SceneSide - 1))];
        return float.Lerp(
            float.Lerp(At(x, y), At(x + 1, y), place.X - x), float.Lerp(At(x, y + 1), At(x + 1, y + 1), place.X - x), place.Y - y);
    }

    public static Frame[] Shoot(int length, Camera camera, Overlay overlay = null)
    {
        var pool = new FramePool();
        return [.. Enumerable.Range(0, length).Select(time =>
        {
            Frame frame = pool.Rent(Stream.Frame, new FrameStamp(time, TimeSpan.FromSeconds(time / 30.0)));
            for (int y = 0; y < Height; y++)
            {
                Span<ushort> levels = frame[0].Row<ushort>(y), across = frame[1].Row<ushort>(y), down = frame[2].Row<ushort>(y);
                for (int x = 0; x < Width; x++)
                {
                    Vector2 pixel = new(x - (Width / 2), y - (Height / 2)), place = camera(pixel, time);
                    float level = LevelAt(place);
                    levels[x] = (ushort)(257 * Math.Clamp(overlay?.Invoke(pixel, time, level) ?? level, 0, 255));
                    (across[x], down[x]) = ((ushort)((place.X + PlaceOrigin) * PlaceUnit), (ushort)((place.Y + PlaceOrigin) * PlaceUnit));
                }
            }

            return frame;
        })];
    }

    public static Frame[] Through(this Frame[] clip, StabilizeStage stage, int level = 0, int threads = 1, VectorWidth? width = null)
    {
        using var host = new FilterHost(threads) { MayLookAhead = true, VectorWidth = width ?? Cpu.WidestVector };
        using var runner = new StageRunner(stage, host);
        return [.. runner.Process(clip, level)];
    }

    public static Vector2 PlaceAt(this Frame frame, int x = Width / 2, int y = Height / 2) =>
        (new Vector2(frame[1][x, y], frame[2][x, y]) / PlaceUnit) - new Vector2(PlaceOrigin);

    public static float Kept(this Frame frame) => Vector2.Distance(frame.PlaceAt(x: 8), frame.PlaceAt(x: Width - 8)) / (Width - 16);

    /// <summary>The RMS acceleration of nine points, in pixels a frame squared.</summary>
    public static double Shake(this Frame[] clip) => Math.Sqrt((
        from time in Enumerable.Range(1, clip.Length - 2)
        from x in (int[])[Width / 6, Width / 2, Width * 5 / 6]
        from y in (int[])[Height / 6, Height / 2, Height * 5 / 6]
        select (clip[time - 1].PlaceAt(x, y) + clip[time + 1].PlaceAt(x, y) - (2 * clip[time].PlaceAt(x, y))).LengthSquared()).Average());

    // Random waves of every length, each direction a whole number of periods, so that the scene tiles.
    private static float[] MakeScene()
    {
        var random = new Random(1);
        float[] scene = [.. Enumerable.Repeat(128f, SceneSide * SceneSide)];
        float[] sines = [.. Enumerable.Range(0, SceneSide).Select(i => float.SinPi(2f * i / SceneSide))];
        for (int wave = 0; wave < 60; wave++)
        {
            int most = 8 + (3 * wave / 2);
            int across = random.Next(-most, most), down = random.Next(-most, most), phase = random.Next(SceneSide);
            for (int i = 0; i < scene.Length; i++)
                scene[i] += 5 * sines[((i * across) + (i / SceneSide * down) + phase) & (SceneSide - 1)];
        }

        return scene;
    }
}
