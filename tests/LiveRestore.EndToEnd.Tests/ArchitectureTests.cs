using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace LiveRestore.EndToEnd.Tests;

/// <summary>References point one way. A folder may name the types of the rows above its own, and of no other folder.</summary>
public partial class ArchitectureTests
{
    private static readonly string Source = Path.GetFullPath(Path.Join(Path.GetDirectoryName(ThisFile()), "..", "..", "src"));

    public static TheoryData<string, string> Rooms => new()
    {
        { "LiveRestore", "Simd; Frames Threading Weights; Transforms Motion Networks; Analysis; Filters; Pipeline; Presets" },
        { "LiveRestore.Media", "Platform; Video; Ffmpeg; OpenCv; Stills Y4m Cameras; Files; Live" },
    };

    [Theory]
    [MemberData(nameof(Rooms))]
    public void NoFolderRefersToOneBesideOrAboveIt(string project, string order)
    {
        Dictionary<string, int> rank = order.Split("; ").SelectMany((row, i) => row.Split(' ').Select(room => (room, i))).ToDictionary();
        string root = Path.Join(Source, project);
        var files = Directory.GetDirectories(root).Select(Path.GetFileName).Except(["bin", "obj"])
            .SelectMany(room => Directory.GetFiles(Path.Join(root, room), "*.cs", SearchOption.AllDirectories)
                .Select(path => (Room: room, Name: Path.GetFileName(path), Code: Prose().Replace(File.ReadAllText(path), " ")))).ToArray();
        var types = files.SelectMany(file => Declaration().Matches(file.Code).Select(match =>
            (file.Room, Name: match.Groups[1].Value, Namespace: Namespace().Match(file.Code).Groups[1].Value))).ToLookup(type => type.Name);

        var wrong = from file in files
                    let own = Namespace().Match(file.Code).Groups[1].Value + "."
                    from name in Word().Matches(file.Code).Select(match => match.Value).Distinct()
                    let visible = types[name].Where(type =>
                        own.StartsWith(type.Namespace + ".", StringComparison.Ordinal) || file.Code.Contains($"using {type.Namespace};"))
                            .ToArray()
                    where visible.Length > 0 && visible.All(type => type.Room != file.Room && rank[type.Room] >= rank[file.Room])
                    select $"{file.Room}/{file.Name} names {visible[0].Room}'s {name}";

        Assert.Equal(rank.Keys.Order(), files.Select(file => file.Room).Distinct().Order());
        Assert.Empty(wrong);
    }

    [Fact]
    public void OnlyTestsBenchmarksAndTheFitterSeeTheLibrariesInternals()
    {
        string[] friends = [.. Directory.GetFiles(Source, "*.csproj", SearchOption.AllDirectories)
            .SelectMany(path => Friends().Matches(File.ReadAllText(path))).SelectMany(match => match.Groups[1].Value.Split(';'))];

        Assert.NotEmpty(friends);
        Assert.All(friends, friend => Assert.Matches(@"\.Tests$|\.Benchmarks$|^liverestore-(fit|train)$", friend));
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;

    [GeneratedRegex("""//.*|(?<!\$)"(?:[^"\\\n]|\\.)*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Prose();

    [GeneratedRegex(@"^(?:public|internal) (?:\w+ )*?(?:class|struct|interface|enum|record(?! struct)) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace (.*);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"(?<![\w.])[A-Z]\w+")]
    private static partial Regex Word();

    [GeneratedRegex("InternalsVisibleTo Include=\"(.*?)\"")]
    private static partial Regex Friends();
}
