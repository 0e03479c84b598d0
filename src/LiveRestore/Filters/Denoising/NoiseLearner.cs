using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Analysis;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising;

/// <summary>Follows the noise of one plane: from the first picture alone, and after that from what motion does not explain.</summary>
internal sealed class NoiseLearner<V>(Pyramid pyramid, int plane) where V : struct, ILanes<V>
{
    // The first frames have no earlier measurements to be averaged with, so they take more blocks.
    private const int EarlyFrames = 3, EarlyBlocks = 1600, Blocks = 300, FramesBetween = 3, Side = BlockDct.Side;

    private const float NoiseRate = 0.25f, SpreadOfHistory = 0.925f;

    // The most that changes may hold: times the picture's own estimate, and for a block's mean, times the coarsest bands.
    private const float WhiteLimit = 1.1f, SmearedLimit = 0.9f, CoarseLimit = 9, MeanLimit = 2.5f;

    private readonly Layer _layer = pyramid.Full[plane];
    private readonly NoiseProfile _inPicture = new(), _measured = new();
    private readonly Scratch _early = new(EarlyBlocks), _steady = new(Blocks);
    private int _frames, _waited;
    private uint _site;
    private float _usualInPicture;

    private NoiseProfile Profile { get; } = new();

    public void Reset() => (_frames, _waited, _site) = (0, 0, 0);

    /// <summary>Measures the new frame, and tells the plane's layers what to assume.</summary>
    /// <param name="motion">The way back to the last frame, if there was one.</param>
    /// <param name="strength">A factor on the standard deviation.</param>
    /// <param name="sigma">The standard deviation of white noise, in place of what was learned.</param>
    public void Update(MotionField? motion, float strength, float? sigma)
    {
        // Once the noise is known, a plane is measured on every third frame, and the planes take turns.
        if (_frames < EarlyFrames || ++_waited % FramesBetween == plane)
            Learn(motion);
        NoiseProfile noise = _layer.Noise;
        if (sigma is { } given)
            noise.SetWhite(given * strength);
        else
            noise.SetScaled(Profile, strength * strength);
        // Clipping is what it is, whatever the strength above neutral.
        float spread = noise.Sigma / Math.Max(1, strength);
        _layer.DarkBias = new ClipBias(spread * MathF.Sqrt(noise.GainAt(2 * spread)));
        _layer.BrightBias = new ClipBias(spread * MathF.Sqrt(noise.GainAt(255 - (2 * spread))));
        Spread();
    }

    // Copies a block as levels, and returns its variance.
    [MethodImpl(Kernel.Hot)]
    private static float Read(MarginPlane<short> from, int x, int y, Span<float> block)
    {
        ReadOnlySpan<ushort> words = MemoryMarshal.Cast<short, ushort>(from.Samples);
        Lanes128 sum = Lanes128.Zero, squares = Lanes128.Zero, first = Lanes128.All(from[x, y] / (float)Layer.Level);
        for (int i = 0, at = from.IndexOf(x, y); i < BlockDct.Size; i += Lanes128.Count)
        {
            Lanes128 levels = Lanes128.LoadAsFloats(words, at + (i / Side * from.Stride) + (i % Side)) * (1f / Layer.Level);
            levels.Store(block, i);
            levels -= first;
            (sum, squares) = (sum + levels, squares + (levels * levels));
        }

        float mean = sum.Sum() / BlockDct.Size;
        return (squares.Sum() / BlockDct.Size) - (mean * mean);
    }

    private void Learn(MotionField? motion)
    {
        Scratch scratch = _frames < EarlyFrames ? _early : _steady;
        bool mostlyPainted = TakeSample(motion, scratch);
        (float tail, float certainty) = (1, 0);
        if (motion is not null)
        {
            scratch.Changes.Transform();
            (tail, certainty) = scratch.Fit.FromChanges(scratch.Picture, scratch.Changes, _measured);
        }

        scratch.Fit.FromPicture(scratch.Picture, _inPicture);
        if (motion is null)
        {
            Profile.SetScaled(_inPicture, mostlyPainted ? 0 : 1);
            (_frames, _usualInPicture) = (1, _inPicture.Band(8, 50));
            return;
        }

        LimitToPlausible(tail, certainty);
        Blend();
        _frames++;
    }

