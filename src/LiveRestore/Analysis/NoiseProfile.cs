using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>How the noise in one plane depends on frequency and on brightness. Variances are in squared 8-bit levels.</summary>
internal sealed class NoiseProfile
{
    public const int Bins = 8;
    public const float BinWidth = 256 / Bins;

    /// <summary>Keeps divisions finite on a picture without noise, and is far too little to change a sample.</summary>
    public const float Floor = 1e-4f;

    private const int Side = BlockDct.Side;

    public NoiseProfile() => SetWhite(0);

    /// <summary>The variance of each coefficient of an orthonormal 8×8 cosine transform, row by row. White noise has one value.</summary>
    public float[] Spectrum { get; } = new float[BlockDct.Size];

    /// <summary>The factor on <see cref="Spectrum"/> in each bin of brightness, darkest first.</summary>
    public float[] Gains { get; } = new float[Bins];

    /// <summary>The standard deviation of a sample.</summary>
    public float Sigma => MathF.Sqrt(Math.Max(0, Band(0, int.MaxValue) - Floor));

    /// <summary>The coarse noise's standard deviation over the fine noise's: 1 if it is white, 2 and more if it is smeared.</summary>
    public float Smear => MathF.Sqrt(Band(1, 13) / Band(32, int.MaxValue));

    /// <summary>The squared distance of a coefficient from the block's mean, in steps of frequency.</summary>
    public static int SquaredRadius(int k) => (k / Side * (k / Side)) + (k % Side * (k % Side));

    /// <summary>The mean variance of the coefficients whose <see cref="SquaredRadius"/> is within these bounds.</summary>
    public float Band(int from, int to)
    {
        (float sum, int count) = (0, 0);
        for (int k = 0; k < Spectrum.Length; k++)
        {
            if (SquaredRadius(k) >= from && SquaredRadius(k) <= to)
                (sum, count) = (sum + Spectrum[k], count + 1);
        }

        return sum / count;
    }

    public float GainAt(float brightness)
    {
        float place = Math.Clamp((brightness / BinWidth) - 0.5f, 0, Bins - 1.001f);
        return float.Lerp(Gains[(int)place], Gains[(int)place + 1], place - (int)place);
    }

    public void SetWhite(float sigma)
    {
        Array.Fill(Spectrum, (sigma * sigma) + Floor);
        Array.Fill(Gains, 1);
    }

    /// <summary>Becomes another profile with its variance multiplied.</summary>
    public void SetScaled(NoiseProfile other, float factor)
    {
        other.Gains.CopyTo(Gains, 0);
        for (int k = 0; k < Spectrum.Length; k++)
            Spectrum[k] = Math.Max(Floor, other.Spectrum[k] * factor);
    }

    /// <summary>Becomes the noise that is left after 2×2 samples are averaged into one.</summary>
    public void SetHalved(NoiseProfile finer)
    {
        finer.Gains.CopyTo(Gains, 0);
        Span<float> across = stackalloc float[BlockDct.Size];
        for (int line = 0; line < Side; line++)
            Halve(finer.Spectrum.AsSpan(line * Side), across[(line * Side)..], 1);
        for (int line = 0; line < Side; line++)
            Halve(across[line..], Spectrum.AsSpan(line), Side);
    }

    // Frequency u of the halved line holds frequency u/2 of the whole one and its alias, 8 − u/2, as the average passes them.
    private static void Halve(ReadOnlySpan<float> whole, Span<float> halved, int step)
    {
        for (int u = 0; u < Side; u++)
        {
            float own = (whole[u / 2 * step] + whole[(u + 1) / 2 * step]) / 2, alias = whole[Math.Min(Side - 1, Side - (u / 2)) * step];
            halved[u * step] = float.Lerp(alias, own, (1 + MathF.Cos(MathF.PI * u / (2 * Side))) / 2) / 2;
        }
    }
}
