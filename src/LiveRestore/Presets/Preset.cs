using LiveRestore.Filters;

namespace LiveRestore.Presets;

/// <summary>A chain for a common situation, under a name that says which.</summary>
public sealed class Preset
{
    /// <summary>Stands for the chain that a diagnosis of the footage prescribes: its <see cref="Diagnosis.Remedy"/>.</summary>
    public const string AutomaticName = "auto";

    /// <summary>Stands for the diagnosis's <see cref="Diagnosis.FullRemedy"/>, which may change the size, rate and framing.</summary>
    public const string FullAutomaticName = "auto-full";

    private readonly string[] _stages;

    private Preset(string name, string summary, params string[] stages) => (Name, Summary, _stages) = (name, summary, stages);

    /// <summary>Every preset that LiveRestore comes with.</summary>
    public static IReadOnlyList<Preset> Named { get; } =
    [
        new("webcam", "A call in ordinary room light", "denoise:strength=1.2"),
        new("low-light", "Heavy, blotchy noise from a camera in the dark", "denoise:quality=best,strength=1.25"),
        new("old-tape", "An analogue capture with specks, hum, grain and soft edges",
            "adaptive-median:radius=1,threshold=40,keep-lines=true", "despeckle:scratches=false", "notch", "denoise", "unsharp:amount=0.5"),
        new("vhs", "An interlaced capture of a tape, made progressive at twice the rate, cropped and with square pixels",
            "mark-fields:order=top-first,only-unmarked=true", "crop", "dejitter", "deinterlace", "despeckle", "align-chroma", "denoise",
            "scale"),
        new("soft-focus", "A lens that is slightly out of focus", "denoise", "wiener:gaussian=1.4,k=0.01"),
        new("brighten", "A dark or tinted picture, and the noise that brightening would show", "denoise", "relight"),
        new("old-film", "A scanned film with dust, scratches, flicker and grain", "despeckle:scratches=true", "deflicker", "denoise"),
    ];

    /// <summary>Its name for <c>--preset</c>.</summary>
    public string Name { get; }

    /// <summary>The situation, in one line.</summary>
    public string Summary { get; }

    /// <summary>The chain.</summary>
    public IReadOnlyList<Stage> Stages => [.. _stages.Select(StageCatalog.BuiltIn.Parse)];

    /// <summary>The preset of that name, in any case; null if there is none.</summary>
    public static Preset? Find(string name) => Named.FirstOrDefault(preset => preset.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
