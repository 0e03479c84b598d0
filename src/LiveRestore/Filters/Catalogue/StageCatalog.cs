using LiveRestore.Filters.Denoising;

namespace LiveRestore.Filters;

/// <summary>The stages that can be named in text.</summary>
public sealed class StageCatalog
{
    private StageCatalog(IEnumerable<StageDefinition> stages) => Stages = [.. stages];

    /// <summary>Every stage that LiveRestore comes with.</summary>
    public static StageCatalog BuiltIn { get; } = new(BuiltInTypes().Select(StageDefinition.Of));

    /// <summary>The stages, in the order in which help lists them.</summary>
    public IReadOnlyList<StageDefinition> Stages { get; }

    /// <summary>This catalogue and one more stage, which replaces any of the same name.</summary>
    public StageCatalog With<TStage>() where TStage : Stage, new()
    {
        StageDefinition added = StageDefinition.Of(typeof(TStage));
        return new StageCatalog(Stages.Where(stage => stage.Name != added.Name).Append(added));
    }

    /// <summary>Reads a stage as the command line spells it: <c>NAME[:KEY=VALUE,...]</c>.</summary>
    /// <exception cref="InvalidStageException">A name is unknown or a value out of range.</exception>
    public Stage Parse(string text)
    {
        (string name, var values) = StageSyntax.Split(text);
        return Find(name).Create(values);
    }

    /// <summary>The stages under their headings, in the order in which a chain uses them; those that mend nothing come last.</summary>
    public IEnumerable<IGrouping<string, StageDefinition>> ByPurpose() => Stages
        .OrderBy(stage => stage.Purpose is StagePurpose.Other or StagePurpose.Degrade)
        .ThenBy(stage => stage.Purpose.Rank())
        .GroupBy(stage => stage.Purpose.Heading());

    /// <summary>
    /// The stages for what a user typed, best first: the remedies for a damage in everyday words ("grainy", "too dark"), then those
    /// whose name or description has the words. A stage that causes the damage comes after those that mend it.
    /// </summary>
    public IReadOnlyList<StageDefinition> Search(string words) => StageSearch.Matches([.. ByPurpose().SelectMany(group => group)], words);

    /// <summary>The stage of that name, in any case.</summary>
    /// <exception cref="InvalidStageException">There is none.</exception>
    public StageDefinition Find(string name) =>
        Stages.FirstOrDefault(stage => stage.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidStageException($"There is no stage '{name}'. {Spelling.Suggest(name, Stages.Select(stage => stage.Name))}");

    private static Type[] BuiltInTypes() =>
    [
        typeof(DenoiseStage),
        typeof(DespeckleStage),
        typeof(DeflickerStage),
        typeof(RelightStage),
        typeof(DeinterlaceStage),
        typeof(DetelecineStage),
        typeof(MarkFieldsStage),
        typeof(DejitterStage),
        typeof(AlignChromaStage),
        typeof(StabilizeStage),
        typeof(CropStage),
        typeof(ScaleStage),
        typeof(UpscaleStage),

        typeof(ConvolveStage),
        typeof(MeanStage),
        typeof(GaussianStage),
        typeof(MedianStage),
        typeof(MinStage),
        typeof(MaxStage),
        typeof(MidpointStage),
        typeof(TrimmedMeanStage),
        typeof(AdaptiveMedianStage),
        typeof(MinVarianceStage),
        typeof(BilateralStage),
        typeof(GuidedStage),
        typeof(NlmStage),
        typeof(DiffusionStage),
        typeof(TikhonovStage),
        typeof(TvStage),
        typeof(SideWindowStage),
        typeof(EdgeRestoreStage),
        typeof(LaplacianStage),
        typeof(UnsharpStage),
        typeof(EnhanceStage),

        typeof(NotchStage),
        typeof(BandStage),
        typeof(BlindDeblurStage),
        typeof(WienerStage),
        typeof(LeastSquaresStage),
        typeof(TvDeblurStage),
        typeof(RichardsonLucyStage),
        typeof(GeometricStage),
        typeof(InverseStage),
        typeof(BlurStage),
        typeof(NoiseStage),
    ];
}
