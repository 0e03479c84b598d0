namespace LiveRestore.Filters;

/// <summary>The order in which a chain does its work: each kind of damage would mislead the stages after its own.</summary>
public static class ChainOrder
{
    private static readonly (StagePurpose Purpose, string Heading)[] Order =
    [
        (StagePurpose.Other, "General"),
        (StagePurpose.Degrade, "Degrading on purpose"),
        (StagePurpose.MarkFields, "Correcting the interlacing flag"),
        (StagePurpose.Crop, "Cropping"),
        (StagePurpose.Dejitter, "Straightening a tape's lines"),
        (StagePurpose.Deinterlace, "Making frames of fields"),
        (StagePurpose.RemoveImpulses, "Removing impulses"),
        (StagePurpose.RemoveDirt, "Removing dirt"),
        (StagePurpose.RemoveFlicker, "Removing flicker"),
        (StagePurpose.Stabilize, "Steadying"),
        (StagePurpose.AlignChroma, "Aligning the colour"),
        (StagePurpose.RemoveInterference, "Removing periodic interference"),
        (StagePurpose.Denoise, "Denoising and smoothing"),
        (StagePurpose.Relight, "Correcting the light"),
        (StagePurpose.Deblur, "Deblurring"),
        (StagePurpose.Sharpen, "Sharpening"),
        (StagePurpose.Resize, "Changing the size"),
    ];

    /// <summary>The index at which a stage of this kind usually stands in <paramref name="chain"/>.</summary>
    public static int PlaceFor(StageDefinition added, IEnumerable<Stage> chain) =>
        chain.TakeWhile(stage => added.Purpose == StagePurpose.Other || stage.Definition.Purpose.Rank() <= added.Purpose.Rank()).Count();

    /// <summary>A line for a chain that amplifies noise before it removes it; null for any other.</summary>
    public static string? Hint(IReadOnlyList<Stage> stages)
    {
        StageDefinition[] fromSharpening =
            [.. stages.Select(stage => stage.Definition).SkipWhile(stage => stage.Purpose != StagePurpose.Sharpen)];
        StageDefinition? denoiser = fromSharpening
            .TakeWhile(stage => stage.Purpose != StagePurpose.Degrade)
            .FirstOrDefault(stage => stage.Purpose is StagePurpose.Denoise or StagePurpose.RemoveImpulses);
        return denoiser is null
            ? null
            : $"Hint: {fromSharpening[0].Name} amplifies the noise that {denoiser.Name} then has to remove. "
                + $"Put {denoiser.Name} first for a cleaner picture.";
    }

    internal static int Rank(this StagePurpose purpose) => Math.Max(0, Array.FindIndex(Order, step => step.Purpose == purpose));

    internal static string Heading(this StagePurpose purpose) => Order[purpose.Rank()].Heading;
}
