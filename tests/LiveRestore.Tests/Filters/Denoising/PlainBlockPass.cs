using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.PlainMaths;

namespace LiveRestore.Tests.Filters.Denoising;

/// <summary>A pass over a layer as docs/denoiser.md states it, one block at a time and in doubles.</summary>
internal static class PlainBlockPass
{
    /// <summary>The output in levels, row by row.</summary>
    public static double[] Run(Pass pass)
    {
        (int width, int height) = (pass.Layer.Width, pass.Layer.Height);
        (double[] sums, double[] weights) = (new double[width * height], new double[width * height]);
        foreach (var (grid, offset) in pass.Plan.Grids.Index())
        {
            for (int top = ((offset.Y + pass.Shift.Y) % 8) - 8; top < height; top += 8)
            {
                for (int left = ((offset.X + pass.Shift.X) % 8) - 8; left < width; left += 8)
                {
                    (double[] correction, double weight) = Block(pass, left, top);
                    for (int i = 0; i < 64; i++)
                    {
                        (int x, int y, double share) =
                            (left + (i % 8), top + (i / 8), weight * pass.Plan.Windows[(grid * 64) + (i % 8 * 8) + (i / 8)]);
                        if (x < 0 || y < 0 || x >= width || y >= height)
                            continue;
                        sums[(y * width) + x] += share * correction.Select((c, k) => c * Basis(k, i)).Sum();
                        weights[(y * width) + x] += share;
                    }
                }
            }
        }

        return [.. sums.Select((sum, i) => Corrected(pass, i % width, i / width, sum / weights[i]))];
    }

    private static double Corrected(Pass pass, int x, int y, double correction)
    {
        double sample = pass.Planes.Input.Level(x, y), distance = Math.Abs(sample - (pass.Planes.Prediction?.Level(x, y) ?? sample));
        double limit = pass.Limit / 64.0;
        double most = pass.Planes.Prediction is null ? limit : Math.Max(0, Math.Max(limit, 2 * Math.Abs(correction)) - distance);
        return sample + Math.Clamp(correction, -most, most);
    }

    private static (double[] Correction, double Weight) Block(Pass pass, int left, int top)
    {
        (PassPlanes planes, GainNetwork gains) = (pass.Planes, pass.Plan.Gains);
        float[] sigmas = new float[64];
        pass.Noise.Spectrum(sigmas);
        double[] input = Dct((x, y) => planes.Input.Level(left + x, top + y) - (planes.Prediction?.Level(left + x, top + y) ?? 0));
        double[] pilot = Dct((x, y) => planes.Pilot?.Level(left + x, top + y) ?? 0);
        // Doubling the guide's samples and halving them again passes cos²(uπ/16) of each coarse coefficient.
        double[] guide = [.. Dct((x, y) => planes.Guide?.Level((left + x) >> 1, (top + y) >> 1) ?? 0)
            .Select((c, k) => c / Math.Pow(double.CosPi(k % 8 / 16.0) * double.CosPi(k / 8 / 16.0), 2))];
        pilot[0] = 0;
        if (gains.Kind == PassKind.Shrink)
            input[0] = planes.Guide is null ? 0 : input[0] - guide[0];
        double[] Magnitudes(double[] of) => [.. of.Select((c, k) => Math.Min(64, Math.Abs(c) / sigmas[k]))];
        IEnumerable<double> Logs(double[] of) => gains.Bands.Members.Select(band => Log2(band.Average(k => of[k]) + (6.0 / 512)));
        (double[] own, double[] piloted) = (Magnitudes(input), Magnitudes(pilot));
        double[] outputs = PlainMaths.Run(gains.Shape,
            [.. Logs(own), .. gains.UsesPilot ? Logs(piloted) : [], .. pass.Cells.ToArray().Select(cells => Under(cells, left, top)),
                .. pass.Context]);
        double Curve(int output, int range = 14) => Exp2(Math.Clamp(outputs[output], -range, 0));

        (double[] correction, double[] kept) = (new double[64], new double[64]);
        foreach (var (band, members) in gains.Bands.Members.Index())
        {
            foreach (int k in members)
            {
                double around =
                    (k % 8 > 0 ? own[k - 1] : 0) + (k % 8 < 7 ? own[k + 1] : 0) + (k > 7 ? own[k - 8] : 0) + (k < 56 ? own[k + 8] : 0);
                double evidence = 2 * ((own[k] * Curve(gains.OwnAt + band))
                    + (gains.UsesNeighbours ? Math.Min(64, around) * Curve(gains.NeighboursAt + band) : 0)
                    + (gains.UsesPilot ? piloted[k] * Curve(gains.PilotAt + band) : 0));
                double lost =
                    (1 - Curve(band, gains.LeastKept)) * Math.Pow(1 - Math.Pow(Math.Clamp(evidence - GainNetwork.Threshold, 0, 1), 2), 4);
                (correction[k], kept[k]) = (-lost * input[k], 1 - lost);
                if (planes.Guide is not null && band > 0 && band < gains.GuidedBands)
                    correction[k] += Curve(gains.GuideAt + band) * (guide[k] - input[k] - correction[k]);
            }
        }

        double Mean(IEnumerable<int[]> bands) => bands.SelectMany(band => band).Average(k => kept[k]);
        double survivors =
            (24 * Mean(gains.Bands.Members[..gains.Bands.CoarseCount])) + (104 * Mean(gains.Bands.Members[gains.Bands.CoarseCount..]));
        return (correction, (1 + (15 / Math.Pow(1 + (pass.Plan.Sparsity * survivors / 2), 2))) / 16);
    }

    private static double Under(CellInput input, int left, int top)
    {
        double mean = Enumerable.Range(0, 64).Average(i => input.Cells[(left + (i % 8)) >> 3, (top + (i / 8)) >> 3]);
        return input.IsVariance ? Log2(Math.Max(1.0 / 256, mean / CellState.UnitVariance)) + 2 : (mean - input.Offset) / Fixed.Octave;
    }
}
