using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>Tells true interlacing, telecined film and falsely marked progressive video apart, by the picture.</summary>
internal sealed class FieldCheck : Check<(FieldReading Fields, double Combed, bool IsStill)>
{
    private const string Teeth = "Moving edges have teeth, because the picture is interlaced.";

    // A video that is not marked as interlaced must comb in this share of the runs that move. Fewer may be an insert.
    private const double LeastUnmarkedShare = 0.25;

    // Up to this, the motion is so slow that no teeth show, and the flag is believed.
    private const float LeastUnmarkedCombing = 0.5f;

    protected override (FieldReading Fields, double Combed, bool IsStill) Measure(IReadOnlyList<Frame> run)
    {
        // Of any four frames of telecined film, one is combed.
        int main = run[0].Format.MainPlane();
        double combed = Enumerable.Range(1, run.Count - 1).TakeLast(4).Select(i => Combing.Share(run[i][main], run[i - 1][main]))
            .DefaultIfEmpty(run.Count == 1 ? Combing.Share(run[0][main], null) : 0).Max();
        return (FieldReading.Of(run), combed, run.Count == 1);
    }

    protected override Verdict Conclude(IReadOnlyList<(FieldReading Fields, double Combed, bool IsStill)> readings, FrameFormat format)
    {
        double combed = readings.Select(run => run.Combed).Where(share => share > 0).DefaultIfEmpty().MedianBy(share => share);
        bool isMarked = format.FieldOrder != FieldOrder.Progressive;
        FieldReading found = isMarked ? FieldReading.Combine([.. readings.Select(run => run.Fields)]) : Unmarked(readings);
        FieldStructure structure = found.Structure != FieldStructure.Unknown ? found.Structure
            : isMarked || combed > 0 ? FieldStructure.Interlaced
            : FieldStructure.Progressive;
        FieldOrder order = structure == FieldStructure.Progressive
            ? FieldOrder.Progressive
            : found.Order ?? (isMarked ? format.FieldOrder : FieldOrder.TopFirst);

        Finding? finding = readings.All(run => run.IsStill)
            ? combed > 0 ? new(DamageKind.Combing, Teeth) : null
            : FindingFor(structure, order, order == format.FieldOrder ? [] : [new MarkFieldsStage { Order = order }]);
        string text = Describe(found.Structure == FieldStructure.Unknown && combed == 0 ? null : structure, order, format.FieldOrder)
            + (combed > 0 && structure != FieldStructure.Progressive ? $" Combing on {DiagnosisText.Percent(combed)} of the picture." : "");
        object json = new { interlacing = new { fieldOrder = format.FieldOrder, combed, structure, trueOrder = order } };
        return new("Interlacing", text, json, finding is null ? [] : [finding]);
    }

    // Noise and jitter also set fields apart, but they show neither an order nor teeth.
    private static bool IsPlainlyCombed(FieldReading fields, double teeth) => fields.Structure switch
    {
        FieldStructure.Interlaced => teeth > 0 || fields is { Order: not null, Combing: > LeastUnmarkedCombing },
        FieldStructure.Telecined or FieldStructure.Shifted => teeth > 0 || fields.Order is not null,
        _ => false,
    };

    private static FieldReading Unmarked(IReadOnlyList<(FieldReading Fields, double Combed, bool IsStill)> readings)
    {
        int moving = readings.Count(run => run.Fields.Structure != FieldStructure.Unknown);
        FieldReading[] combed = [.. readings.Where(run => IsPlainlyCombed(run.Fields, run.Combed)).Select(run => run.Fields)];
        return combed.Length >= LeastUnmarkedShare * moving ? FieldReading.Combine(combed) : new(FieldStructure.Progressive, null);
    }

    private static Finding? FindingFor(FieldStructure structure, FieldOrder order, Stage[] mark)
    {
        static Finding Reshaping(DamageKind kind, string summary, Stage[] remedy) => new(kind, summary, remedy) { Reshapes = true };

        var pair = new DetelecineStage { KeepRate = structure == FieldStructure.Shifted, Order = DetelecineStage.FirstOf(order) };
        return structure switch
        {
            FieldStructure.Interlaced => Reshaping(DamageKind.Combing, Teeth, [.. mark, new DeinterlaceStage()]),
            FieldStructure.Telecined =>
                Reshaping(DamageKind.Telecine, "It is a film spread over the fields of a video, so it combs and judders.", [.. mark, pair]),
            FieldStructure.Shifted =>
                Reshaping(DamageKind.Telecine, "It is a film whose frames are split between those of the video, so it combs.",
                    [.. mark, pair]),
            _ when mark.Length > 0 =>
                Reshaping(DamageKind.FalseInterlacing, "It is marked as interlaced and is not, so players soften it.", mark),
            _ => null,
        };
    }

    private static string Describe(FieldStructure? structure, FieldOrder order, FieldOrder marked)
    {
        string first = $"{(order == FieldOrder.TopFirst ? "top" : "bottom")} field first"
            + (marked == order ? "." : marked == FieldOrder.Progressive ? ", though it is marked as progressive."
                : ", though it is marked otherwise.");
        return structure switch
        {
            FieldStructure.Interlaced => $"Interlaced, {first}",
            FieldStructure.Telecined => $"Telecined film (3:2 pulldown), {first}",
            FieldStructure.Shifted => $"Whole pictures whose fields lie in neighbouring frames, {first}",
            _ when marked == FieldOrder.Progressive => "None.",
            FieldStructure.Progressive => "Progressive, though it is marked as interlaced.",
            _ => "Marked as interlaced; too little moves in these frames to tell whether it is.",
        };
    }
}
