using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json.Nodes;

namespace LiveRestore.Filters;

/// <summary>What a stage type declares about itself.</summary>
public sealed class StageDefinition
{
    private static readonly ConcurrentDictionary<Type, StageDefinition> Known = new();

    private readonly Type _type;
    private readonly StageAttribute _declaration;
    private readonly Lazy<StageParameter[]> _parameters;

    private StageDefinition(Type type)
    {
        _type = type;
        _declaration = type.GetCustomAttribute<StageAttribute>() ?? new StageAttribute(Spelling.Kebab(type.Name), type.Name);
        _parameters = new(ReadParameters);
    }

    /// <summary>The stage's name on the command line.</summary>
    public string Name => _declaration.Name;

    /// <summary>What it does, in one line.</summary>
    public string Summary => _declaration.Summary;

    /// <summary>What kind of work it does.</summary>
    public StagePurpose Purpose => _declaration.Purpose;

    /// <inheritdoc cref="StageAttribute.Suits"/>
    public string? Suits => _declaration.Suits;

    /// <summary>The stage's own first, then those that it inherits.</summary>
    public IReadOnlyList<StageParameter> Parameters => _parameters.Value;

    /// <summary>The quality levels of a live run at the default settings, down to bypass unless that would move the picture.</summary>
    public IReadOnlyList<string> Levels =>
        Purpose is StagePurpose.Crop or StagePurpose.Deinterlace or StagePurpose.Stabilize or StagePurpose.Resize
            ? CreateDefault().Levels
            : [.. CreateDefault().Levels, "bypass"];

    // Any other stage that turns out to change its stream is refused a range once its input is known.
    private bool Reshapes => Purpose is StagePurpose.Crop or StagePurpose.Deinterlace or StagePurpose.Resize;

    /// <summary>The declaration as <c>liverestore stages --json</c> prints it.</summary>
    public JsonObject ToJson() => JsonOutput.From(new
    {
        Name,
        Summary,
        Purpose,
        Suits,
        Levels,
        parameters = Parameters.Select(parameter => new
        {
            parameter.Name,
            parameter.Summary,
            type = parameter.Kind == ParameterKind.WholeNumber ? "integer" : Spelling.Kebab(parameter.Kind.ToString()),
            parameter.Unit,
            parameter.Default,
            parameter.Automatic,
            parameter.Min,
            parameter.Max,
            parameter.Choices,
        }),
    });

    internal static StageDefinition Of(Type type) => Known.GetOrAdd(type, static type => new StageDefinition(type));

    /// <summary>Every parameter at its default. It is not validated: some stages need a parameter.</summary>
    internal Stage CreateDefault() => (Stage)Activator.CreateInstance(_type, nonPublic: true)!;

    /// <summary>A validated stage from parameter names and values as text.</summary>
    internal Stage Create(IEnumerable<KeyValuePair<string, string>> values)
    {
        Stage stage = CreateDefault();
        var given = new HashSet<StageParameter>();
        foreach ((string name, string text) in values)
        {
            StageParameter parameter = Parameter(name);
            if (!given.Add(parameter))
                throw new InvalidStageException($"{Name}: {parameter.Name} is given twice. Keep one.");
            parameter.Write(stage, text);
        }

        Validate(stage);
        return stage;
    }

    internal StageParameter Parameter(string name) =>
        Parameters.FirstOrDefault(parameter => parameter.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw (IsOfRange(name)
            ? TakesNoRange()
            : new InvalidStageException($"{Name} has no parameter '{name}'. {Spelling.Suggest(name, Parameters.Select(p => p.Name))}"));

    internal InvalidStageException TakesNoRange() =>
        new($"{Name} changes the size, the rate or the fields, which must hold for the whole video. Leave out from and to.");

    /// <summary>The parameters of <paramref name="stage"/> that differ from their defaults, as text.</summary>
    internal IEnumerable<KeyValuePair<string, string>> ChangedValues(Stage stage) =>
        from parameter in Parameters
        let text = parameter.Read(stage)
        where text is not null && text != parameter.Default
        select KeyValuePair.Create(parameter.Name, text);

    internal void Validate(Stage stage)
    {
        foreach (StageParameter parameter in Parameters)
            parameter.Validate(stage);
        if (Reshapes && (stage.From ?? stage.To) is not null)
            throw TakesNoRange();
        if (stage.To <= (stage.From ?? 0))
            throw new InvalidStageException($"{Name}: to must be later than {(stage.From is null ? "the start" : "from")}.");
        stage.Validate();
    }

    private static bool IsOfRange(string parameter) => parameter.Equals(nameof(Stage.From), StringComparison.OrdinalIgnoreCase)
        || parameter.Equals(nameof(Stage.To), StringComparison.OrdinalIgnoreCase);

    private StageParameter[] ReadParameters()
    {
        Stage defaults = CreateDefault();
        return [.. _type.GetProperties()
            .Where(property => Attribute.IsDefined(property, typeof(ParameterAttribute)))
            .Where(property => !(Reshapes && property.DeclaringType == typeof(Stage) && IsOfRange(property.Name)))
            .OrderByDescending(property => Depth(property.DeclaringType))
            .ThenBy(property => property.MetadataToken)
            .DistinctBy(property => property.Name)
            .Select(property => new StageParameter(Name, property, defaults))];

        static int Depth(Type? type) => type is null ? 0 : 1 + Depth(type.BaseType);
    }
}
