namespace LiveRestore.Filters;

/// <summary>A sample's column and row, or a shift.</summary>
internal readonly record struct Site(int X, int Y);

/// <summary>Connected samples that all lie above, or all below, both neighbouring frames. It may be dirt. Specks are used again.</summary>
internal sealed class Speck
{
    public const int FeatureCount = 23;

    public AlignedPlane Plane { get; set; } = null!;

    /// <summary>1 if it is brighter than the neighbours, and −1 if darker.</summary>
    public int Sign { get; set; }

    public List<Site> Sites { get; } = [];

    /// <summary>What the network judges it by.</summary>
    public float[] Features { get; } = new float[FeatureCount];

    /// <summary>That it is dirt.</summary>
    public float LogOdds { get; set; }

    /// <summary>For each neighbour, the further shift that best matches the surroundings, and the mismatch left, in levels.</summary>
    public (Site Shift, float Mismatch)[] Matches { get; } = new (Site, float)[2];

    /// <summary>The levels that mend it.</summary>
    public List<(int Plane, Site At, float Level)> Patches { get; } = [];
}
