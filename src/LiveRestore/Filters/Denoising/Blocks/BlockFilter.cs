using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>
/// Filters the coefficients of one vector of blocks. Each is first averaged with its history as far as it has not changed,
/// as a Kalman filter would, and then shrunk as far as it is lost in the noise that is left, as a Wiener filter would.
/// Evidence is in magnitudes, not powers, and gains are polynomials, so that all of it fits 16 bits without a division.
/// </summary>
internal sealed class BlockFilter<W> where W : struct, IWords<W>
{
    private const int Side = BlockDct.Side, Size = BlockDct.Size;
    private const short One = short.MaxValue;

    // One piece of memory holds a table of each thing, so that one index serves them all. A row of zeros lies between tables.
    private const int Pitch = FixedDct.Pitch, Table = (Side + 1) * Pitch;
    private const int NoisyAt = 0, MeanAt = Table, ChangeAt = 2 * Table, SignalAt = 3 * Table,
        GainAt = 4 * Table, GuideAt = 5 * Table, DraftAt = 6 * Table;

    private readonly ArraySegment<short> _tables = Aligned.Allocate<short>(((7 * Table) + Pitch) * W.Count);

    // What holds for a whole block. Magnitudes are in 512ths of the noise's standard deviation.
    private W _inverseSigma, _mostKept, _mostSharpness, _changeThreshold, _coarseChange, _fineChange, _meanChange;
    private W _activity, _weights, _variance;

    /// <summary>In: the new frame. Out: what turns it into the result.</summary>
    public Words<W> Noisy => _tables;

    /// <summary>In: the history. Out: what turns the new frame into the next history.</summary>
    public Words<W> Mean => Tables.From(MeanAt * W.Count);

    public Words<W> Guide => Tables.From(GuideAt * W.Count);

    /// <summary>How much each block should count where blocks overlap: most if it kept few coefficients, and so little noise.</summary>
    public ref readonly W Weights => ref _weights;

    /// <summary>This grid's share of the variance that is left in each block's history.</summary>
    public ref readonly W Variance => ref _variance;

    private Words<W> Tables => _tables;

    /// <summary>Filters the blocks whose corners in the layer are at this place and every eighth column after it.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Filter(LayerPass pass, int x, int y)
    {
        _inverseSigma = CellSums<W>.Under(pass.Layer.InverseSigma, x, y);
        W past = CellSums<W>.Under(pass.Layer.AlignedVariance, x, y);
        if (pass.Plan.Guide == Blocks.Guide.Draft)
            Filter<Yes>(pass, past);
        else
            Filter<No>(pass, past);
    }

    [MethodImpl(Kernel.Inline)]
    private static W Around(Words<W> here, int table) => W.AddSaturate(
        W.AddSaturate(here.Vector(table - 1), here.Vector(table + 1)),
            W.AddSaturate(here.Vector(table - Pitch), here.Vector(table + Pitch)));

    [MethodImpl(Kernel.Inline)]
    private static W Measure(W coefficient, in BandNoise noise, W scale) =>
        W.MultiplyWhole(W.Magnitude(coefficient, W.All(noise.Limit)), W.All(noise.Whole)) * (scale * noise.Fraction);

    [MethodImpl(Kernel.Inline)]
    private void Filter<TDraft>(LayerPass pass, in W past) where TDraft : struct, ISwitch
    {
        if (pass.Past is null)
        {
            Start(pass);
        }
        else
        {
            Compare(pass, past);
            Trust<TDraft>(pass);
            Average<TDraft>(pass);
        }

        Shrink<TDraft>(pass);
    }

    // With no history, all of the noise is left.
    [MethodImpl(Kernel.Hot)]
    private void Start(LayerPass pass)
    {
        Words<W> tables = _tables;
        W scale = _inverseSigma * (short)(One / 4), cap = W.All(pass.Plan.Block.BusyCap), activity = W.Zero;
        foreach (ref readonly BandWeights band in pass.Bands.AsSpan())
        {
            Words<W> here = tables.From(band.Slot * W.Count);
            W signal = Measure(here.Vector(NoisyAt), band.Noise, scale);
            here.Vector(SignalAt) = signal;
            activity = W.AddSaturate(activity, W.Min(signal, cap));
            here.Vector(DraftAt) = Measure(here.Vector(GuideAt), band.Noise, scale);
            here.Vector(MeanAt) = W.Zero;
            here.Vector(GainAt) = W.All(One);
        }

        _activity = activity;
    }

