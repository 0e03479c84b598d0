using System.Text.Json.Nodes;
using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>
/// What is wrong with some footage. Impulses would pass for noise and so would a pattern, so each kind of damage is measured once those
/// before it are mended. Each figure is the median over the runs of frames, which ignores a cut, a title or a flash.
/// </summary>
public sealed class Diagnosis
{
    private Diagnosis(FrameFormat format, int framesExamined) => (Format, FramesExamined) = (format, framesExamined);

    /// <summary>How many consecutive frames of a camera or a stream to give to <see cref="Of"/>.</summary>
    public static int FramesWanted => 3 * SampledFrames.RunLength;

    /// <summary>The format of the frames that were examined.</summary>
    public FrameFormat Format { get; }

    /// <summary>One for a still.</summary>
    public int FramesExamined { get; }

    /// <summary>What is wrong, in the order in which a chain mends it. Clean footage has none.</summary>
    public IReadOnlyList<Finding> Findings => [.. Remedies.Findings(this)];

    /// <summary>The chain that mends the findings, but for those that are only suggestions. It may be empty.</summary>
    public IReadOnlyList<Stage> Remedy => [.. Findings.Where(finding => !finding.IsSuggestion).SelectMany(finding => finding.Remedy)];

    /// <summary>The numbers behind the findings, for drawing.</summary>
    public DiagnosisCharts Charts => new(Histogram, Interference);

    internal Impulses Impulses { get; private init; }

    internal Interference Interference { get; private init; } = null!;

    /// <summary>For each colour plane.</summary>
    internal IReadOnlyList<NoiseLevel> Noise { get; private init; } = [];

    /// <summary>Null if no region was named and none is flat.</summary>
    internal HistogramFit? Histogram { get; private init; }

    /// <summary>The time of the frame that the histogram is from.</summary>
    internal TimeSpan HistogramTime { get; private init; }

    /// <summary>In pixels; null if there are too few edges to tell.</summary>
    internal double? Blur { get; private init; }

    /// <summary>The share of the picture that is combed, where that is largest: only what moves can be.</summary>
    internal double Combed { get; private init; }

    /// <summary>Every measurement, as <c>liverestore inspect --json</c> prints them.</summary>
    public JsonObject ToJson() => JsonOutput.From(DiagnosisJson.Document(this));

    /// <summary>Every measurement in words, as <c>liverestore inspect</c> prints them.</summary>
    public override string ToString() => DiagnosisText.Of(this);

    /// <summary>Examines some footage. Null if there is no frame.</summary>
    /// <param name="frames">One picture, or runs of consecutive frames. They are disposed here.</param>
    /// <param name="threads">Threads to work on.</param>
    /// <param name="flat">Where to take the histogram; null finds a place.</param>
    public static Diagnosis? Of(IEnumerable<Frame> frames, int threads, Region? flat = null)
    {
        using var sample = SampledFrames.Take(frames);
        if (sample.Count == 0)
            return null;
        FrameFormat format = sample.Runs[0][0].Format;
        int main = format.MainPlane();
        if (flat is { } named && !named.LiesIn(format.Width, format.Height))
            throw new LiveRestoreException(
                $"The region {named} reaches outside the picture of {format.Width}x{format.Height}. Name one inside it.");

        using var host = new FilterHost(threads);
        Impulses impulses = Each(sample, run => Impulses.Measure(run[^1][main])).MedianBy(found => found.Density);
        using SampledFrames unspeckled = sample.After(Remedies.For(impulses), host);
        Interference interference = Each(unspeckled, run => Interference.Measure(run[^1][main])).MedianBy(found => found.Strength);
        using SampledFrames mended = unspeckled.After(Remedies.For(interference), host);
        NoiseLevel[][] byPlane = [.. Enumerable.Range(0, format.ColorPlaneCount)
            .Select(plane => Each(mended, run => NoiseLevel.Measure([.. run.Select(frame => frame[plane])])))];
        NoiseLevel[] noise = Array.ConvertAll(byPlane, levels => levels.MedianBy(level => level.Sigma));

        // The histogram shows the samples as they came, unless a pattern lies over them.
        int typical = Array.IndexOf(byPlane[main], noise[main]);
        bool asTheyCame = interference.Strength == 0;
        Frame shown = (asTheyCame ? sample : mended).Runs[typical][^1];
        flat ??= FlatRegion.Find(mended.Runs[typical][^1][main], noise[main]);
        double[] blurs = [.. Each(mended, run => EdgeBlur.Sigma(run[^1][main], noise[main].Sigma)).OfType<double>()];
        return new Diagnosis(format, sample.Count)
        {
            Impulses = impulses,
            Interference = interference,
            Noise = noise,
            Histogram = flat is { } region ? HistogramFit.Of(shown[main], region, noise[main], asTheyCame && impulses.Density > 0) : null,
            HistogramTime = shown.Stamp.MediaTime,
            Blur = blurs.Length == 0 ? null : blurs.MedianBy(blur => blur),
            Combed = Each(asTheyCame ? sample : mended, run => Combing.Share(run[^1][main], run.Count > 1 ? run[^2][main] : null)).Max(),
        };

        T[] Each<T>(SampledFrames from, Func<IReadOnlyList<Frame>, T> measure)
        {
            var results = new T[from.Runs.Count];
            host.Workers.For(results.Length, (run, _) => results[run] = measure(from.Runs[run]));
            return results;
        }
    }
}
