using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Simd;
using LiveRestore.Transforms;
using LiveRestore.Weights;
using static LiveRestore.Filters.Denoising.Blocks.BlockTables;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>
/// Filters one vector of blocks. A network looks at each block's bands and sets a shrinkage curve for each band; each coefficient
/// then loses a share (1 − k)·(1 − e²)⁴, where e is the evidence that it is not noise. docs/denoiser.md has the equations.
/// </summary>
internal sealed class BlockFilter<W> where W : struct, IWords<W>
{
    private const short One = short.MaxValue, LogOfOne = (15 * Fixed.Octave) - 1;

    // The logarithm of a variance is centred on a quarter of one frame's.
    private const short LogOfQuarterVariance = 12 * Fixed.Octave;

    // The least weight of a new innovation in their running mean.
    private const short InnovationRate = One / 8;

    private static readonly Splat[] GuideBoosts = [.. Enumerable.Range(0, 16).Select(i =>
        Splat.Fraction((1 / (float.CosPi(i % 4 / 16f) * float.CosPi(i / 4 / 16f))) - 1))];

    // The state of the cells under the blocks; and the mean share that was taken off the coarse and off the fine coefficients.
    private readonly ArraySegment<short> _cells = Aligned.Allocate<short>(2 * CellState.Count * W.Count);
    private W _coarseLost, _fineLost;

    public BlockTables Tables { get; } = new(W.Count);

    /// <summary>
    /// Turns the input, the pilot and the guide into the correction, for blocks at this place and every eighth column after it.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Filter(Pass pass, int x, int y)
    {
        GainNetwork gains = pass.Plan.Gains;
        if (gains.Kind == PassKind.Shrink)
            TakeGuide(pass.Planes.Guide is not null);
        pass.Whitener.Measure<W>(Tables[Input], Tables[Magnitudes], Tables[Features]);
        if (gains.UsesPilot)
        {
            ((Words<W>)Tables[Pilot])[0] = W.Zero;
            pass.Whitener.Measure<W>(Tables[Pilot], Tables[Pilot], Tables[Features + gains.Bands.Count]);
        }

        ReadCells(pass, x, y);
        pass.Plan.Network.Run<W>(pass.Biases, Tables[Features], Tables[Scratch], Tables[Curves]);
        Exponentiate(gains);
        if (gains.UsesPilot)
            Shrink<Yes, Yes>(pass);
        else if (gains.UsesNeighbours)
            Shrink<Yes, No>(pass);
        else
            Shrink<No, No>(pass);
        if (pass.Planes.Guide is not null)
            DrawToGuide(pass);
        pass.Observer?.Filtered(pass, x, y, Tables);
    }

    /// <summary>How much each block should count where blocks overlap: most if it kept few coefficients, and so little noise.</summary>
    [MethodImpl(Kernel.Hot)]
    public W Weights(float sparsity)
    {
        // The range is kept narrow, because the weighted sums have only 16 bits.
        const short LeastWeight = One / 16;
        // In 256ths. The coarse bands have 12 of the 64 coefficients.
        W kept = ((W.All(One) - _coarseLost) * (short)(256 * 12)) + ((W.All(One) - _fineLost) * (short)(256 * 52));
        W half = W.All(Splat.Of(256 / sparsity)), sparse = W.Ratio(half, W.AddSaturate(half, kept));
        return W.All(LeastWeight) + (sparse * sparse * (short)(One - LeastWeight));
    }