    // Turns the history into its difference from the new frame, and measures that.
    [MethodImpl(Kernel.Hot)]
    private void Compare(LayerPass pass, in W past)
    {
        Words<W> tables = _tables;
        W scale = _inverseSigma, coarse = W.Zero, fine = W.Zero;
        foreach (ref readonly BandWeights band in pass.Bands.AsSpan())
        {
            Words<W> here = tables.From(band.Slot * W.Count);
            W difference = W.SubtractSaturate(here.Vector(MeanAt), here.Vector(NoisyAt)), size = Measure(difference, band.Noise, scale);
            here.Vector(MeanAt) = difference;
            here.Vector(ChangeAt) = size;
            coarse += size * band.CoarseShare;
            fine += size * (short)(One / Size);
        }

        // A change of brightness says nothing about the detail.
        _meanChange = tables.Vector(ChangeAt);
        tables.Vector(ChangeAt) = W.Zero;
        Judge(pass.Plan.Block, past, coarse, fine - (_meanChange * (short)(One / Size)));
    }

    [MethodImpl(Kernel.Hot)]
    private void Judge(BlockWeights weights, in W past, in W coarse, in W fine)
    {
        // A difference holds the noise of the history too: √(1 + P) is nearly straight.
        W unit = W.All(Layer.UnitVariance), expected = unit + (past * weights.Expected), most = W.All(One >> 2);
        _changeThreshold = expected * weights.ChangeThreshold;
        _coarseChange = W.Min(W.Above(coarse, expected * weights.CoarseThreshold), most) << 2;
        _fineChange = W.Min(W.Above(fine, expected * weights.FineThreshold), most) << 2;

        // Without any change the Kalman gain is K = P/(1 + P), and leaves a standard deviation of √K.
        _mostKept = W.Ratio(unit, W.AddSaturate(unit, past));
        W sharpness = W.Ratio(W.All(One / 8), W.SquareRoot(W.All(One) - _mostKept + W.All(1)));
        _mostSharpness = W.Above(sharpness, W.All(One / 8)) * weights.Sharp;
    }

    // Finds how far each coefficient's history still holds, and leaves that in the table of gains.
    [MethodImpl(Kernel.Hot)]
    private void Trust<TDraft>(LayerPass pass) where TDraft : struct, ISwitch
    {
        Words<W> tables = _tables;
        W scale = _inverseSigma, threshold = _changeThreshold, coarse = _coarseChange, fine = _fineChange;
        foreach (ref readonly BandWeights band in pass.Bands.AsSpan(1))
        {
            Words<W> here = tables.From(band.Slot * W.Count);
            W local = W.AddSaturate(here.Vector(ChangeAt) * band.OwnChange, Around(here, ChangeAt) * band.AroundChange);
            if (TDraft.IsOn)
            {
                W moved = W.SubtractSaturate(here.Vector(GuideAt) - here.Vector(NoisyAt), here.Vector(MeanAt));
                local = W.AddSaturate(local, Measure(moved, band.Noise, scale) * band.DraftChange);
            }

            here.Vector(GainAt) = TrustAfter(W.Above(local, threshold), coarse, fine, band);
        }

        tables.Vector(GainAt) = TrustAfter(W.Above(_meanChange * pass.Bands[0].OwnChange, threshold), coarse, fine, pass.Bands[0]);
    }

    [MethodImpl(Kernel.Inline)]
    private static W TrustAfter(W local, W coarse, W fine, in BandWeights band)
    {
        W trust = W.Above(W.All(511), W.AddSaturate(local, W.AddSaturate(coarse * band.CoarseChange, fine * band.FineChange))) << 6;
        return trust * trust;
    }

