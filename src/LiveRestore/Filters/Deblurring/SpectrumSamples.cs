using LiveRestore.Analysis;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>A blurred stream's power at a few thousand frequencies spread evenly over the spectrum, averaged over time.</summary>
internal sealed class SpectrumSamples
{
    private const int MostSamples = 8192;

    private readonly int[] _firstOfBlock;
    private readonly int[] _offsets;
    private readonly Sample[] _samples;
    private readonly int _lanes;
    private readonly float _perPixel;

    public SpectrumSamples(Spectrum transfer, int pixels)
    {
        // The axes are left out: a frame's edges and bars collect there.
        SpectrumLayout layout = transfer.Layout;
        var chosen = (
            from i in Enumerable.Range(0, MostSamples)
            let down = (int)(EvenPoints.At(i).Y * layout.Height)
            let across = (int)(EvenPoints.At(i).X * layout.Columns)
            where down != 0 && across != 0
            let place = layout.Locate(down, across)
            select (place.Block, Offset: (2 * place.Row * layout.Lanes) + place.Lane, Down: down, Across: across)).Distinct().Order()
                .ToList();
        (_lanes, _perPixel, _offsets) = (layout.Lanes, 1f / pixels, [.. chosen.Select(at => at.Offset)]);
        _firstOfBlock = [.. Enumerable.Range(0, layout.Blocks + 1).Select(block => ~chosen.BinarySearch((block, -1, 0, 0)))];
        _samples = [.. chosen.Select(at => new Sample(
            Penalty.SecondDifference(at.Down, layout.Height),
            Penalty.SecondDifference(at.Across, layout.Width),
            (float)Math.Pow(transfer[at.Down, at.Across].Magnitude, 2),
            Power: 0))];
    }

    public ReadOnlySpan<Sample> All => _samples;

    /// <summary>Moves each power in one block by <paramref name="share"/> of the way to this frame's.</summary>
    public void Observe(int block, ReadOnlySpan<float> bins, float share)
    {
        for (int i = _firstOfBlock[block]; i < _firstOfBlock[block + 1]; i++)
        {
            (float re, float im) = (bins[_offsets[i]], bins[_offsets[i] + _lanes]);
            _samples[i].Power = float.Lerp(_samples[i].Power, (((re * re) + (im * im)) * _perPixel) + 1e-12f, share);
        }
    }

    /// <summary>Ly, Lx and |H|² at one frequency, and the power there, in which white noise shows its variance.</summary>
    public record struct Sample(float Down, float Across, float Transfer, float Power);
}
