using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Corpus.Graphics;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Clean scenes whose detail looks like noise: text, line art, patterns, weather, and fine texture beside a flat sky.</summary>
internal static class LookalikeScenes
{
    /// <summary>A screen, a cartoon or a test pattern.</summary>
    public static (string Kind, Frame[] Frames) Drawing(Random random, FrameFormat format, int length)
    {
        (string kind, Func<int, Canvas> frameAt) = random.Next(10) switch
        {
            < 5 => ("screen", Drawings.Screen(random, format.Width, format.Height)),
            < 8 => ("cartoon", Drawings.Cartoon(random, format.Width, format.Height)),
            _ => ("pattern", Drawings.TestPattern(random, format.Width, format.Height)),
        };
        Frame At(int time) => Field.ToFrame(Colours.ToPlanes(frameAt(time).Pixels, format), format);
        return (kind, [.. Enumerable.Range(0, length).Select(At)]);
    }

    /// <summary>Some frames with something painted on each.</summary>
    public static Frame[] Painted(Frame[] frames, Action<Canvas, int> paint) => [.. frames.Select((frame, time) =>
    {
        FrameFormat format = frame.Format;
        var canvas = new Canvas(Colours.ToPixels(Field.Of(frame), format), format.Width, format.Height);
        paint(canvas, time);
        return Field.ToFrame(Colours.ToPlanes(canvas.Pixels, format), format);
    })];

    /// <summary>Paints a sky above a wavy horizon: a smooth gradient with a trace of grain, which is often partly burnt out.</summary>
    public static Action<Canvas, int> Sky(Random random, FrameFormat format)
    {
        (float horizon, var hills) = (random.Between(0.15, 0.75) * format.Height, new Waves(random, random.Scale(40, 300), 20, 1));
        Vector3 low = new Vector3(random.Between(170, 290)) * new Vector3(1, random.Between(0.92, 1), random.Between(0.75, 1.05));
        Vector3 high = random.Sometimes(0.6) ? new(random.Between(250, 310)) : low * new Vector3(0.6f, 0.75f, 1);
        Field grain = random.White(format.Width, format.Height).Blurred(0.5f).Times(random.OneOf(0, random.Between(0, 1.6)));
        return (canvas, _) => canvas.Paint(0, 0, format.Width, format.Height, place =>
        {
            (int x, int y) = ((int)place.X, (int)place.Y);
            Vector3 sky = Vector3.Min(Vector3.Lerp(high, low, y / horizon) + new Vector3(grain[x, y]), new(255));
            float cover = Math.Clamp(horizon + hills.At(new(x, 0), 0).Y - y, 0, 1);
            return Vector3.Lerp(canvas.Pixels[(y * format.Width) + x], sky, cover);
        });
    }
}