    [MethodImpl(Kernel.Hot)]
    private void Average<TDraft>(LayerPass pass) where TDraft : struct, ISwitch
    {
        Words<W> tables = _tables;
        // The signal is measured in 128ths of the standard deviation that is left.
        W mostKept = _mostKept, leastSharpness = _inverseSigma * (short)(One / 4),
            moreSharpness = W.Min(_inverseSigma * _mostSharpness, W.All(One / 8)) << 3;
        W cap = W.All(pass.Plan.Block.BusyCap), activity = W.Zero;
        foreach (ref readonly BandWeights band in pass.Bands.AsSpan())
        {
            Words<W> here = tables.From(band.Slot * W.Count);
            W trust = here.Vector(GainAt), kept = mostKept * trust, correction = here.Vector(MeanAt) * kept;
            W sharpness = W.AddSaturate(leastSharpness, moreSharpness * trust);
            here.Vector(MeanAt) = correction;
            here.Vector(GainAt) = W.All(One) - kept;
            W signal = Measure(W.AddSaturate(here.Vector(NoisyAt), correction), band.Noise, sharpness);
            here.Vector(SignalAt) = signal;
            activity = W.AddSaturate(activity, W.Min(signal, cap));
            if (TDraft.IsOn)
                here.Vector(DraftAt) = Measure(here.Vector(GuideAt), band.Noise, sharpness);
        }

        _activity = activity;
    }

    [MethodImpl(Kernel.Hot)]
    private void Shrink<TDraft>(LayerPass pass) where TDraft : struct, ISwitch
    {
        Words<W> tables = _tables;
        BlockWeights weights = pass.Plan.Block;
        W threshold = W.All(weights.Threshold), vote = W.All(weights.Vote), guideKept = W.All(weights.GuideKept);
        W guideLost = W.All(weights.GuideLost), survivors = W.Zero, carried = tables.Vector(GainAt) * weights.MeanVote;
        W brightness = W.AddSaturate(tables.Vector(NoisyAt), tables.Vector(MeanAt));
        // In a block that is busy all over, any one coefficient is the more likely to be detail.
        W activity = (_activity - W.Min(tables.Vector(SignalAt), W.All(weights.BusyCap))) * (short)(2 * One / Size);
        tables.Vector(SignalAt) = tables.Vector(DraftAt) = W.Zero;
        tables.Vector(NoisyAt) = tables.Vector(MeanAt)
            + (W.SubtractSaturate(tables.Vector(GuideAt), brightness) * pass.Bands[0].GuideBlend);
        foreach (ref readonly BandWeights band in pass.Bands.AsSpan(1))
        {
            Words<W> here = tables.From(band.Slot * W.Count);
            W evidence = W.AddSaturate(here.Vector(SignalAt) * band.Own, (Around(here, SignalAt) * band.Around) + (activity * band.Busy));
            if (TDraft.IsOn)
                evidence = W.AddSaturate(evidence,
                    W.AddSaturate(here.Vector(DraftAt) * band.Guided, Around(here, DraftAt) * band.GuidedAround));

            // (1 − e²)⁴ falls as a bell does.
            W ramp = W.Min(W.Above(evidence, threshold), W.All(255)) << 7, lost = W.All(One) - (ramp * ramp);
            lost *= lost;
            lost *= lost;
            W x = W.AddSaturate(here.Vector(NoisyAt), here.Vector(MeanAt)), loss = x * lost, correction = here.Vector(MeanAt) - loss;
            if (band.IsGuided)
            {
                W target = W.AddSaturate(here.Vector(GuideAt), here.Vector(GuideAt) * band.GuideBoost);
                correction += W.SubtractSaturate(target, x - loss) * ((guideKept + (lost * guideLost)) * band.GuideBlend);
            }

            here.Vector(NoisyAt) = correction;
            // One variance stands for the whole block, so the coefficients that hold its detail decide it.
            W survived = (W.All(One) - lost) * (short)256;
            survivors += survived;
            carried += here.Vector(GainAt) * (survived + vote);
        }

        Conclude(weights, survivors, carried);
    }

    [MethodImpl(Kernel.Hot)]
    private void Conclude(BlockWeights weights, in W survivors, in W carried)
    {
        // The weights' range is kept narrow, because the weighted sums have only 16 bits.
        const short LeastWeight = One / 16;
        W sparse = W.Ratio(W.All(weights.Sparse), W.AddSaturate(W.All(weights.Sparse), survivors));
        _weights = W.All(LeastWeight) + (sparse * sparse * (short)(One - LeastWeight));
        W votes = survivors + W.All(weights.MeanVote) + W.MultiplyWhole(W.All(weights.Vote), W.All(Size - 1));
        _variance = (W.Ratio(carried, votes) * weights.Carry) + W.All(weights.Forget);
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
