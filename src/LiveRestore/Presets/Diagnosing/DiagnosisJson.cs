using LiveRestore.Analysis;

namespace LiveRestore.Presets;

/// <summary>A diagnosis for programs. Every field is spelled out here, since each is kept for ever.</summary>
internal static class DiagnosisJson
{
    public static object Document(Diagnosis diagnosis) => new
    {
        version = 1,
        width = diagnosis.Format.Width,
        height = diagnosis.Format.Height,
        framesExamined = diagnosis.FramesExamined,
        noise = diagnosis.Noise.Select((noise, plane) => new
        {
            plane = diagnosis.Format.PlaneName(plane),
            sigma = noise.Sigma,
            smeared = noise.IsSmeared,
            visible = noise.IsVisible,
        }),
        histogram = diagnosis.Histogram is { } histogram ? Describe(histogram, diagnosis.HistogramTime) : null,
        impulses = new { density = diagnosis.Impulses.Density, salt = diagnosis.Impulses.Salt, pepper = diagnosis.Impulses.Pepper },
        interference = new
        {
            peaks = diagnosis.Interference.Peaks.Select(peak => new { down = peak.Down, across = peak.Across, amplitude = peak.Amplitude }),
            horizontalStripes = diagnosis.Interference.RowStripes,
            verticalStripes = diagnosis.Interference.ColumnStripes,
        },
        blurSigma = diagnosis.Blur,
        shaken = diagnosis[DamageKind.Blur].IsShaken,
        dirtPerFrame = diagnosis[DamageKind.Dirt].Dirt,
        flicker = diagnosis[DamageKind.Flicker].Flicker,
        bands = diagnosis[DamageKind.Bands].Bands,
        underexposure = diagnosis[DamageKind.Darkness].Underexposure,
        colorCast = new { red = diagnosis[DamageKind.ColorCast].Cast.Red, blue = diagnosis[DamageKind.ColorCast].Cast.Blue },
        compression = new { grade = Remedies.Compression(diagnosis), diagnosis[DamageKind.Compression].Blockiness, diagnosis.BitsPerPixel },
        fileDamage = diagnosis.FileDamage,
        findings = diagnosis.Findings.Select(finding => new
        {
            kind = finding.Kind,
            summary = finding.Summary,
            stages = finding.Remedy.Select(stage => stage.ToString()),
            suggestion = finding.IsSuggestion,
            noRemedy = finding.HasNoRemedy,
            reshapes = finding.Reshapes,
            times = finding.Times.Select(time => new { startMs = time.Start.TotalMilliseconds, endMs = time.End.TotalMilliseconds }),
        }),
        stages = diagnosis.Remedy.Select(stage => stage.ToString()),
        fullStages = diagnosis.FullRemedy.Select(stage => stage.ToString()),
    };

    private static object Describe(HistogramFit histogram, TimeSpan time) => new
    {
        region = new { x = histogram.Region.X, y = histogram.Region.Y, width = histogram.Region.Width, height = histogram.Region.Height },
        timeMs = time.TotalMilliseconds,
        fits = histogram.Fits,
        families = histogram.Shapes.Select(shape => new
        {
            name = shape.Family,
            mean = shape.Mean,
            sigma = shape.Sigma,
            parameters = shape.Parameters.ToDictionary(),
        }),
    };
}
