using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

/// <summary>One small clip with something for every stage to do: it shakes, fades and flickers, and is dark, dirty and noisy.</summary>
internal static class WornClip
{
    private const int Width = 96, Height = 64, Rate = 10, Length = 240;

    private static readonly Lazy<Frame[]> Progressive = new(() => Make(FieldOrder.Progressive));
    private static readonly Lazy<Frame[]> Interlaced = new(() => Make(FieldOrder.TopFirst));

    private static readonly Lazy<Frame[]> Telecined =
        new(() => TestTapes.Woven(TestTapes.PulledDown(Progressive.Value[..60]), FieldOrder.TopFirst).Grainy(2));

    private static readonly Lazy<Frame[]> Jittery =
        new(() => TestTapes.Jittery(TestTapes.Wide with { FieldOrder = FieldOrder.TopFirst }, 60, 0.7));

    // Some stages need a value, or would leave this clip alone at their defaults.
    private static readonly Dictionary<string, string> Settings = new()
    {
        ["crop"] = "crop:left=8,bottom=4",
        ["scale"] = "scale:height=90",
        ["mark-fields"] = "mark-fields:order=bottom-first",
        ["align-chroma"] = "align-chroma:right=2,down=0.5,bleed=2",
        ["detelecine"] = "detelecine:keep-rate=false,order=top",
        ["notch"] = "notch:lines=horizontal",
    };

    public static TheoryData<string> StageNames => [.. StageCatalog.BuiltIn.Stages.Select(stage => stage.Name)];

    public static (Stage Stage, Frame[] Clip) For(string name)
    {
        Stage stage = Settings.TryGetValue(name, out string text)
            ? StageCatalog.BuiltIn.Parse(text)
            : StageCatalog.BuiltIn.Find(name).CreateExample();
        Frame[] clip = (stage.Definition.Purpose switch
        {
            StagePurpose.Deinterlace => stage is DetelecineStage ? Telecined : Interlaced,
            StagePurpose.Dejitter => Jittery,
            _ => Progressive,
        }).Value;
        return (new[] { stage }.DecidedFrom(clip.Take(12).Select(frame => frame.Lease()))[0], clip);
    }

    private static Frame[] Make(FieldOrder order)
    {
        var stream = new StreamFormat(FrameFormat.Yuv420(Width, Height) with { FieldOrder = order }) { FrameRate = new(Rate, 1) };
        Frame[] clean = [.. Enumerable.Range(0, Length).Select(time => TestFrames.Create(
            stream.Frame, (plane, x, y) => Level(plane, x, y, time + (order == FieldOrder.Progressive ? 0 : y % 2 / 2.0)),
            new FrameStamp(time, TimeSpan.FromSeconds(time / (double)Rate))))];
        return [.. clean.Lit((_, _, time) => 0.55 + (0.2 * Math.Cos(time / 25.0))).Flickering().Dirty().Grainy(3)
            .Select(frame => frame.Lease(stream))];
    }

    private static double Level(int plane, int x, int y, double time)
    {
        (int pitch, int late) = plane == 0 ? (1, 0) : (2, 2);
        return TestFrames.Scene(
            plane, (x * pitch) - late + (0.4 * time) + (1.5 * Math.Sin(1.9 * time)), (y * pitch) + (1.2 * Math.Sin(2.7 * time)));
    }
}
