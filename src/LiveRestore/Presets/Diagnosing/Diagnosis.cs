using System.Text.Json.Nodes;
using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>
/// What is wrong with some footage, from short runs of its frames. Each figure is the median over the runs that have the damage,
/// which ignores a cut, a title or a flash.
/// </summary>
public sealed class Diagnosis
{
    private readonly Dictionary<DamageKind, Extent> _extents;

    private Diagnosis(Survey survey, FrameFormat format, Region? flat, double? bitsPerPixel)
    {
        (Format, FramesExamined, BitsPerPixel) = (format, survey.Frames, bitsPerPixel);
        _extents = Enum.GetValues<DamageKind>().ToDictionary(kind => kind, kind => Remedies.ExtentOf(kind, survey.Runs, format));
        Verdicts = [.. Check.All.Select((check, i) => check.VerdictOn(survey.Readings.Select(run => run[i]), format))];
        Findings = InChainOrder(Remedies.Findings(this), Verdicts.SelectMany(verdict => verdict.Findings));

        (Examination typical, int main) = (this[DamageKind.Noise], format.MainPlane());
        bool hasImpulses = typical.Interference.Strength == 0 && typical.Impulses.Density > 0;
        flat ??= FlatRegion.Find(typical.Mended[main], Noise[main]);
        Histogram = flat is { } region ? HistogramFit.Of(typical.Shown[main], region, Noise[main], hasImpulses) : null;
        HistogramTime = typical.Shown.Stamp.MediaTime;
    }

    /// <summary>How many consecutive frames make a run. Of a camera or a stream, give <see cref="Of"/> at least so many.</summary>
    public static int FramesWanted => Survey.RunLength;

    /// <summary>The format of the frames that were examined.</summary>
    public FrameFormat Format { get; }

    /// <summary>One for a still.</summary>
    public int FramesExamined { get; }

    /// <summary>What is wrong, in the order in which a chain mends it. Clean footage has none.</summary>
    public IReadOnlyList<Finding> Findings { get; private set; }

    /// <summary>
    /// The chain that mends the findings and keeps the frames' size and number: it leaves out suggestions, and findings that
    /// <see cref="Finding.Reshapes"/> marks. It may be empty.
    /// </summary>
    public IReadOnlyList<Stage> Remedy => ChainFor(Findings.Where(finding => !finding.Reshapes));

    /// <summary>The chain that mends all findings but suggestions. It may change the size, the rate and the framing.</summary>
    public IReadOnlyList<Stage> FullRemedy => ChainFor(Findings);

    /// <summary>The numbers behind the findings, for drawing.</summary>
    public DiagnosisCharts Charts => new(Histogram, Interference);

    internal Impulses Impulses => this[DamageKind.Impulses].Impulses;

    internal Interference Interference => this[DamageKind.Interference].Interference;

    internal IReadOnlyList<NoiseLevel> Noise => this[DamageKind.Noise].Noise;

    internal double? Blur => this[DamageKind.Blur].Blur;

    internal IReadOnlyList<Verdict> Verdicts { get; }

    /// <summary>What the reader found wrong with the file, if anything.</summary>
    internal string? FileDamage { get; private set; }

    /// <summary>Null unless it is a video file.</summary>
    internal double? BitsPerPixel { get; }

    /// <summary>Null if no region was named and none is flat.</summary>
    internal HistogramFit? Histogram { get; }

    /// <summary>The time of the frame that the histogram is from.</summary>
    internal TimeSpan HistogramTime { get; }

    /// <summary>The run that stands for the footage in one respect.</summary>
    internal Examination this[DamageKind kind] => _extents[kind].Typical;

    /// <summary>Examines some footage. Null if there is no frame.</summary>
    /// <param name="frames">One picture, or runs of consecutive frames. They are disposed here.</param>
    /// <param name="threads">Threads to work on.</param>
    /// <param name="flat">Where to take the histogram; null finds a place.</param>
    /// <param name="bitsPerPixel">What the video's encoder spent on each pixel of a frame, if that is known.</param>
    /// <exception cref="LiveRestoreException">The region is not in the picture.</exception>
    public static Diagnosis? Of(IEnumerable<Frame> frames, int threads, Region? flat = null, double? bitsPerPixel = null)
    {
        using var survey = new Survey();
        survey.Examine(frames, threads);
        if (survey.Format is not { } format)
            return null;
        return flat?.LiesIn(format.Width, format.Height) == false
            ? throw new LiveRestoreException(
                $"The region {flat} reaches outside the picture of {format.Width}x{format.Height}. Name one inside it.")
            : new Diagnosis(survey, format, flat, bitsPerPixel);
    }

    /// <summary>This diagnosis, with a first finding that the frames came from a truncated or partly unreadable file.</summary>
    /// <param name="cause">What the reader found, as part of a sentence: "it is cut short".</param>
    public Diagnosis WithDamagedFile(string cause)
    {
        var damaged = (Diagnosis)MemberwiseClone();
        damaged.FileDamage = cause;
        damaged.Findings =
        [
            new(DamageKind.DamagedFile, "The file is cut short or partly unreadable, so some of the picture is missing."),
            .. Findings.Where(finding => finding.Kind != DamageKind.DamagedFile),
        ];
        return damaged;
    }

    /// <summary>Every measurement, as <c>liverestore inspect --json</c> prints them.</summary>
    public JsonObject ToJson()
    {
        JsonObject document = JsonOutput.From(DiagnosisJson.Document(this));
        foreach ((string name, JsonNode? value) in Verdicts.SelectMany(verdict => JsonOutput.From(verdict.Json)))
            document.Insert(document.IndexOf("findings"), name, value?.DeepClone());
        return document;
    }

    /// <summary>Every measurement in words, as <c>liverestore inspect</c> prints them.</summary>
    public override string ToString() => DiagnosisText.Of(this);

    internal Extent ExtentOf(DamageKind kind) => _extents[kind];

    internal bool Has(DamageKind kind) => _extents[kind].IsPresent;

    private static Stage[] ChainFor(IEnumerable<Finding> findings) =>
        [.. findings.Where(finding => !finding.IsSuggestion).SelectMany(finding => finding.Remedy).OrderBy(RankOf)];

    // The examiner's findings are in order already, though some have no stage of their own.
    private static List<Finding> InChainOrder(IEnumerable<Finding> examined, IEnumerable<Finding> checkedAlone)
    {
        static int Rank(Finding finding) => finding.Remedy.Select(RankOf).DefaultIfEmpty().Max();

        List<Finding> findings = [.. examined];
        foreach (Finding finding in checkedAlone)
            findings.Insert(findings.TakeWhile(earlier => Rank(earlier) <= Rank(finding)).Count(), finding);
        return findings;
    }

    private static int RankOf(Stage stage) => stage.Definition.Purpose.Rank();
}
