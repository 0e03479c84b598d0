using System.Numerics;

namespace LiveRestore.Filters;

/// <summary>A sample's column and row, or a shift.</summary>
internal readonly record struct Site(int X, int Y);

/// <summary>Connected samples that all lie above, or all below, both neighbouring frames. It may be dirt. Instances are reused.</summary>
internal sealed class Speck
{
    public const int FeatureCount = (int)SpeckFeature.CrowdOfSameSign + 1;

    public AlignedPlane Plane { get; set; } = null!;

    /// <summary>Whether it is above the neighbours rather than below.</summary>
    public bool IsBright { get; set; }

    /// <summary>The factor that makes its spikes positive.</summary>
    public int Sign => IsBright ? 1 : -1;

    public List<Site> Sites { get; } = [];

    /// <summary>The label of the <see cref="BlotchMap"/>'s region that it reaches into, if any.</summary>
    public int Region { get; set; }

    /// <summary>Whether it is a large part of such a region.</summary>
    public bool IsBlotch => Region != BlotchMap.None && Sites.Count >= CellMap.Side * CellMap.Side;

    /// <summary>Whether it has <see cref="Features"/>. One that is too large, or has no clean surroundings, has none.</summary>
    public bool IsMeasured { get; set; }

    /// <summary>The network's inputs, in the order of <see cref="SpeckFeature"/>.</summary>
    public float[] Features { get; } = new float[FeatureCount];

    /// <summary>The cosine and sine of twice its angle from upright, times its elongation from 0 to 1.</summary>
    public Vector2 Orientation { get; set; }

    /// <summary>That it is dirt; minus infinity if it surely is not.</summary>
    public float LogOdds { get; set; }

    /// <summary>For each neighbour, the further shift that best matches the surroundings, and the mismatch left, in levels.</summary>
    public (Site Shift, float Mismatch)[] Matches { get; } = new (Site, float)[2];

    /// <summary>The levels that mend it.</summary>
    public List<(int Plane, Site At, float Level)> Patches { get; } = [];

    public ref float this[SpeckFeature feature] => ref Features[(int)feature];
}
