using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Measures the noise of every layer, and smooths that over time. Luma at full size is measured on each frame. While it shows no cut, key
/// frame or change of light, the other layers take turns.
/// </summary>
internal sealed class LayerNoiseTracker<W>(
    Layer[][] layers, bool isFullRange, WeightTable weights, WorkerPool workers, IDenoiseObserver? observer)
    where W : struct, IWords<W>
{
    // The first frames have no earlier measurements to be averaged with, so they take more blocks.
    private const int EarlyFrames = 3, Sites = 192, CoarseSites = 128;

    // Each of the other layers is then measured once in so many frames.
    private const int TurnLength = 4;

    // In octaves, or as a share of the blocks: luma's statistics move less than this from one steady frame to the next.
    private const float SteadyDrift = 0.2f;

    private readonly Layer[] _all = [.. layers.SelectMany(scale => scale)];
    private readonly NoiseSampler<W>[] _samplers = workers.PerWorker(() => new NoiseSampler<W>());
    private readonly NoiseMeter<W> _meter = new(weights);
    private readonly ByLayer<NoiseSample> _samples = new(_ => new());
    private readonly ByLayer<NoiseModel> _measured = new(_ => new());
    private readonly ByLayer<NoiseSmoother> _smoothers = new(_ => new(weights, isFullRange));
    private readonly List<Layer> _due = [];
    private int _frames, _lastLayerCount;

    /// <summary>What was learned, whatever the settings say.</summary>
    public NoiseModel this[Layer layer] => _smoothers[layer].Noise;

    public void Reset()
    {
        _frames = 0;
        Array.ForEach(_all, layer => _smoothers[layer].Reset());
    }

    /// <param name="frame">The frame's number, which picks the blocks.</param>
    /// <param name="wanted">The layers whose noise is needed, in their order, with luma at full size first.</param>
    /// <param name="observations">The new frame.</param>
    /// <param name="predictionOf">The last frame's average, moved or not; null if there is none.</param>
    /// <param name="resting">Where the noise is known to be as it was. If there are such regions, every second frame is enough.</param>
    public void Learn(
        long frame, Layer[] wanted, ByLayer<Observation> observations, Func<Layer, Average>? predictionOf, RestingRegions? resting)
    {
        bool isResting = resting is not null;
        if (isResting && frame % 2 != 0)
            return;
        bool isEarly = _frames++ < EarlyFrames || predictionOf is null;
        FrameStatistics before = this[wanted[0]].Statistics;
        if (!isEarly)
        {
            Sample(wanted[0], Sites, worker: 0);
            Measure(wanted[0]);
        }

        // A change of level may bring back layers that have not been measured for long.
        bool takesTurns = !isEarly && wanted.Length == _lastLayerCount && IsSteady(before, this[wanted[0]].Statistics);
        _lastLayerCount = wanted.Length;
        _due.Clear();
        for (int i = isEarly ? 0 : 1; i < wanted.Length; i++)
        {
            if (!takesTurns || ((isResting ? frame / 2 : frame) + i) % TurnLength == 0)
                _due.Add(wanted[i]);
        }

        workers.For(_due.Count, (item, worker) => Sample(_due[item], isEarly ? NoiseSample.MostSites : CoarseSites, worker));
        // Luma before chroma and fine before coarse: a later layer's estimate takes the earlier ones as inputs.
        foreach (Layer layer in _due)
            Measure(layer);

        void Sample(Layer layer, int sites, int worker)
        {
            (Observation observation, Average? predicted) = (observations[layer], predictionOf?.Invoke(layer));
            var planes = new SampledPlanes(
                observation.Noisy, predicted?.Mean, predicted?.State.Planes[CellState.CoarseVariance], (predicted as Prediction)?.Speed,
                observation.FrameDifference, observation.Brightness)
            {
                Resting = isResting && predicted is Prediction { Unmoved: { } mean } ? (resting!, layer.Subsampling, mean) : null,
            };
            _samplers[worker].Take(planes, sites, frame, _samples[layer]);
        }

        void Measure(Layer layer)
        {
            NoiseModel? luma = layer.Plane > 0 ? _measured[layers[layer.Scale][0]] : null;
            NoiseModel? finer = layer.Scale > 0 ? _measured[layers[layer.Scale - 1][layer.Plane]] : null;
            if (layer.Scale > 1 && Array.IndexOf(wanted, layers[layer.Scale - 1][layer.Plane]) < 0)
                finer?.SetHalved(_measured[layers[0][layer.Plane]]);
            if (predictionOf is null)
            {
                NoiseNetwork.DescribeRelatedLayers(
                    SampleOf(layer.Scale, layer.Plane == 1 ? 2 : 1), SampleOf(layer.Scale + 1, layer.Plane), _meter.Context);
            }

            if (_meter.Measure(_samples[layer], layer.Scale, luma, finer, _measured[layer]))
                observer?.Measured(frame, layer, observations[layer], _samples[layer], _meter.Context);
            _smoothers[layer].Add(_measured[layer], _samples[layer].Extremes);
        }
    }

    /// <summary>Writes the noise that the filters are to assume into an estimate, with its gain for each cell.</summary>
    /// <param name="layer">The estimate's layer.</param>
    /// <param name="observation">The new frame.</param>
    /// <param name="strength">A factor on the standard deviation.</param>
    /// <param name="sigma">The standard deviation of white noise, in place of what was learned.</param>
    /// <param name="estimate">Takes the noise.</param>
    [MethodImpl(Kernel.Hot)]
    public void SetAssumedNoise(Layer layer, Observation observation, float strength, float? sigma, Estimate estimate)
    {
        NoiseModel noise = estimate.Noise;
        noise.CopyFrom(this[layer]);
        if (sigma is { } given)
        {
            Array.Fill(noise.LogSigmas, Math.Max(NoiseModel.LogOfClean(0), MathF.Log2(given)) - layer.Scale);
            Array.Clear(noise.LogGains);
        }

        for (int ring = 0; ring < noise.LogSigmas.Length; ring++)
            noise.LogSigmas[ring] += MathF.Log2(strength);
        const int Steps = 64, StepSize = 256 * WordPlanes.Level / Steps;
        Span<short> gains = stackalloc short[Steps];
        for (int step = 0; step < Steps; step++)
            gains[step] = (short)(noise.LogGainAt((step + 0.5f) * 256 / Steps) * Fixed.Octave);
        for (int y = 0; y < observation.Brightness.Height; y++)
        {
            Span<short> row = estimate.NoiseGain.Row(y)[..observation.Brightness.Width];
            ReadOnlySpan<short> levels = observation.Brightness.Row(y)[..row.Length];
            for (int x = 0; x < row.Length; x++)
                row[x] = gains[(int)((uint)levels[x] / StepSize % Steps)];
        }

        estimate.NoiseGain.Mirror(1);
    }

    private static bool IsSteady(in FrameStatistics before, in FrameStatistics now) =>
        Math.Abs(now.NoiseJump) < SteadyDrift
        && Math.Abs(now.Change.Coarse - before.Change.Coarse) < SteadyDrift && Math.Abs(now.Change.Fine - before.Change.Fine) < SteadyDrift
        && Math.Abs(now.FrameDifference - before.FrameDifference) < SteadyDrift
        && Math.Abs(now.LightChange - before.LightChange) < SteadyDrift;

    private NoiseSample? SampleOf(int scale, int plane) =>
        scale < layers.Length && plane < layers[scale].Length ? _samples[layers[scale][plane]] : null;
}
