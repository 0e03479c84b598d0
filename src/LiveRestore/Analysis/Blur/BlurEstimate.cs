using System.Numerics;

namespace LiveRestore.Analysis;

/// <summary>Whether a picture should be deblurred, or why not.</summary>
internal enum Softness
{
    /// <summary>It is too small, too flat or too noisy to tell.</summary>
    Unknown,
    Sharp,

    /// <summary>Much of it is blurred and a part is sharp, as in a portrait.</summary>
    SharpSubject,
    TooBlurred,
    Soft,
}

/// <summary>What the spectra of a picture's tiles say of its blur.</summary>
/// <param name="Softness">Whether to undo it.</param>
/// <param name="Blur">Beyond that of a good lens.</param>
/// <param name="Regularization">The noise's power over that of the sharp scene's gradient.</param>
/// <param name="Noise">The deviation of the finest noise, in levels.</param>
internal sealed record BlurEstimate(Softness Softness, SoftBlur Blur, float Regularization = 0, float Noise = 0)
{
    // Deviations in pixels: good pictures have up to about 0.7. The widest that a tile can show is a share of its side.
    private const float LeastSigma = 0.9f, MostSigmaPerSide = 1 / 16f;

    // Beside a disc or a line, a Gaussian of this variance is any good lens's own, and stays.
    private const float KeptVariance = 0.4f;

    // The frequency at which restoring begins to be decided by noise, and the least power of an encoder's errors there.
    private const double Crossover = 0.15, LeastNoise = 1.5, LeastRegularization = 0.002, MostRegularization = 0.05;

    // The scene must stand this far above the noise at a low frequency.
    private const double Coarse = 0.05, LeastSceneOverNoise = 20;

    // Fine texture may pass for noise that a blur has laid bare. A real blur takes the scene down at least so many times to reach it.
    private const double LeastFall = 2;

    // A tile is sharp if its fine detail has so much power, in squared levels and over the usual tile's, and this share of its coarser.
    private const float SharpPower = 6, SharpOverUsual = 5, SharpShare = 0.005f, SubjectShare = 0.03f;

    public static BlurEstimate Unknown { get; } = new(Softness.Unknown, new(0, 0, 0));

    public static BlurEstimate Of(PolarBins bins, IReadOnlyList<float[]> tiles)
    {
        if (tiles.Count == 0)
            return Unknown;
        float[] power = new float[bins.All.Length];
        foreach (float[] tile in tiles)
        {
            for (int bin = 0; bin < power.Length; bin++)
                power[bin] += tile[bin] / tiles.Count;
        }

        var gaussian = new SpectrumFit(bins, power);
        if (gaussian.SceneAt(Coarse) < LeastSceneOverNoise * Math.Max(LeastNoise, gaussian.NoiseAt(0.5)))
            return Unknown;
        if (gaussian.Blur.Spread.Major < LeastSigma || gaussian.NoiseAt(0.5) > gaussian.SceneAt(2 * Crossover) / LeastFall)
            return new(Softness.Sharp, gaussian.Blur);

        SpectrumFit best = BestShape(bins, power, gaussian);
        SoftBlur blur = best == gaussian ? best.Blur : best.Blur.Less(KeptVariance);
        double noise = LeastNoise + (2 * best.NoiseAt(2 * Crossover));
        double gradient = best.SceneAt(Crossover) * Math.Pow(2 * double.SinPi(Crossover), 2);
        Softness softness = HasSharpSubject(bins, tiles, best.Blur) ? Softness.SharpSubject
            : blur.Spread.Major > MostSigmaPerSide * bins.Side * (blur.Line == default ? 1 : 2) ? Softness.TooBlurred
            : Softness.Soft;

        // A line's many zeros ring far, and the more so for a small error of its length.
        double least = LeastRegularization * (blur.Line == default ? 1 : 3);
        return new(softness, blur, (float)Math.Clamp(noise / gradient, least, MostRegularization),
            (float)Math.Sqrt(best.NoiseAt(0.5)));
    }

