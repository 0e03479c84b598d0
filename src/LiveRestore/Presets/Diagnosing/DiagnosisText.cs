using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>A diagnosis in plain words.</summary>
internal static class DiagnosisText
{
    private const int MostPeaksListed = 4, HeadingWidth = 14;

    public static string Of(Diagnosis diagnosis)
    {
        var output = new StringWriter();
        FrameFormat format = diagnosis.Format;
        string seen = diagnosis.FramesExamined == 1 ? "one picture" : $"{diagnosis.FramesExamined} frames examined";
        output.WriteLine($"{format.Width}x{format.Height}, {format.BitDepth} bits, {seen}. Levels run from 0 to 255.");
        output.WriteLine();
        Section("Noise", DamageKind.Noise, Noise(diagnosis));
        Section("Noise family", null, Family(diagnosis));
        Section("Impulses", DamageKind.Impulses, Describe(diagnosis.Impulses));
        Section("Interference", DamageKind.Interference, Describe(diagnosis.Interference, format).DefaultIfEmpty("None."));
        OverTime("Dirt", DamageKind.Dirt, run => run.Dirt, specks => $"About {specks:0.#} specks, hairs or dropouts on each frame.");
        OverTime("Flicker", DamageKind.Flicker, run => run.Flicker, gain => $"The brightness swings by {Percent(gain)}.");
        OverTime("Bands", DamageKind.Bands, run => run.Bands, gain => $"Bands of {Percent(gain)} roll through the picture.");
        Section("Blur", DamageKind.Blur, Blur(diagnosis));
        Section("Exposure", DamageKind.Darkness, Exposure(diagnosis));
        Section("Colour", DamageKind.ColorCast, diagnosis.Has(DamageKind.ColorCast)
            ? $"There is {Remedies.CastName(diagnosis)} cast."
            : "No cast to speak of.");
        Section("Compression", null, Compression(diagnosis));
        foreach (Verdict verdict in diagnosis.Verdicts)
            Section(verdict.Heading, null, verdict.Text);
        if (diagnosis.FileDamage is { } cause)
            Section("File", null, $"Truncated or damaged: {cause}.");
        return output.ToString();

        void Section(string heading, DamageKind? kind, params IEnumerable<string> lines)
        {
            foreach ((int index, string line) in lines.Concat(kind is { } damage ? When(diagnosis.ExtentOf(damage).Times) : []).Index())
                output.WriteLine((index == 0 ? heading : "").PadRight(HeadingWidth) + line);
        }

        void OverTime(string heading, DamageKind kind, Func<Examination, double?> measure, Func<double, string> describe) => Section(
            heading, kind,
            measure(diagnosis[kind]) is not { } amount ? "Too few frames to tell." : diagnosis.Has(kind) ? describe(amount) : "None.");
    }

    public static string Percent(double share) => share < 0.01 ? $"{share * 100:0.##}%" : $"{share * 100:0.#}%";

    public static string Name(NoiseFamily family) => family switch
    {
        NoiseFamily.SaltPepper => "salt and pepper",
        NoiseFamily.Exponential or NoiseFamily.Uniform => Spelling.Kebab(family.ToString()),
        _ => family.ToString(),
    };

    private static IEnumerable<string> When(IReadOnlyList<(TimeSpan Start, TimeSpan End)> times)
    {
        static string Clock(TimeSpan time) => time.TotalHours >= 1 ? $@"{(int)time.TotalHours}:{time:mm\:ss}" : $@"{time:m\:ss\.f}";

        string spans = string.Join(", ", times.Select(time => $"from {Clock(time.Start)} to {Clock(time.End)}"));
        return times.Count > 0 ? [$"Only in a part: seen {spans}."] : [];
    }

    private static string Exposure(Diagnosis diagnosis) => diagnosis[DamageKind.Darkness].Underexposure switch
    {
        null => "The picture is black.",
        { } gain when diagnosis.Has(DamageKind.Darkness) =>
            $"Dark: it could be {gain:0.0} times as bright.",
        _ => "Bright enough.",
    };

    private static string Compression(Diagnosis diagnosis)
    {
        string grade = Remedies.Compression(diagnosis), bits = diagnosis.BitsPerPixel is { } spent ? $"{Digits(spent)} bits a pixel; " : "";
        return $"{char.ToUpperInvariant(grade[0])}{grade[1..]}: {bits}"
            + $"steps on the block grid are {diagnosis[DamageKind.Compression].Blockiness:0.0} times those off it.";
    }

    private static string Digits(double value) => Math.Abs(value) < 1 ? $"{value:G3}" : $"{value:0.#}";