    [MethodImpl(Kernel.Hot)]
    private bool TakeSample(MotionField? motion, Scratch scratch)
    {
        scratch.Picture.Clear();
        scratch.Changes.Clear();
        Span<float> block = stackalloc float[BlockDct.Size];
        int sites = BlockSites.CountFor(_layer.Width, _layer.Height, scratch.Capacity);
        for (int i = 0; i < sites; i++)
        {
            (int x, int y) = BlockSites.Corner(_site++, _layer.Width, _layer.Height);
            Read(_layer.Noisy, x, y, block);
            if (BlockSites.IsPainted(block, Side))
                continue;
            (int cellX, int cellY, int index) = ((x + 4) / Layer.Cell, (y + 4) / Layer.Cell, scratch.Picture.Count);
            scratch.Fit.Brightness[index] = _layer.BrightnessOf(cellX, cellY, pyramid.Brightness);
            scratch.Picture.Add(block, Side);
            if (motion is null)
                continue;

            // Only flat blocks will count, so a whole number of samples is near enough.
            Vector2 source = Vector2.Round(new Vector2(x, y) + motion.For(_layer.Subsampling, cellX, cellY));
            (x, y) = (Math.Clamp((int)source.X, 0, _layer.Width - Side), Math.Clamp((int)source.Y, 0, _layer.Height - Side));
            float past = (float)_layer.Variance[(x + 4) / Layer.Cell, (y + 4) / Layer.Cell] / Layer.UnitVariance;
            scratch.Fit.Spread[index] = 1 + (SpreadOfHistory * past);
            scratch.Fit.Detail[index] = Read(_layer.Clean, x, y, block);
            Read(_layer.Mean, x, y, block);
            scratch.Changes.Add(block, Side);
        }

        scratch.Picture.Transform();
        return NoiseEstimator.IsMostlyPainted(scratch.Picture.Count, sites);
    }

    // Changes hold more than noise at a cut, under flicker, and where motion was missed.
    private void LimitToPlausible(float tail, float certainty)
    {
        float[] spectrum = _measured.Spectrum;
        // Noise that is white in its fine and middle bands is hardly ever stronger in its coarse ones.
        float slack = tail * tail, leeway = Math.Clamp(Math.Max(_inPicture.Smear - 1, certainty * certainty), 0, 1);
        for (int k = 1; k < spectrum.Length; k++)
        {
            float most = WhiteLimit + (leeway * (SmearedLimit + (CoarseLimit / NoiseProfile.SquaredRadius(k))));
            spectrum[k] = Math.Min(spectrum[k], _inPicture.Spectrum[k] * slack * most);
        }

        spectrum[0] = Math.Min(spectrum[0], MeanLimit * _measured.Band(1, 1));
    }

    private void Blend()
    {
        float rate = Math.Max(NoiseRate, 1f / _frames);
        // A camera's gain jumps, and then both measures move together; at a cut or a flash, only one does.
        float inPicture = _inPicture.Band(8, 50), byPicture = inPicture / _usualInPicture;
        float byChanges = _measured.Band(8, 50) / Profile.Band(8, 50);
        float jump = Math.Min(byPicture, byChanges) > 1.4f ? Math.Min(byPicture, byChanges) : byChanges < 0.5f ? byChanges : 1;
        Profile.SetScaled(Profile, jump);
        _usualInPicture = float.Lerp(_usualInPicture, inPicture, jump == 1 ? rate : 1);
        for (int k = 0; k < BlockDct.Size; k++)
        {
            float measured = _frames > EarlyFrames ? Math.Min(_measured.Spectrum[k], 2 * Profile.Spectrum[k]) : _measured.Spectrum[k];
            Profile.Spectrum[k] = float.Lerp(Profile.Spectrum[k], measured, rate);
        }

        for (int bin = 0; bin < NoiseProfile.Bins; bin++)
            Profile.Gains[bin] = float.Lerp(Profile.Gains[bin], _measured.Gains[bin], rate);
    }

    // Passes the noise on to every scale, and to every cell by its brightness.
    [MethodImpl(Kernel.Hot)]
    private void Spread()
    {
        Span<short> inverseSigmas = stackalloc short[256];
        for (int level = 0; level < inverseSigmas.Length; level++)
            inverseSigmas[level] = Fixed.Fraction(Math.Min(1, 0.25f / MathF.Sqrt(_layer.Noise.GainAt(level))));
        MarginPlane<short> brightness = pyramid.Brightness;
        for (int scale = 0; scale < Pyramid.Scales; scale++)
        {
            Layer layer = pyramid.Layers[scale][plane];
            if (scale > 0)
                layer.Noise.SetHalved(pyramid.Layers[scale - 1][plane].Noise);
            for (int y = 0; y < layer.InverseSigma.Height; y++)
            {
                Span<short> row = layer.InverseSigma.Row(y)[..layer.InverseSigma.Width];
                ReadOnlySpan<short> levels = brightness.Row(Layer.Centre(y, layer.ShiftY, brightness.Height));
                for (int x = 0, shift = layer.ShiftX, width = brightness.Width; x < row.Length; x++)
                    row[x] = inverseSigmas[(levels[Layer.Centre(x, shift, width)] >> 6) & 255];
            }

            layer.InverseSigma.Mirror(1);
        }
    }

    private sealed record Scratch(int Capacity)
    {
        public BlockSample<V> Picture { get; } = new(Capacity);

        public BlockSample<V> Changes { get; } = new(Capacity);

        public NoiseFit<V> Fit { get; } = new(Capacity);
    }
}