    /// <summary>The blocks' new state, after a pass that averaged them: a vector for each of its planes.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Update(Pass pass, Words<W> state)
    {
        Words<W> cells = _cells, features = Tables[Features];
        Bands bands = pass.Plan.Gains.Bands;
        for (int fine = 0; fine < 2; fine++)
        {
            W lost = fine == 0 ? _coarseLost : _fineLost, gain = W.All(One) - lost, predicted = cells.Vector(fine);
            if (pass.Plan.Gains.Kind == PassKind.Filter)
            {
                // P = K²R + (1 − K)²P', which holds for any gain.
                state.Vector(fine) = (gain * gain * CellState.UnitVariance) + (predicted * lost * lost);
            }
            else
            {
                // The next frame's smoothed estimate holds this one's too, so taking from it can only lower the variance.
                W forward = cells.Vector(CellState.Count + fine);
                state.Vector(fine) = Fixed.Between(forward, W.Min(predicted, forward), lost);
            }

            (int first, int end) = fine == 0 ? (1, bands.CoarseCount) : (bands.CoarseCount, bands.Count);
            W innovation = W.All(pass.Cells[CellState.CoarseInnovation + fine].Offset), share = W.All((short)(One / (end - first)));
            for (int band = first; band < end; band++)
                innovation += features.Vector(band) * share;
            // Where the history is short, so is the memory of the innovations.
            W rate = W.AddSaturate(W.AddSaturate(predicted, predicted), W.All(InnovationRate));
            state.Vector(CellState.CoarseInnovation + fine) =
                Fixed.Between(cells.Vector(CellState.CoarseInnovation + fine), innovation, rate);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static W Neighbours(Words<W> here) => W.AddSaturate(
        W.AddSaturate(here.Vector(Magnitudes - 1), here.Vector(Magnitudes + 1)),
        W.AddSaturate(here.Vector(Magnitudes - FixedDct.Pitch), here.Vector(Magnitudes + FixedDct.Pitch)));

    // A block's mean is shrunk towards the guide's, or not at all. Halving weakened frequency u of the guide by cos(uπ/16): undo that.
    [MethodImpl(Kernel.Hot)]
    private void TakeGuide(bool hasGuide)
    {
        Words<W> input = Tables[Input], guide = Tables[Guide];
        input[0] = hasGuide ? W.SubtractSaturate(input[0], guide[0]) : W.Zero;
        for (int i = 1; hasGuide && i < GuideBoosts.Length; i++)
        {
            ref W coefficient = ref guide.Vector(((i >> 2) * FixedDct.Pitch) + (i & 3));
            coefficient = W.AddSaturate(coefficient, coefficient * GuideBoosts[i]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void ReadCells(Pass pass, int x, int y)
    {
        Words<W> features = Tables[Features + pass.Plan.Gains.CellsAt], kept = _cells;
        ReadOnlySpan<CellInput> inputs = pass.Cells;
        (nint at, nint stride) = (inputs[0].Cells.IndexOf(x >> 3, y >> 3), inputs[0].Cells.Stride);
        W right = CellSums<W>.Overhang(x), down = CellSums<W>.Overhang(y);
        for (int i = 0; i < inputs.Length; i++)
        {
            Span<short> cells = inputs[i].Cells.Samples;
            Kernel.Prefetch(ref cells[(int)(at + (2 * stride))], 1);
            W value = CellSums<W>.Under(cells, at, stride, right, down);
            if (i < 2 * CellState.Count)
                kept.Vector(i) = value;
            features.Vector(i) = inputs[i].IsVariance
                ? W.Log2(W.Max(value, W.All(CellState.UnitVariance / 256))) - W.All(LogOfQuarterVariance)
                : value - W.All(inputs[i].Offset);
        }
    }

    // Turns the network's logarithms into fractions.
    [MethodImpl(Kernel.Hot)]
    private void Exponentiate(GainNetwork gains)
    {
        Words<W> outputs = Tables[Curves];
        W leastKept = W.All((short)(-gains.LeastKept * Network.OutputUnit)), least = W.All(-14 * Network.OutputUnit);
        for (int i = 0, bands = gains.Bands.Count, count = gains.Shape.Outputs; i < count; i++)
            outputs.Vector(i) = W.Exp2((W.Clamp(outputs.Vector(i), i < bands ? leastKept : least, W.Zero) << 2) + W.All(LogOfOne));
    }

    [MethodImpl(Kernel.Hot)]
    private void Shrink<TNeighbours, TPilot>(Pass pass) where TNeighbours : struct, ISwitch where TPilot : struct, ISwitch
    {
        (GainNetwork gains, Whitener whitener) = (pass.Plan.Gains, pass.Whitener);
        Words<W> tables = Tables[0];
        W threshold = W.All((short)(256 * GainNetwork.Threshold)), share = W.All(gains.Bands.CoarseShare), total = W.Zero;
        for (int band = 0, count = gains.Bands.Count, firstFine = gains.Bands.CoarseCount; band < count; band++)
        {
            if (band == firstFine)
            {
                _coarseLost = W.SubtractSaturate(W.Zero, total);
                share = W.All(gains.Bands.FineShare);
                total = W.Zero;
            }

            // The share that is taken off is kept negative, so that it times the coefficient is the correction.
            Words<W> curve = tables.From((Curves + band) * W.Count);
            W mostLost = curve[0] - W.All(One), own = curve.Vector(count), neighbours = curve.Vector(2 * count),
                pilot = curve.Vector(3 * count);
            foreach (ref readonly Whitener.Coefficient k in whitener.Of(band))
            {
                Words<W> here = tables.From(k.Slot * W.Count);
                // In 256ths.
                W evidence = here.Vector(Magnitudes) * own;
                if (TNeighbours.IsOn)
                    evidence = W.AddSaturate(evidence, Neighbours(here) * neighbours);
                if (TPilot.IsOn)
                    evidence = W.AddSaturate(evidence, here.Vector(Pilot) * pilot);
                W ramp = W.Min(W.Above(evidence, threshold), W.All(255)) << 7, bell = W.All(One) - (ramp * ramp);
                bell *= bell;
                W lost = bell * bell * mostLost;
                here.Vector(Correction) = here.Vector(Input) * lost;
                total = W.AddSaturate(total, lost * share);
            }
        }

        _fineLost = W.SubtractSaturate(W.Zero, total);
    }

    [MethodImpl(Kernel.Hot)]
    private void DrawToGuide(Pass pass)
    {
        Words<W> tables = Tables[0];
        for (int band = 1; band < pass.Plan.Gains.GuidedBands; band++)
        {
            W blend = tables.Vector(Curves + pass.Plan.Gains.GuideAt + band);
            foreach (ref readonly Whitener.Coefficient k in pass.Whitener.Of(band))
            {
                Words<W> here = tables.From(k.Slot * W.Count);
                here.Vector(Correction) += W.SubtractSaturate(here.Vector(Guide), here.Vector(Input) + here.Vector(Correction)) * blend;
            }
        }
    }

    // A choice that is made when the kernel is compiled.
    private interface ISwitch
    {
        static abstract bool IsOn { get; }
    }

    private readonly struct Yes : ISwitch
    {
        public static bool IsOn => true;
    }

    private readonly struct No : ISwitch
    {
        public static bool IsOn => false;
    }
}
