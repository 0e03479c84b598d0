using System.Drawing;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>What kind of blur a photograph proves to have.</summary>
internal enum BlurVerdict
{
    /// <summary>Its most detailed part is sharp.</summary>
    Sharp,

    /// <summary>No kernel explains it clearly better than none, or it is too small to tell. Deblurring would ring.</summary>
    Unknown,

    /// <summary>The same in every direction: a soft lens, or a missed focus.</summary>
    Round,

    /// <summary>A path.</summary>
    Shake,
}

/// <summary>A kernel that was found in a photograph. It is fit to deblur with if the verdict is round or shake.</summary>
internal sealed record FoundBlur(KernelMatrix Kernel, BlurVerdict Verdict);

/// <summary>
/// Finds the path of a shaken camera in one photograph, from a small copy of it up to its full size. At each size, the sharp slopes and
/// the kernel are estimated in turn, on the most detailed part. Its numbers are chosen, not fitted.
/// </summary>
internal static class ShakeFinder
{
    public const int SmallestSide = 96;

    private const int PartSide = 400;

    // Rounds at each size, of which the first leave the kernel alone; and steps of the solver in each.
    private const int Rounds = 30, SettlingRounds = 3, SolverSteps = 3;

    // In pixels from the kernel's centre: in the smallest copy, at least at full size, the most that is worth estimating in detail, and
    // how far it may grow beyond the last size's.
    private const int FirstReach = 3, LeastFullReach = 17, MostReach = 36, Room = 3;

    // A path of a twentieth of the longer side reaches about this share of it from its centroid.
    private const double ReachShare = 0.65 / 20;

    // The estimate for a sharp photograph spreads over some five pixels.
    private const double LeastSpread = 10, LeastRoundness = 0.9;

    // How much less a slope must cost, on average, than with no blur.
    private const double LeastGain = 0.005;

    private static readonly double Growth = Math.Sqrt(2);

    private static readonly KernelMatrix SlightBlur =
        KernelMatrix.Centered(1, (dx, dy) => (2 - Math.Abs(dx)) * (2 - Math.Abs(dy))).Normalized();

    public static FoundBlur Find(Patch picture, WorkerPool workers) => Cpu.WidestVector switch
    {
        VectorWidth.Bits512 => Find<Lanes512>(picture, workers),
        VectorWidth.Bits256 => Find<Lanes256>(picture, workers),
        _ => Find<Lanes128>(picture, workers),
    };

    public static FoundBlur Find<V>(Patch picture, WorkerPool workers) where V : struct, ILanes<V>
    {
        int shorter = Math.Min(picture.Width, picture.Height);
        if (shorter < SmallestSide)
            return new FoundBlur(SlightBlur, BlurVerdict.Unknown);
        double fullReach = Math.Min(shorter / 8, Math.Max(LeastFullReach, ReachShare * Math.Max(picture.Width, picture.Height)));
        using Frame whole = ToFrame(picture);
        var resampler = new FrameResampler(ResamplingKernel.Lanczos, workers);
        RectangleF part = Areas.AllOf(whole.Format);
        (KernelMatrix kernel, double growth) = (SlightBlur, 1);
        for (int scale = (int)Math.Round(Math.Log(fullReach / FirstReach, Growth)); ; scale--, growth = Growth)
        {
            double shrink = Math.Pow(Growth, scale);
            int reach = (int)Math.Ceiling(Math.Min(fullReach / shrink, (Math.Max(kernel.CenterX, kernel.CenterY) * growth) + Room));
            bool isLast = scale == 0 || reach * Growth > MostReach;
            Patch copy = Shrunk(whole, ref part, shrink, resampler);
            (kernel, float noise, double cost) = Refine<V>(copy, kernel.Enlarged(growth, reach), isLast, workers);
            kernel = (isLast ? kernel.Thinned() : kernel).Cleaned(floorShare: 0.03, islandShare: 0.02).Recentered();
            if (!isLast)
                continue;
            BlurVerdict verdict = kernel.Spread() < LeastSpread ? BlurVerdict.Sharp
                : CostWithoutBlur<V>(copy, reach, noise, workers) - cost < LeastGain ? BlurVerdict.Unknown
                : kernel.Roundness() >= LeastRoundness ? BlurVerdict.Round : BlurVerdict.Shake;
            return new FoundBlur(scale == 0 ? kernel : kernel.Enlarged(shrink, (int)((reach + 1) * shrink)).Trimmed(), verdict);
        }
    }

