using LiveRestore.Frames;

namespace LiveRestore.Tests.Support;

/// <summary>Short clips with the faults of tapes and discs.</summary>
internal static class TestTapes
{
    /// <summary>Wide enough for a row to have several blocks.</summary>
    public static readonly FrameFormat Wide = FrameFormat.Yuv420(200, 96);

    /// <summary>A pan whose lines are shifted, each by its own amount and by a slow wobble. Zero gives the clean clip.</summary>
    public static Frame[] Jittery(FrameFormat format, int length, double sigma)
    {
        var random = new Random(3);
        int fields = format.FieldOrder == FieldOrder.Progressive ? 1 : 2;
        return [.. Enumerable.Range(0, length).Select(time =>
        {
            double phase = Math.Tau * random.NextDouble();
            double[] shifts = [.. Enumerable.Range(0, format.Height + 1)
                .Select(y => sigma * (random.Gaussian() + Math.Sin(phase + (2 * Math.Tau * y / format.Height))))];
            return Render(format, time, (plane, x, y) =>
            {
                int line = format.IsChroma(plane) ? y << format.ChromaShiftY : y;
                double moment = time + (fields == 1 ? 0 : y % 2 / 2.0), across = format.IsChroma(plane) ? x << format.ChromaShiftX : x;
                return TestFrames.Scene(plane, across + (3 * moment) - shifts[line], line + (0.6 * moment));
            });
        })];
    }

    /// <summary>Coloured patches whose chroma is moved and smeared along the lines, by so many pixels.</summary>
    public static Frame[] LateColor(FrameFormat format, int length, double right, double down, double bleed)
    {
        // The edges are smooth steps, so a blur only widens them.
        static double Patches(int component, double x, double y, double width)
        {
            double a = Math.Tanh(5 / width * Math.Sin((x / 7) + Math.Sin(y / 19))), b = Math.Tanh(5 * Math.Sin((y / 6) + (x / 90)));
            return component switch { 0 => 128 + (35 * a) + (25 * b), 1 => (16 * a) - (12 * b), _ => (14 * b) - (13 * a) };
        }

        double Component(int component, double x, double y) => component == 0
            ? Patches(0, x, y, 1)
            : Patches(component, x - right, y - down, double.Hypot(1, 0.8 * bleed));
        return [.. Enumerable.Range(0, length).Select(time => Render(format, time, (plane, x, y) =>
        {
            if (format.Model == ColorModel.Rgb)
            {
                (double luma, double blue, double red) = (Component(0, x + time, y), Component(1, x + time, y), Component(2, x + time, y));
                return luma + plane switch { 0 => 1.402 * red, 1 => (-0.344 * blue) - (0.714 * red), 2 => 1.772 * blue, _ => 0 };
            }

            return format.IsChroma(plane)
                ? 128 + Component(plane, (x << format.ChromaShiftX) + time, ((y + 0.5) * (1 << format.ChromaShiftY)) - 0.5)
                : Component(0, x + time, y);
        }))];
    }

    /// <summary>Frames at 30 a second whose fields, in order of time, come from these pictures.</summary>
    public static Frame[] Woven(IEnumerable<Frame> fields, FieldOrder order, FieldOrder? marked = null) =>
        [.. fields.Chunk(2).Where(pair => pair.Length == 2).Select((pair, time) => Render(
            pair[0].Format with { FieldOrder = marked ?? order }, time, (plane, x, y) =>
            {
                Plane from = pair[(y + (order == FieldOrder.BottomFirst ? 1 : 0)) % 2][plane];
                return from[x, y] / (double)from.LevelSize;
            }))];

    /// <summary>The fields of a film in 3:2 pulldown.</summary>
    public static IEnumerable<Frame> PulledDown(IEnumerable<Frame> film) =>
        film.SelectMany((frame, i) => Enumerable.Repeat(frame, 2 + (i % 2)));

    private static Frame Render(FrameFormat format, int time, Func<int, int, int, double> level) =>
        TestFrames.Create(format, level, new FrameStamp(time, TimeSpan.FromSeconds(time / 30.0)));
}
