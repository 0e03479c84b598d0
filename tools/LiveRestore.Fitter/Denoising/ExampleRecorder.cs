using System.Runtime.Intrinsics;
using LiveRestore.Analysis;
using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Fitter.Denoising;

/// <summary>
/// Watches the real denoiser run on one case, and keeps examples of what its networks were given and should have answered. They are so
/// trained on the states that they themselves lead to (Ross, Gordon and Bagnell, 2011).
/// </summary>
/// <param name="clean">The case's original frames.</param>
/// <param name="random">Picks the examples.</param>
/// <param name="examplesPerPass">How many to take from each pass, on average.</param>
internal sealed class ExampleRecorder(Frame[] clean, Random random, double examplesPerPass) : IDenoiseObserver
{
    private const int Side = BlockDct.Side, Lanes = 8;

    // Shrinking will remove noise where there is no detail, so an average's error there counts for only this much of the 256.
    private const float LeastImportance = 80;
    private const float LongestLifetime = 10;

    private readonly Dictionary<(long, Layer), MarginPlane<short>> _truth = [];
    private readonly List<(Pass Pass, int X, int Y, BlockExample Example)> _open = [];
    private readonly BlockRing<Words128> _ring = new();
    private readonly ArraySegment<short> _table = Aligned.Allocate<short>(Side * FixedDct.Pitch * Lanes);
    private readonly RowCodec<Lanes256, Words256> _codec = new(clean[0].Format);

    public List<(GainNetwork Gains, BlockExample Example)> Blocks { get; } = [];

    public List<NoiseExample> Noise { get; } = [];

    public void Measured(long frame, Layer layer, Observation observation, NoiseSample sample, ReadOnlySpan<float> context)
    {
        // The first frames set out the course for the rest, and a still has no other.
        if (frame > 2 && !random.Sometimes(0.35))
            return;
        int[] sites = [.. Enumerable.Range(0, sample.Count).Where(site => !sample.IsFlat(site))];
        random.Shuffle(sites);
        sites = [.. Enumerable.Range(0, NoiseExample.Sites).Select(i => sites[i % sites.Length])];
        (float[] rings, float[] gains) = TrueNoise(layer, observation, Truth(frame, layer));
        short[] inputs = new short[NoiseSample.Inputs * sites.Length];
        for (int i = 0; i < inputs.Length; i++)
            inputs[i] = sample[i / sites.Length][sites[i % sites.Length]];
        Noise.Add(new(sample.HasPrediction, inputs, context.ToArray(), rings,
            [.. sites.Select(site => gains[NoiseNetwork.BinOf(sample.BrightnessOf(site))])]));
    }

    public void Filtered(Pass pass, int x, int y, BlockTables tables)
    {
        (Layer layer, GainNetwork gains) = (pass.Layer, pass.Plan.Gains);
        double vectors = pass.Plan.Grids.Length * Math.Max(1.0, layer.Width / Side / tables.Lanes) * layer.Height / Side;
        if (!random.Sometimes(examplesPerPass * (layer.Plane == 0 ? 1 : 0.5) * (layer.Scale == 0 ? 1 : 0.4 / layer.Scale) / vectors))
            return;
        int lane = Lanes * random.Next(Math.Clamp((layer.Width - x + 32) / (Lanes * Side), 1, tables.Lanes / Lanes));
        var example = new BlockExample(gains, [.. pass.Context], pass.Planes.Guide is not null);
        Span<short> Of(int vector) => tables[vector].Slice(lane, Lanes);
        Vector128<short> Magnitude(int slot) => Vector128.Create<short>(Of(BlockTables.Magnitudes + slot));
        for (int k = 0; k < BlockDct.Size; k++)
        {
            (int slot, int at) = (Bands.SlotOf(k), k * BlockExample.Fields);
            Of(BlockTables.Input + slot).CopyTo(example[at + BlockExample.Input]);
            Of(BlockTables.Magnitudes + slot).CopyTo(example[at + BlockExample.Own]);
            Of(BlockTables.Pilot + slot).CopyTo(example[at + BlockExample.Pilot]);
            Of(BlockTables.Guide + slot).CopyTo(example[at + BlockExample.Guide]);
            Of(BlockTables.Correction + slot).CopyTo(example[at + BlockExample.Target]);
            Vector128.AddSaturate(
                Vector128.AddSaturate(Magnitude(slot - 1), Magnitude(slot + 1)),
                Vector128.AddSaturate(Magnitude(slot - FixedDct.Pitch), Magnitude(slot + FixedDct.Pitch)))
                    .CopyTo(example[at + BlockExample.Neighbours]);
        }

        for (int i = 0; i < gains.Shape.Inputs; i++)
            Of(BlockTables.Features + i).CopyTo(example[BlockExample.Features + i]);
        _open.Add((pass, x + (lane * Side), y, example));
    }

