namespace LiveRestore.Filters;

/// <summary>Finds stages by the words in which people describe what they see.</summary>
internal static class StageSearch
{
    private const int ShortestStem = 3;

    private static readonly string[] Fillers =
        ["a", "an", "the", "is", "it", "my", "of", "too", "very", "fix", "remove", "video", "picture"];

    // Stems of words of damage, and the stages for each, the usual remedy first.
    private static readonly (string Stems, string Stages)[] Remedies =
    [
        ("nois grain snow static hiss fuzz iso", "denoise"),
        ("block compress artifact artefact pixelat mosquito", "denoise"),
        ("blur soft focus unsharp fuzz dull", "unsharp deblur wiener tv-deblur"),
        ("dust dirt speck spot blotch hair scratch dropout film", "despeckle adaptive-median"),
        ("salt pepper impulse dots hot", "adaptive-median"),
        ("flicker flash puls strob band roll lapse", "deflicker"),
        ("stripe lines hum interferen moire pattern herringbone band", "notch"),
        ("dark dim bright expos underexpos light night cast tint colour color yellow orange blue green balance", "relight"),
        ("shak wobbl jello weav jump unstead stead hand bump", "stabilize"),
        ("border bars letterbox pillarbox", "crop"),
        ("comb teeth interlac jagg", "deinterlace detelecine"),
        ("telecin pulldown judder ivtc", "detelecine"),
        ("small tiny enlarg bigger larger resolution", "upscale scale"),
        ("jitter wobbl ragged wavy vhs tape tbc", "dejitter"),
        ("bleed chroma fring vhs tape", "align-chroma"),
    ];

    public static StageDefinition[] Matches(StageDefinition[] stages, string text)
    {
        string[] words = [.. text.ToLowerInvariant().Split([' ', ',', '\t'], StringSplitOptions.RemoveEmptyEntries).Except(Fillers)];
        IEnumerable<StageDefinition> remedies =
            from remedy in Remedies
            where remedy.Stems.Split(' ').Any(stem => words.Any(word => Begins(word, stem)))
            from name in remedy.Stages.Split(' ')
            from stage in stages
            where stage.Name == name
            select stage;
        IEnumerable<StageDefinition> described = stages
            .Where(stage => words.All(word => $"{stage.Name} {stage.Summary} {stage.Suits} {stage.Purpose.Heading()}"
                .Contains(word, StringComparison.OrdinalIgnoreCase)))
            .OrderBy(stage => stage.Purpose == StagePurpose.Degrade)
            .ThenByDescending(stage => words.Any(word => stage.Name.StartsWith(word, StringComparison.Ordinal)));
        IEnumerable<StageDefinition> named = stages.Where(stage => stage.Purpose != StagePurpose.Degrade && words.Contains(stage.Name));
        return [.. named.Union(remedies).Union(described)];
    }

    // The word may be longer than its stem, or still being typed.
    private static bool Begins(string word, string stem) => word.StartsWith(stem, StringComparison.Ordinal)
        || (word.Length >= ShortestStem && stem.StartsWith(word, StringComparison.Ordinal));
}
