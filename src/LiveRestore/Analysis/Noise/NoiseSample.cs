using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>
/// The noise meter's inputs: 8×8 blocks (sites) from across one plane, each described by the logarithms of its mean magnitude in six rings
/// of frequency. Sites come in pairs: one on an encoder's grid, and one across it.
/// </summary>
internal sealed class NoiseSample
{
    /// <summary>
    /// Where the rings of the picture, of its difference from the prediction, and of the prediction start among the inputs.
    /// A single picture has its <see cref="TextureCues"/> in the places of the last two.
    /// </summary>
    public const int Picture = 0, Change = Rings, Prediction = 2 * Rings;

    /// <summary>Ring 0 of the picture and of the prediction is only a block's mean, so these two inputs take their places.</summary>
    public const int Brightness = Picture, Variance = Prediction;

    public const int FrameDifference = 3 * Rings, Speed = FrameDifference + 1, OffGrid = Speed + 1, Inputs = OffGrid + 1;

    /// <summary>Magnitudes are measured against two to this power, in levels.</summary>
    public const int LogReference = 2;

    public const int Rings = 6, MostSites = 768;

    private readonly ArraySegment<short> _inputs = Aligned.Allocate<short>(Inputs * MostSites);

    public int Count { get; private set; }

    /// <summary>In a single picture, for each site, whether most of its neighbouring samples are exactly equal.</summary>
    public bool[] HasEvenRuns { get; } = new bool[MostSites];

    /// <summary>False for a single picture, and for the first frame.</summary>
    public bool HasPrediction { get; private set; }

    /// <summary>How many more blocks are brighter than their prediction than are darker. A change of light shows here.</summary>
    public int Brightened { get; set; }

    /// <summary>The darkest and the brightest sample, in 64ths of a level.</summary>
    public (short Least, short Most) Extremes { get; set; }

    /// <summary>One input of every site, in <see cref="Fixed.Octave"/>ths.</summary>
    public Span<short> this[int input] => _inputs.AsSpan(input * MostSites, MostSites);

    public void Start(int count, bool hasPrediction)
    {
        Count = Math.Min(count, MostSites);
        HasPrediction = hasPrediction;
        Brightened = 0;
        Extremes = (WordPlanes.White, 0);
    }

    /// <summary>Bars, captions and burnt-out highlights have no detail at all, and say nothing of the noise elsewhere.</summary>
    public bool IsFlat(int site) => this[Picture + 1][site] + this[Picture + 2][site] + this[Picture + 4][site] < -3 * 6 * Fixed.Octave;

    /// <summary>Whether it is a single picture whose detail is nearly all hard-edged graphics, which cannot hold any noise.</summary>
    public bool IsHardEdged()
    {
        const float LeastShare = 0.85f;
        int detailed = 0, hardEdged = 0;
        for (int site = 0; site < Count && !HasPrediction; site++)
        {
            detailed += IsFlat(site) ? 0 : 1;
            // Compression leaves even runs too, but only in blocks that have no strong fine detail.
            hardEdged += HasEvenRuns[site] && this[Picture + Rings - 1][site] > 0 ? 1 : 0;
        }

        return hardEdged > LeastShare * detailed;
    }

    /// <summary>In 8-bit levels.</summary>
    public float BrightnessOf(int site) => (this[Brightness][site] + WordPlanes.Grey / 4) * (4f / WordPlanes.Level);
}
