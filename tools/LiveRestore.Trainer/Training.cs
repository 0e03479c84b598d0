using System.Diagnostics;
using System.Runtime.InteropServices;
using LiveRestore.Fitter;
using LiveRestore.Fitter.Networks;
using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Weights;
using TorchSharp;
using static TorchSharp.torch;

namespace LiveRestore.Trainer;

/// <summary>Trains a network on the error of its results alone.</summary>
internal static class Training
{
    private const int Batch = 8, WarmUpSteps = 60, Rounds = 12, Side = TrainingPatch.Side;

    // The learning rate at its peak is this over the width of the layers.
    private const double RateTimesChannels = 0.06;

    private const double LevelsInOne = (double)ConvolutionLayer.ActivationOne / WordPlanes.Level;

    // A patch's loss is a power of its mean squared error in levels, plus a floor. With a power of 1 a few patches of harsh detail would
    // decide everything; near 0, as in decibels, the bare ones would.
    private const double ErrorPower = 0.4, ErrorFloor = 0.3;

    // Convolutions are faster in bfloat16 where the processor has it, and far slower where it has not.
    private static readonly ScalarType Precision =
        File.Exists("/proc/cpuinfo") && File.ReadAllText("/proc/cpuinfo").Contains("avx512_bf16", StringComparison.Ordinal)
            ? ScalarType.BFloat16
            : ScalarType.Float32;

    /// <inheritdoc cref="NetworkTraining"/>
    public static WeightTable Run(NetworkDesign design, PatchPool pool, WeightTable start, FitContext context)
    {
        using DisposeScope all = NewDisposeScope();
        manual_seed(1);
        var network = new TorchNetwork(design.Name, design.Shapes(pool.Layout), pool.Layout, start);
        Soap[] optimisers = [.. network.Layers.Select(layer => new Soap(layer))];
        double peakRate = RateTimesChannels / design.Channels;
        (int steps, double gains, Random random) = (context.Scaled(design.Steps), 0, new Random(network.IsResumed ? 2 : 1));
        int round = Math.Max(1, steps / Rounds);
        TimeSpan began = Process.GetCurrentProcess().TotalProcessorTime;
        for (int step = 1; step <= steps; step++)
        {
            using DisposeScope scope = NewDisposeScope();
            TrainingPatch[] batch = [.. Enumerable.Range(0, Batch).Select(_ => pool.Draw(random))];
            Tensor features =
                Stack(batch, patch => patch.Features, Precision, Side + (2 * design.HaloRows), Side + (2 * design.HaloColumns));
            Tensor candidates = Stack(batch, patch => patch.Candidates, ScalarType.Float32, Side, Side);
            Tensor wanted = Stack(batch, patch => patch.Wanted, ScalarType.Float32, Side, Side);
            Tensor errors = Errors(network.Corrections(features, candidates) - wanted);
            errors.pow(ErrorPower).mean().backward();
            using (no_grad())
            {
                // Up at the start, and down to nothing over the last four fifths.
                double rate = peakRate * Math.Min((double)step / WarmUpSteps, Math.Min(1, 1.25 * (steps + 1 - step) / steps));
                Array.ForEach(optimisers, optimiser => optimiser.Step(rate));
                network.Clamp();
                gains += 10 * (Errors(wanted) / errors).log10().mean().item<float>();
            }

            if (step % round == 0)
            {
                double seconds = (Process.GetCurrentProcess().TotalProcessorTime - began).TotalSeconds;
                context.Log(
                    $"{design.Name}: step {step} of {steps}, {gains / round:F2} dB over the guess, {seconds:F0} s of processor time");
                gains = 0;

                // In a short run, recording would take longer than learning.
                if (step + (round / 2) < steps && steps > pool.Count)
                    pool.Renew(network.WriteTo(start));
            }
        }

        return network.WriteTo(start);
    }

    private static Tensor Errors(Tensor differences) =>
        (differences.square().flatten(1).mean([1]) * (LevelsInOne * LevelsInOne)) + ErrorFloor;

    private static Tensor Stack(TrainingPatch[] batch, Func<TrainingPatch, short[]> part, ScalarType type, int rows, int columns)
    {
        int length = part(batch[0]).Length;
        Tensor words = empty([batch.Length, rows, columns, length / (rows * columns)], ScalarType.Int16);
        for (int i = 0; i < batch.Length; i++)
            part(batch[i]).CopyTo(MemoryMarshal.Cast<byte, short>(words.bytes)[(i * length)..]);
        return words.to(type).mul_(1.0 / ConvolutionLayer.ActivationOne);
    }
}
