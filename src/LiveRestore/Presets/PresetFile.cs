using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using LiveRestore.Filters;

namespace LiveRestore.Presets;

/// <summary>
/// A chain as JSON: <c>{"version": 1, "stages": [{"stage": "denoise", "strength": 1.5}]}</c>. Files that stages name are
/// relative to the preset's folder, so that the two can be moved together.
/// </summary>
public static class PresetFile
{
    private const int Version = 1;
    private const int MostBytes = 1 << 20, MostStages = 100;
    private const string VersionKey = "version", DescriptionKey = "description", StagesKey = "stages", StageKey = "stage";
    private const string Example = """{"version": 1, "stages": [{"stage": "denoise"}]}""";

    private static readonly string[] Keys = [VersionKey, DescriptionKey, StagesKey];
    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <summary>Reads a preset, however an editor saved it.</summary>
    /// <exception cref="LiveRestoreException">The file cannot be read, or is no preset.</exception>
    public static IReadOnlyList<Stage> Load(string path, StageCatalog catalog)
    {
        string text = TextFile.Read(path, MostBytes);
        try
        {
            return Parse(text, FolderOf(path), catalog);
        }
        catch (InvalidStageException fault)
        {
            throw new InvalidStageException($"Preset '{path}': {fault.Message}");
        }
    }

    /// <summary>Reads the text of a preset that was kept in <paramref name="folder"/>.</summary>
    /// <exception cref="InvalidStageException">It is no preset.</exception>
    public static IReadOnlyList<Stage> Parse(string text, string folder, StageCatalog catalog)
    {
        using JsonDocument document = ParseJson(text);
        if (document.RootElement.ValueKind != JsonValueKind.Object)
            throw new InvalidStageException($"It must be a JSON object, such as {Example}.");
        Dictionary<string, JsonElement> root = Members(document.RootElement);
        CheckVersion(root);
        if (root.Keys.FirstOrDefault(key => !Keys.Contains(key, StringComparer.OrdinalIgnoreCase)) is { } unknown)
            throw new InvalidStageException($"There is no key '{unknown}'. {Spelling.Suggest(unknown, Keys)}");
        if (!root.TryGetValue(StagesKey, out JsonElement stages) || stages.ValueKind != JsonValueKind.Array)
            throw new InvalidStageException($"It needs a list of \"{StagesKey}\", as in {Example}.");
        if (stages.GetArrayLength() > MostStages)
            throw new InvalidStageException($"It has more than {MostStages} stages. Remove some.");
        return [.. stages.EnumerateArray().Select(stage => ReadStage(stage, folder, catalog))];
    }