    private static (KernelMatrix Kernel, float Noise, double Cost) Refine<V>(
        Patch picture, KernelMatrix kernel, bool isLast, WorkerPool workers) where V : struct, ILanes<V>
    {
        SparseSlopes<V>[] slopes = SlopesOf<V>(picture, kernel.CenterX);
        var fit = new KernelFit<V>(kernel.CenterX);

        // The noise is overstated at first, so that only the strongest edges count. Pushing a small copy's kernel hard would collapse it.
        (double leastNoise, double sparsity) = isLast ? (2, 0.1) : (4, 0.01);
        float noise = (float)(leastNoise + (0.3 * Mean(slopes, slope => slope.Energy)));
        for (int round = 0; ; round++)
        {
            workers.For(slopes.Length, (i, _) => slopes[i].Improve(kernel, noise, SolverSteps));
            if (round == Rounds)
            {
                // Where nothing stands above the noise, any kernel fits.
                bool hasEdges = Mean(slopes, slope => slope.Energy - (1.2 * slope.Misfit)) > 0.1;
                return (kernel, noise, isLast && hasEdges ? Mean(slopes, slope => slope.Cost(noise)) : double.PositiveInfinity);
            }

            if (round >= SettlingRounds)
                kernel = fit.Improve(kernel, slopes, sparsity);
            noise = (float)(leastNoise + Mean(slopes, slope => slope.Misfit));
        }
    }

    private static double CostWithoutBlur<V>(Patch picture, int reach, float noise, WorkerPool workers) where V : struct, ILanes<V>
    {
        SparseSlopes<V>[] slopes = SlopesOf<V>(picture, reach);
        workers.For(slopes.Length, (i, _) =>
        {
            for (int round = 0; round < Rounds / 2; round++)
                slopes[i].Improve(SlightBlur, noise, SolverSteps);
        });
        return Mean(slopes, slope => slope.Cost(noise));
    }

    private static SparseSlopes<V>[] SlopesOf<V>(Patch picture, int reach) where V : struct, ILanes<V> =>
        [new(picture, reach, down: false), new(picture, reach, down: true)];

    private static double Mean<V>(SparseSlopes<V>[] slopes, Func<SparseSlopes<V>, double> total) where V : struct, ILanes<V> =>
        slopes.Sum(total) / Math.Max(1, slopes.Sum(slope => slope.SeenCount));

    // Narrows the part to the best that fits at this size.
    private static Patch Shrunk(Frame whole, ref RectangleF part, double shrink, FrameResampler resampler)
    {
        (int width, int height) = ((int)(part.Width / shrink), (int)(part.Height / shrink));
        var area = new RectangleF(MathF.Floor(part.X), MathF.Floor(part.Y), (float)(width * shrink), (float)(height * shrink));
        using Frame small = resampler.Resample(whole, area, whole.Format with { Width = width, Height = height });
        Rectangle best = DetailedPart.Choose(small[0], new Rectangle(0, 0, width, height), PartSide);
        if (best.Size != new Size(width, height))
            part = ((RectangleF)best).InSource(small.Format, area);
        return Patch.Of(small, best.X, best.Y, best.Width, best.Height);
    }

    private static Frame ToFrame(Patch picture)
    {
        Frame frame = new FramePool().Rent(new FrameFormat(picture.Width, picture.Height, ColorModel.Gray, 16));
        for (int y = 0; y < picture.Height; y++)
        {
            Span<ushort> row = frame[0].Row<ushort>(y);
            for (int x = 0; x < row.Length; x++)
                row[x] = (ushort)((picture[x, y] * 257) + 0.5f);
        }

        return frame;
    }
}
