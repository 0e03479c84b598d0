namespace LiveRestore.Filters;

/// <summary>
/// What the network judges a speck by. Its weights follow this order. Sizes and levels are logarithms, and every feature is scaled to
/// about ±2. The core is the speck itself, and the ring the clean samples around it.
/// </summary>
internal enum SpeckFeature
{
    Area,
    MeanSpike,
    PeakSpike,
    Thickness,

    /// <summary>The longer side of its bounding box.</summary>
    Length,

    /// <summary>From −1 for a level streak to 1 for an upright one.</summary>
    Steepness,
    Elongation,
    IsBright,
    IsChroma,

    /// <summary>How far its mean level lies beyond mid-grey, towards white if it is bright and towards black if dark.</summary>
    Extremity,

    /// <summary>How badly the closer neighbour matches, over a wide area.</summary>
    Noise,

    /// <summary>How far the two neighbours differ from each other under the core.</summary>
    Disagreement,

    /// <summary>The same in the cells around it.</summary>
    DisagreementAround,

    /// <summary>The ring's standard deviation.</summary>
    RingSpread,

    /// <summary>How far the core stands out from its ring, as a share of its spike.</summary>
    ContrastWithRing,

    /// <summary>The share of the ring that it stands out from.</summary>
    Enclosure,

    /// <summary>The share of the ring that belongs to other specks.</summary>
    Crowding,

    /// <summary>The share of the spike that is left once a neighbour is aligned by the ring.</summary>
    SpikeAfterAligning,
    BetterRingMismatch,
    WorseRingMismatch,

    /// <summary>How nearly the neighbours show the speck anywhere nearby: the better of the two, and then the worse.</summary>
    BetterSearchMismatch,
    WorseSearchMismatch,

    /// <summary>How far away the better match lies.</summary>
    SearchDistance,

    /// <summary>How nearly the neighbours show it on opposite sides, as they would a thing in flight.</summary>
    FlightMismatch,

    /// <summary>The same as a share of its spike.</summary>
    FlightMismatchShare,

    /// <summary>How fast the scene moves there.</summary>
    SceneSpeed,

    /// <summary>How often its cell had spikes lately, beyond the plane's mean.</summary>
    Recurrence,

    /// <summary>The share of the cells around it that have spikes now, beyond that mean.</summary>
    SpikesAround,

    /// <summary>The share of recent specks of its sign that were in flight. See <see cref="WeatherWatch"/>.</summary>
    CrowdInFlight,

    /// <summary>Their mean <see cref="Steepness"/>.</summary>
    CrowdSteepness,

    /// <summary>How far it is a streak along their common direction.</summary>
    SlantsLikeCrowd,

    /// <summary>How far they outnumber those of the other sign.</summary>
    CrowdOfSameSign,
}