    /// <summary>The text of a preset that is to be kept at <paramref name="path"/>.</summary>
    /// <exception cref="InvalidStageException">The chain could not be loaded from it again.</exception>
    public static string Format(IEnumerable<Stage> stages, string path)
    {
        Stage[] chain = [.. stages];
        if (chain.Length > MostStages)
            throw new InvalidStageException($"A preset holds at most {MostStages} stages, and this chain has {chain.Length}. Remove some.");
        using var bytes = new MemoryStream();
        var style = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(bytes, style))
        {
            json.WriteStartObject();
            json.WriteNumber(VersionKey, Version);
            json.WriteStartArray(StagesKey);
            foreach (Stage stage in chain)
                WriteStage(json, stage, FolderOf(path));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return bytes.Length < MostBytes
            ? Encoding.UTF8.GetString(bytes.ToArray()) + "\n"
            : throw new InvalidStageException($"A preset holds at most {MostBytes >> 10} KB. Put large kernels into files of their own.");
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    private static JsonDocument ParseJson(string text)
    {
        try
        {
            return JsonDocument.Parse(text, Lenient);
        }
        catch (JsonException fault)
        {
            string where = $"line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}";
            throw new InvalidStageException(string.IsNullOrWhiteSpace(text)
                ? $"It is empty. A preset looks like {Example}."
                : $"It is not valid JSON at {where}. Check the commas, brackets and straight quotes there, and double any backslash.");
        }
    }

    private static Dictionary<string, JsonElement> Members(JsonElement element)
    {
        var members = new Dictionary<string, JsonElement>(StringComparer.OrdinalIgnoreCase);
        foreach (JsonProperty member in element.EnumerateObject())
        {
            string key = Unescaped(() => member.Name).Trim();
            if (!members.TryAdd(key, member.Value))
                throw new InvalidStageException($"The key '{key}' is given twice. Keep one.");
        }

        return members;
    }

    // A file written by hand may leave the version out; it then means the first.
    private static void CheckVersion(Dictionary<string, JsonElement> root)
    {
        if (root.TryGetValue(VersionKey, out JsonElement version) && Text(VersionKey, version).Trim() is not ("1" or "1.0"))
            throw new InvalidStageException(
                $"It has version {Text(VersionKey, version)}, and this LiveRestore reads version {Version}. Update LiveRestore.");
    }

    private static Stage ReadStage(JsonElement element, string folder, StageCatalog catalog)
    {
        (string name, List<KeyValuePair<string, string>> values) = element.ValueKind switch
        {
            JsonValueKind.String => StageSyntax.Split(Text(StageKey, element)),
            JsonValueKind.Object => Split(Members(element)),
            _ => throw new InvalidStageException($"Each stage must be an object, as in {Example}."),
        };
        StageDefinition definition = catalog.Find(name.Trim());
        return definition.Create(values.Select(value =>
            definition.Parameter(value.Key).Kind == ParameterKind.File && value.Value.Length > 0
                ? new(value.Key, Locate(value.Value, folder))
                : value));
    }

    private static string Locate(string file, string folder) => file.Contains('\0')
        ? throw new InvalidStageException("A file's name holds a null character. Remove it.")
        : Path.GetFullPath(file, folder);

    private static (string Name, List<KeyValuePair<string, string>> Values) Split(Dictionary<string, JsonElement> members)
    {
        if (!members.Remove(StageKey, out JsonElement name))
        {
            string found = Spelling.Nearest(StageKey, members.Keys) is { } nearest ? $" Did you mean '{StageKey}' for '{nearest}'?" : "";
            throw new InvalidStageException($"Each stage needs the key '{StageKey}', with its name.{found}");
        }

        return (Text(StageKey, name), [.. members
            .Where(member => member.Value.ValueKind != JsonValueKind.Null)
            .Select(member => KeyValuePair.Create(member.Key, Text(member.Key, member.Value)))]);
    }

    private static string Text(string key, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => Unescaped(() => value.GetString()!),
        JsonValueKind.Number when value.TryGetDouble(out double number) && double.IsFinite(number) =>
            number.ToString(CultureInfo.InvariantCulture),
        JsonValueKind.Object or JsonValueKind.Array =>
            throw new InvalidStageException($"'{key}' must be one value, as on the command line."),
        _ => value.GetRawText(),
    };

    private static string Unescaped(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw new InvalidStageException("A \\u escape stands for half a character. Write the character itself.");
        }
    }

    private static void WriteStage(Utf8JsonWriter json, Stage stage, string folder)
    {
        // A stage that was built in code may hold values that loading refuses.
        KeyValuePair<string, string>[] values = [.. stage.Definition.ChangedValues(stage)];
        _ = stage.Definition.Create(values);
        json.WriteStartObject();
        json.WriteString(StageKey, stage.Definition.Name);
        foreach ((string name, string text) in values)
        {
            json.WritePropertyName(name);
            ParameterKind kind = stage.Definition.Parameter(name).Kind;
            if (kind is ParameterKind.WholeNumber or ParameterKind.Number or ParameterKind.Switch)
                json.WriteRawValue(text);
            else if (kind == ParameterKind.File)
                json.WriteStringValue(Path.GetRelativePath(folder, text).Replace(Path.DirectorySeparatorChar, '/'));
            else
                json.WriteStringValue(text);
        }

        json.WriteEndObject();
    }
}