    /// <summary>The logarithm of the power that this blur stops, over what it passes. It jumps when the picture's sharpness does.</summary>
    public double Leakage(PolarBins bins, IReadOnlyList<float[]> tiles)
    {
        double Level(Func<float, bool> isInBand) => bins.All.Index()
            .Where(bin =>
                isInBand(Math.Abs(Blur.Transfer(new(MathF.Sqrt(bin.Item.XX), MathF.CopySign(MathF.Sqrt(bin.Item.YY), bin.Item.XY))))))
            .Select(bin =>
                Math.Log(LeastNoise + (tiles.Sum(tile => tile[bin.Index]) / Math.Max(1, tiles.Count)))).DefaultIfEmpty().Average();

        return Level(gain => gain is > 0.03f and < 0.25f) - Level(gain => gain > 0.7f);
    }

    private static SpectrumFit BestShape(PolarBins bins, float[] power, SpectrumFit gaussian)
    {
        const float Oblong = 1.7f;
        (float major, float minor, Vector2 along) = gaussian.Blur.Spread;
        SpectrumFit Fit(SoftBlur shape) => new(bins, power, shape, gaussian);
        SpectrumFit Disc(float radius) => Fit(new(0, 0, 0) { DiscRadius = radius });
        SpectrumFit Line(float length, float turn) =>
            Fit(new(0, 0, 0) { Line = length * Vector2.Transform(along, Matrix3x2.CreateRotation(float.DegreesToRadians(turn))) });
        static SpectrumFit Best(IEnumerable<SpectrumFit> fits) => fits.MinBy(fit => fit.Misfit)!;
        static IEnumerable<float> Sizes(float first, float factor, int count) =>
            Enumerable.Range(0, count).Select(i => first * MathF.Pow(factor, i));

        SpectrumFit shaped;
        if (major < Oblong * minor)
        {
            shaped = Best(Sizes(Math.Max(1.5f, 1.1f * minor), 1.12f, 7).Select(Disc));
            shaped = Best(Sizes(shaped.Blur.DiscRadius / 1.04f, 1.04f * 1.04f, 2).Select(Disc).Append(shaped));
        }
        else
        {
            float length = Best(Sizes(2.5f * major, 1.15f, 10).Select(each => Line(each, 0))).Blur.Line.Length();
            shaped = Best(from turn in (float[])[-8, -4, 0, 4, 8] from each in Sizes(length / 1.05f, 1.05f, 3) select Line(each, turn));
        }

        return shaped.Misfit < gaussian.Misfit ? shaped : gaussian;
    }

    // The axes are left out, since borders and an encoder's blocks are sharp along them. A smear is judged along itself.
    private static bool HasSharpSubject(PolarBins bins, IReadOnlyList<float[]> tiles, SoftBlur blur)
    {
        (_, float minor, Vector2 along) = blur.Spread;
        int smeared = PolarBins.SectorOf(along);
        int[] Band(float from, float to) => [.. bins.All.Index().Where(bin => bin.Item.Radius >= from && bin.Item.Radius <= to
            && (minor < LeastSigma ? bin.Item.Sector == smeared : bin.Item.Sector % (PolarBins.Sectors / 2) != 0)).Select(bin =>
                bin.Index)];

        (int[] fine, int[] coarse) = (Band(0.33f, 0.5f), Band(0.1f, 0.16f));
        (float Fine, float Coarse)[] powers = [.. tiles.Select(tile => (fine.Average(bin => tile[bin]), coarse.Average(bin => tile[bin])))];
        float least = SharpPower + (SharpOverUsual * powers.MedianBy(tile => tile.Fine).Fine);

        // A line's transform falls slowly, so it leaves more fine detail than other blurs do.
        float share = SharpShare * (blur.Line == default ? 1 : 4);
        return powers.Count(tile => tile.Fine > least && tile.Fine > share * tile.Coarse) > SubjectShare * tiles.Count;
    }
}
