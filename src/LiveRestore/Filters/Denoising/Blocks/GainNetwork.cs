using LiveRestore.Analysis;
using LiveRestore.Transforms;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>What a pass over a layer does. All three take a share off each coefficient of something.</summary>
internal enum PassKind
{
    /// <summary>Off the innovation, the new frame less its prediction: the share is one less the Kalman gain.</summary>
    Filter,

    /// <summary>Off the forward estimate less the next frame's smoothed one: the share is the gain of Rauch, Tung and Striebel.</summary>
    Smooth,

    /// <summary>Off the mean itself: the share is one less the Wiener gain.</summary>
    Shrink,
}

/// <summary>
/// A network that sets a block's shrinkage curve for each band. Its inputs are the bands' magnitudes, those of a pilot if it has one,
/// and the cells under the block. Its outputs are logarithms, a run of each kind: see the offsets below.
/// </summary>
internal sealed class GainNetwork
{
    /// <summary>The inputs that all blocks share: the noise's description, then five of the pass.</summary>
    public const int ContextSize = NoiseModel.ContextSize + 5;

    /// <summary>The evidence that a coefficient may have before any more of it is kept.</summary>
    public const float Threshold = 0.4f;

    private GainNetwork(string name, PassKind kind, Bands bands, int first, int second, bool usesNeighbours = true, bool usesPilot = false)
    {
        Kind = kind;
        Bands = bands;
        UsesNeighbours = usesNeighbours;
        UsesPilot = usesPilot;
        Cells = kind switch { PassKind.Filter => 9, PassKind.Smooth => 12, _ => 5 };
        (OwnAt, NeighboursAt) = (bands.Count, 2 * bands.Count);
        PilotAt = NeighboursAt + (usesNeighbours ? bands.Count : 0);
        GuideAt = PilotAt + (usesPilot ? bands.Count : 0);
        GuidedBands = kind == PassKind.Shrink ? bands.CoarseCount : 0;
        Shape = new(name, CellsAt + Cells, ContextSize, first, second, GuideAt + GuidedBands);
    }

    public static GainNetwork FilterLuma { get; } = new("filter.luma", PassKind.Filter, Bands.Radial, 24, 16, usesNeighbours: false);

    /// <summary>For chroma, and for the coarser scales.</summary>
    public static GainNetwork FilterRest { get; } = new("filter.rest", PassKind.Filter, Bands.Radial, 24, 16, usesNeighbours: false);

    public static GainNetwork SmoothLuma { get; } = new("smooth.luma", PassKind.Smooth, Bands.Radial, 24, 16, usesNeighbours: false);

    public static GainNetwork SmoothRest { get; } = new("smooth.rest", PassKind.Smooth, Bands.Radial, 24, 16, usesNeighbours: false);

    public static GainNetwork ShrinkLuma { get; } = new("shrink.luma", PassKind.Shrink, Bands.Radial, 16, 16);

    public static GainNetwork ShrinkRest { get; } = new("shrink.rest", PassKind.Shrink, Bands.Radial, 16, 16);

    /// <summary>Its pilot is the prediction: errors of motion and of compression lie where the detail does.</summary>
    public static GainNetwork FilterBest { get; } = new("filter.best", PassKind.Filter, Bands.Oriented, 48, 32, usesPilot: true);

    public static GainNetwork SmoothBest { get; } = new("smooth.best", PassKind.Smooth, Bands.Oriented, 48, 32, usesPilot: true);

    public static GainNetwork ShrinkBest { get; } = new("shrink.best", PassKind.Shrink, Bands.Oriented, 48, 32);

    /// <summary>Its pilot is the result of a first pass.</summary>
    public static GainNetwork ShrinkSecond { get; } = new("shrink.second", PassKind.Shrink, Bands.Oriented, 48, 32, usesPilot: true);

    /// <summary>Its pilot is the result for luma, whose edges chroma shares.</summary>
    public static GainNetwork ShrinkChroma { get; } = new("shrink.chroma", PassKind.Shrink, Bands.Oriented, 48, 32, usesPilot: true);

    /// <summary>For a single picture, which has no other frame to average with, but time for larger networks and a third pass.</summary>
    public static GainNetwork StillFirst { get; } = new("still.first", PassKind.Shrink, Bands.Oriented, 80, 48);

    public static GainNetwork StillSecond { get; } = new("still.second", PassKind.Shrink, Bands.Oriented, 80, 48, usesPilot: true);

    public static GainNetwork StillThird { get; } = new("still.third", PassKind.Shrink, Bands.Oriented, 80, 48, usesPilot: true);

    public static GainNetwork StillChroma { get; } = new("still.chroma", PassKind.Shrink, Bands.Oriented, 80, 48, usesPilot: true);

    public static GainNetwork[] ForVideo { get; } =
    [
        FilterLuma, FilterRest, SmoothLuma, SmoothRest, ShrinkLuma, ShrinkRest,
        FilterBest, SmoothBest, ShrinkBest, ShrinkSecond, ShrinkChroma,
    ];

    public static GainNetwork[] ForStills { get; } = [StillFirst, StillSecond, StillThird, StillChroma];

    public NetworkShape Shape { get; }

    public PassKind Kind { get; }

    public Bands Bands { get; }

    public bool UsesNeighbours { get; }

    public bool UsesPilot { get; }

    /// <summary>How many planes of cells it reads.</summary>
    public int Cells { get; }

    /// <summary>The first input from a cell.</summary>
    public int CellsAt => Bands.Count * (UsesPilot ? 2 : 1);

    /// <summary>The least share of a coefficient that is kept, in octaves below all. So no history is trusted for ever.</summary>
    public int LeastKept => Kind == PassKind.Filter ? 6 : 10;

    /// <summary>The first output for the evidence from a coefficient's own magnitude. Those before are the least shares kept.</summary>
    public int OwnAt { get; }

    /// <summary>The first for the evidence from the magnitudes of its four neighbours.</summary>
    public int NeighboursAt { get; }

    /// <summary>The first for the evidence from its magnitude in the pilot.</summary>
    public int PilotAt { get; }

    /// <summary>The first for how far it is then drawn towards the result at the next coarser scale.</summary>
    public int GuideAt { get; }

    public int GuidedBands { get; }
}