    private static IEnumerable<string> Noise(Diagnosis diagnosis)
    {
        NoiseLevel[] visible = [.. diagnosis.Noise.Where(noise => noise.IsVisible)];
        if (visible.Length == 0)
        {
            yield return "Too little to matter.";
        }
        else
        {
            NoiseLevel worst = visible.MaxBy(noise => noise.Sigma);
            string amount = Remedies.Amount(worst);
            yield return worst.IsSmeared
                ? $"{amount}, and smeared over neighbouring pixels, as a camera or a codec leaves it."
                : $"{amount}, and white: each pixel has its own.";
            if (!diagnosis[DamageKind.Noise].Denoising.IsSurelyNoise)
                yield return "Some of it may be the scene's own texture, so it is removed only as far as that is sure to do no harm.";
        }

        IEnumerable<string> planes = diagnosis.Noise.Select((noise, plane) =>
            $"{diagnosis.Format.PlaneName(plane)} {noise.Sigma:0.0}"
            + (!noise.IsVisible ? "" : noise.IsSmeared ? " (smeared)" : " (white)"));
        bool afterMending = diagnosis.Impulses.Density > 0 || diagnosis.Interference.Strength > 0;
        yield return $"Standard deviation{(afterMending ? ", with impulses and patterns removed" : "")}: {string.Join(", ", planes)}.";
    }

    private static IEnumerable<string> Family(Diagnosis diagnosis)
    {
        if (diagnosis.Histogram is not { } histogram)
        {
            yield return "No region is flat enough to tell. If you see one, name it.";
            yield break;
        }

        string[] names = [.. histogram.Shapes.Select(shape => Name(shape.Family))];
        string verdict = names switch
        {
            [] => "too little noise to have a shape.",
            _ when !histogram.Fits => $"none fits well; {names[0]} comes nearest. The region may not be flat.",
            [var only] => $"{only}.",
            _ => $"{string.Join(", ", names[..^1])} or {names[^1]}: this region cannot tell them apart.",
        };
        yield return char.ToUpperInvariant(verdict[0]) + verdict[1..];
        foreach (NoiseShape shape in histogram.Shapes.Where(shape => shape.Family != NoiseFamily.SaltPepper))
        {
            string parameters = string.Concat(shape.Parameters.Select(parameter => $", {parameter.Name} {Digits(parameter.Value)}"));
            yield return $"As {Name(shape.Family)}: mean {shape.Mean:0.0}, sigma {shape.Sigma:0.0}{parameters}.";
        }

        string when = diagnosis.FramesExamined == 1 ? "" : $" of the frame at {diagnosis.HistogramTime.TotalSeconds:0.00} s";
        yield return $"From region {histogram.Region}{when}.";
    }

    private static string Describe(Impulses impulses) => impulses switch
    {
        { Density: 0 } => "None.",
        { Pepper: 0 } => $"{Percent(impulses.Salt)} of the pixels are white specks (salt).",
        { Salt: 0 } => $"{Percent(impulses.Pepper)} of the pixels are black specks (pepper).",
        _ => $"{Percent(impulses.Density)} of the pixels are specks: {Percent(impulses.Salt)} salt and {Percent(impulses.Pepper)} pepper.",
    };

    private static IEnumerable<string> Describe(Interference interference, FrameFormat format)
    {
        if (interference.RowStripes > 0)
            yield return $"Horizontal stripes of {interference.RowStripes:0.0} levels.";
        if (interference.ColumnStripes > 0)
            yield return $"Vertical stripes of {interference.ColumnStripes:0.0} levels.";
        foreach (SpectralPeak peak in interference.Peaks.Take(MostPeaksListed))
        {
            double period = 1 / double.Hypot(peak.Down / format.Height, peak.Across / format.Width);
            yield return $"A wave of {peak.Amplitude:0.0} levels, {period:0.0} px long: "
                + $"{peak.Down:0.#} cycles down, {peak.Across:0.#} across.";
        }

        if (interference.Peaks.Count > MostPeaksListed)
            yield return $"And {interference.Peaks.Count - MostPeaksListed} weaker.";
    }

    private static string Blur(Diagnosis diagnosis) => diagnosis.Blur switch
    {
        _ when diagnosis[DamageKind.Blur].IsShaken => "Shaken: the camera moved while the picture was taken.",
        null => "There are too few edges to tell.",
        { } sigma when Remedies.IsSoft(sigma, diagnosis.Format) =>
            $"Soft: even the sharpest edges are blurred by about {sigma:0.0} px (as a Gaussian's sigma).",
        { } sigma => $"None to speak of: the sharpest edges are blurred by {sigma:0.0} px.",
    };
}
