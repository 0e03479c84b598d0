using LiveRestore.Filters;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

public sealed class StageCatalogTests
{
    private const string LowerCaseWithHyphens = "^[a-z][a-z0-9]*(-[a-z0-9]+)*$";

    public static TheoryData<string> Names => [.. StageCatalog.BuiltIn.Stages.Select(stage => stage.Name)];

    [Fact]
    public void EveryStageTypeIsListedOnce() => Assert.Equal(
        typeof(Stage).Assembly.GetTypes().Where(type => Attribute.IsDefined(type, typeof(StageAttribute)))
            .Select(type => StageDefinition.Of(type).Name).Distinct().Order(),
        StageCatalog.BuiltIn.Stages.Select(stage => stage.Name).Order());

    [Theory]
    [MemberData(nameof(Names))]
    public void ADeclarationServesHelpPresetsAndTheGovernor(string name)
    {
        StageDefinition stage = StageCatalog.BuiltIn.Find(name);
        Stage defaults = stage.CreateDefault();

        Assert.Matches(LowerCaseWithHyphens, stage.Name);
        Assert.Equal(name, defaults.ToString());
        Assert.NotEmpty(defaults.Levels);
        Assert.Distinct(stage.Levels);
        Assert.All([stage.Summary, .. stage.Parameters.Select(parameter => parameter.Summary)], summary =>
            Assert.Matches(@"^\S.*[^.\s]$", summary));
        Assert.All(stage.Parameters, parameter =>
        {
            Assert.NotEqual("stage", parameter.Name);
            parameter.Validate(defaults);
        });
    }

    [Fact]
    public void AUsersStageJoinsACopyOfTheCatalogue()
    {
        Assert.Equal(new CountFrames { Step = 4, Budget = 2 }, StageCatalog.BuiltIn.With<CountFrames>().Parse("count:step=4,budget=2"));
        Assert.Throws<InvalidStageException>(() => StageCatalog.BuiltIn.Parse("count"));
    }

    [Fact]
    public void ParametersAreListedAsDeclaredWithInheritedOnesLast() => Assert.Equal(
        ["radius", "noise-sigma", "exact", "flavor", "label", "delay", "guide", "budget", "from", "to"],
            new EveryKindStage().Definition.Parameters.Select(parameter => parameter.Name));
}
