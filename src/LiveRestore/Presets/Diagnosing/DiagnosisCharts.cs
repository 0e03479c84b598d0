using System.ComponentModel;
using LiveRestore.Analysis;

namespace LiveRestore.Presets;

/// <summary>The histogram of a flat region with its fits, and the spectrum with its peaks, as numbers to draw.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DiagnosisCharts
{
    private const int MostCellsAcross = 400;

    private readonly HistogramFit? _histogram;
    private readonly Interference _interference;

    internal DiagnosisCharts(HistogramFit? histogram, Interference interference) => (_histogram, _interference) = (histogram, interference);

    /// <summary>Where the histogram was taken; null if no region is flat.</summary>
    public Region? Region => _histogram?.Region;

    /// <summary>The samples there at each 8-bit level.</summary>
    public IReadOnlyList<int> Counts => _histogram?.Counts ?? [];

    /// <summary>The distributions that fit, likeliest first, each with the counts that it expects.</summary>
    public IReadOnlyList<(string Label, IReadOnlyList<double> Counts)> Fits =>
    [
        .. from shape in _histogram?.Shapes ?? []
           where shape.Family != NoiseFamily.SaltPepper
           let counts = Counts.Select((_, level) => _histogram!.Fitted * shape.At(level)).ToArray()
           select ($"{DiagnosisText.Name(shape.Family)}, sigma {shape.Sigma:0.0}", counts),
    ];

    /// <summary>The periodic patterns, in cycles over the frame. Each has a mirror image.</summary>
    public IReadOnlyList<(double Down, double Across)> Peaks => [.. _interference.Peaks.Select(peak => (peak.Down, peak.Across))];

    /// <summary>The whole spectrum, by row and column, in dB against a wave of one level. Frequency zero is in the middle.</summary>
    public double[,] Spectrum()
    {
        // Each cell shows its strongest frequency, so that a peak one bin wide survives the shrinking.
        PowerSpectrum spectrum = _interference.Spectrum;
        (int rows, int columns) = (Math.Min(MostCellsAcross, spectrum.Height), Math.Min(MostCellsAcross, spectrum.Width));
        double[,] cells = new double[rows, columns];
        for (int y = 0; y < spectrum.Height; y++)
        {
            for (int x = 0; x < spectrum.Width; x++)
            {
                ref double cell = ref cells[y * rows / spectrum.Height, x * columns / spectrum.Width];
                cell = Math.Max(cell, spectrum[y - (spectrum.Height / 2), x - (spectrum.Width / 2)]);
            }
        }

        for (int i = 0; i < cells.Length; i++)
            cells[i / columns, i % columns] = 10 * Math.Log10(cells[i / columns, i % columns] + 1e-9);
        return cells;
    }
}