    // A block should have made its own correction, plus what the overlap of all blocks still lacks. That teaches each grid its part.
    public void Finished(Pass pass)
    {
        float? error = null;
        foreach ((_, int x, int y, BlockExample example) in _open.Where(open => open.Pass == pass))
        {
            (Layer layer, MarginPlane<short> truth) = (pass.Layer, Truth(pass.Frame, pass.Layer));
            error ??= 32 * 32 * (MeanSquaredError(truth, pass.Planes.Output) + ((float)Case.InvisibleError / (1 << (2 * layer.Scale))));
            float[] weights = Lifetimes(pass, x, y, example, error.Value);
            for (int lane = 0, left = x; lane < Lanes; lane++, left += Side)
                weights[lane] *= left > -5 && left < layer.Width - 3 && y > -5 && y < layer.Height - 3 ? 1 / error.Value / 256 : 0;
            example.Weights = Vector256.Create(weights);
            _ring.LoadDifference(truth, pass.Planes.Output, x, y, Lanes - 1);
            _ring.Transform(0, y, _table);
            for (int k = 0; k < BlockDct.Size; k++)
            {
                Span<short> target = example[(k * BlockExample.Fields) + BlockExample.Target];
                Vector128.AddSaturate(Vector128.Create<short>(target), Vector128.Create<short>(_table.AsSpan(Bands.SlotOf(k) * Lanes)))
                    .CopyTo(target);
            }

            _ring.Load(truth, x, y, Lanes - 1);
            _ring.Transform(0, y, _table);
            for (int i = 0; i < BlockDct.Size * Lanes; i++)
            {
                float detail = _table[(Bands.SlotOf(i / Lanes) * Lanes) + (i % Lanes)],
                    survives = detail * detail / ((detail * detail) + error.Value);
                example[(i / Lanes * BlockExample.Fields) + BlockExample.Importance][i % Lanes] =
                    (short)float.Lerp(LeastImportance, 256, pass.Plan.Gains.Kind == PassKind.Shrink || i < Lanes ? 1 : survives);
            }

            Blocks.Add((pass.Plan.Gains, example));
        }

        _open.RemoveAll(open => open.Pass == pass);
    }

    private static float MeanSquaredError(MarginPlane<short> a, MarginPlane<short> b)
    {
        (long sum, int count) = (0, 0);
        for (int y = 0; y < a.Height; y += 3, count += a.Width)
        {
            ReadOnlySpan<short> first = a.Row(y)[..a.Width], second = b.Row(y);
            for (int x = 0; x < first.Length; x++)
                sum += (first[x] - second[x]) * (first[x] - second[x]);
        }

        return (float)sum / count / (WordPlanes.Level * WordPlanes.Level);
    }

    // An error in an average lives on for as many frames as the average remembers, if the scene there is about to stay as it is.
    // Counting it once only would teach a short memory.
    private float[] Lifetimes(Pass pass, int x, int y, BlockExample example, float error)
    {
        float[] lifetimes = [.. Enumerable.Repeat(1f, Lanes)];
        if (pass.Plan.Gains.Kind == PassKind.Shrink)
            return lifetimes;
        long next = pass.Frame + (pass.Plan.Gains.Kind == PassKind.Filter ? 1 : -1),
            further = Math.Clamp((3 * next) - (2 * pass.Frame), 0, clean.Length - 1);
        if (further == pass.Frame)
            return lifetimes;
        _ring.LoadDifference(Truth(further, pass.Layer), Truth(pass.Frame, pass.Layer), x, y, Lanes - 1);
        _ring.Transform(0, y, _table);
        for (int lane = 0; lane < Lanes; lane++)
        {
            float change = 0,
                memory = float.Exp2(2 - ((float)example[BlockExample.Features + pass.Plan.Gains.CellsAt][lane] / Fixed.Octave));
            for (int k = 0; k < BlockDct.Size; k++)
                change += MathF.Pow(_table[(Bands.SlotOf(k) * Lanes) + lane], 2) / BlockDct.Size;
            lifetimes[lane] += Math.Min(LongestLifetime, memory) * MathF.Exp(-2 * change / error);
        }

        return lifetimes;
    }

    private MarginPlane<short> Truth(long frame, Layer layer)
    {
        if (_truth.TryGetValue((frame, layer), out MarginPlane<short>? plane))
            return plane;
        plane = _truth[(frame, layer)] = layer.NewPlane();
        if (layer.Scale > 0)
            WordPlanes.Halve<Words256>(Truth(frame, Layer.Of(clean[0].Format)[layer.Scale - 1][layer.Plane]), plane, 0, plane.Height);
        for (int y = 0; layer.Scale == 0 && y < plane.Height; y++)
            _codec.Read(clean[frame], layer.Plane, y, plane.Row(y));
        plane.Mirror(WordPlanes.Reach);
        return plane;
    }

    private (float[] Rings, float[] Gains) TrueNoise(Layer layer, Observation observation, MarginPlane<short> truth)
    {
        (float[] rings, float[] bins, float[] members) =
            (new float[NoiseSample.Rings], new float[NoiseModel.BrightnessBins], new float[NoiseModel.BrightnessBins]);
        (int across, int count, float floor) = ((layer.Width - 3) / Side, 0, float.Exp2(2 * NoiseModel.LogOfClean(layer.Scale)));
        for (int y = 3; y + Side <= layer.Height; y += layer.Height > 100 ? 2 * Side : Side)
        {
            _ring.LoadDifference(observation.Noisy, truth, 3, y, across);
            for (int block = 0; block < across; block++, count++)
            {
                if (block % Lanes == 0)
                    _ring.Transform(block * Side, y, _table);
                int bin = NoiseNetwork.BinOf((float)observation.Brightness[block, y / Side] / WordPlanes.Level);
                members[bin]++;
                for (int ring = 0; ring < rings.Length; ring++)
                {
                    foreach (int k in Bands.Radial.Members[ring])
                    {
                        float error = _table[(Bands.SlotOf(k) * Lanes) + (block % Lanes)] / 32f;
                        (rings[ring], bins[bin]) = (rings[ring] + (error * error), bins[bin] + (error * error / BlockDct.Size));
                    }
                }
            }
        }

        float mean = (bins.Sum() / count) + floor;
        return (
            [.. rings.Select(
                (sum, ring) => (MathF.Log2((sum / count / Bands.Radial.Members[ring].Length) + floor) / 2) - NoiseSample.LogReference)],
            [.. bins.Zip(members, (sum, blocks) => MathF.Log2((sum + (blocks * floor) + (2 * mean)) / (blocks + 2) / mean) / 2)]);
    }
}
