using LiveRestore.Weights;

namespace LiveRestore.Filters;

/// <summary>The fitted numbers of <c>relight</c>. Gains and casts are natural logarithms.</summary>
internal sealed class RelightWeights(WeightTable table)
{
    /// <summary>What shades of grey and the white patch each say of the cast counts by so much.</summary>
    public readonly float Shades = table["relight.shades"], WhitePatch = table["relight.white-patch"];

    /// <summary>A cast between green and magenta counts by this share: lamps are warm or cool, and green is more often a lawn.</summary>
    public readonly float Tint = table["relight.tint"];

    /// <summary>In a dark picture, a cast of this size is as likely to be the scene's as the lamp's.</summary>
    public readonly float DarkSceneCast = table["relight.dark-scene-cast"];

    /// <summary>The share that is given back of the brightness that the highlights lose when a cast is taken out.</summary>
    public readonly float KeptHighlights = table["relight.kept-highlights"];
}
