using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>Looks for combing.</summary>
internal sealed class FieldCheck : Check<double>
{
    protected override double Measure(IReadOnlyList<Frame> run)
    {
        int main = run[0].Format.MainPlane();
        return Combing.Share(run[^1][main], run.Count > 1 ? run[^2][main] : null);
    }

    protected override Verdict Conclude(IReadOnlyList<double> readings, FrameFormat format)
    {
        double combed = readings.Where(share => share > 0).DefaultIfEmpty().MedianBy(share => share);
        string share = DiagnosisText.Percent(combed), text = (combed > 0, format.FieldOrder) switch
        {
            (false, FieldOrder.Progressive) => "None.",
            (false, _) => "Marked as interlaced, but no combing shows in these frames.",
            (true, FieldOrder.Progressive) => $"Combing on {share} of the picture, though it is not marked as interlaced.",
            (true, var order) =>
                $"Interlaced, {(order == FieldOrder.TopFirst ? "top" : "bottom")} field first: combing on {share} of the picture.",
        };
        return new("Interlacing", text, new { interlacing = new { fieldOrder = format.FieldOrder, combed } },
            combed > 0 ? [new(DamageKind.Combing, "Moving edges have teeth, because the picture is interlaced.")] : []);
    }
}
