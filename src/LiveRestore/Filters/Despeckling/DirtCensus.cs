namespace LiveRestore.Filters;

/// <summary>Counts the specks of recent frames, and sets the odds that a speck needs: low in dirty footage, high in clean.</summary>
internal sealed class DirtCensus(DespeckleWeights weights)
{
    /// <summary>Below these log odds a speck is not even doubtful.</summary>
    public const float Unlikely = -4;

    // The log odds of sure dirt, with two neighbours and with one.
    private const float Sure = 2, SureFromOneSide = 3;

    // The share of each running sum that is carried to the next frame.
    private const float Memory = 0.85f;

    // One frame full of specks may be a caption that appears, so a frame adds at most this many more than the running sum.
    private const float MostOfOneFrame = 1.5f, FewestFrames = 2;

    // In samples. Smaller specks are common in a codec's ringing and, of colour alone, in a camera's noise.
    private const int SmallestSpeck = 3, SmallestStain = 12;

    // A speck is evidence only where the scene about it is calm. This is the log of its spike over the neighbours' disagreement.
    private const float LeastCalm = 1.2f;

    private float _sure, _sureCapped, _doubtful, _frames;

    /// <summary>From 0 to 1: how sure it is that the footage is dirty.</summary>
    public float Dirtiness => 1 - (1 / (1 + MathF.Pow(_sureCapped / Math.Max(_frames, FewestFrames) / weights.DirtyCount, 2)));

    /// <summary>Adds a frame's judged specks, and returns how many are surely dirt.</summary>
    public int Add(IReadOnlyList<Speck> specks, AlignedPlane main)
    {
        float least = main.Neighbours.Length > 1 ? Sure : SureFromOneSide;
        int sure = specks.Count(speck => speck.LogOdds > least && speck.Region == BlotchMap.None
            && speck.Sites.Count >= (speck.Plane == main ? SmallestSpeck : SmallestStain)
            && speck[SpeckFeature.MeanSpike] - speck[SpeckFeature.DisagreementAround] > LeastCalm);
        _sure = (Memory * _sure) + sure;
        _sureCapped = (Memory * _sureCapped) + Math.Min(sure, MostOfOneFrame + _sureCapped);
        _doubtful = (Memory * _doubtful) + specks.Count(speck => speck.LogOdds is > Unlikely and < 0);
        _frames = (Memory * _frames) + 1;
        return sure;
    }

    /// <summary>The log odds above which a speck is filled.</summary>
    public float NeededLogOdds(int neighbours)
    {
        float inDirtyFootage = MathF.Log(weights.DirtyOdds) + (weights.DoubtfulShare * MathF.Log((_doubtful + 1) / (_sure + 1)));

        // Whatever has just come into view is a spike against a single neighbour, so there clean footage needs the odds squared.
        float inCleanFootage = MathF.Log(weights.CleanOdds) * (neighbours > 1 ? 1 : 2);
        return float.Lerp(inCleanFootage, inDirtyFootage, Dirtiness);
    }

    public void Reset() => _sure = _sureCapped = _doubtful = _frames = 0;
}
