using LiveRestore.Weights;

namespace LiveRestore.Filters;

/// <summary>The fitted numbers of <c>deflicker</c>. Gains are natural logarithms, and differences are in levels.</summary>
internal sealed class DeflickerWeights(WeightTable table)
{
    /// <summary>A sample's variance is a floor, plus a share of the last round's variance, plus a share of its squared gradient.</summary>
    public readonly float LeastVariance = table["deflicker.least-variance"], MisfitShare = table["deflicker.misfit-share"],
        GradientShare = table["deflicker.gradient-share"];

    /// <summary>How strongly a row's level, slope and curvature are tied to the next row's, in rows of average weight.</summary>
    public readonly float LevelStiffness = table["deflicker.level-stiffness"], SlopeStiffness = table["deflicker.slope-stiffness"],
        CurveStiffness = table["deflicker.curve-stiffness"];

    /// <summary>The flicker's variance for each squared excursion and, in bands, for each squared change.</summary>
    public readonly float Excursion = table["deflicker.excursion"], BandChange = table["deflicker.band-change"];

    /// <summary>So many times the measurement's variance is not taken for flicker, in smooth shapes and in bands.</summary>
    public readonly float ErrorMargin = table["deflicker.doubt"], BandErrorMargin = table["deflicker.band-doubt"];

    /// <summary>Nor is a standard deviation below these.</summary>
    public readonly float LeastFlicker = table["deflicker.least-flicker"], LeastBands = table["deflicker.least-bands"];

    /// <summary>The variance of real change: multiples of the flicker's variance, of the measurement's, and of a squared trend.</summary>
    public readonly float Drift = table["deflicker.drift"], Error = table["deflicker.error"], Trend = table["deflicker.trend"];
}
