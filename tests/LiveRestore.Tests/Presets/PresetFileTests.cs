using System.Text;
using LiveRestore.Filters;
using LiveRestore.Presets;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Presets;

public sealed class PresetFileTests : IDisposable
{
    private const string Saved = """
        {
          "version": 1,
          "stages": [
            {
              "stage": "every-kind",
              "radius": 3,
              "exact": true,
              "flavor": "salt-pepper",
              "label": "café"
            }
          ]
        }

        """;

    private static readonly Stage[] Chain = [new EveryKindStage { Radius = 3, Exact = true, Flavor = Flavor.SaltPepper, Label = "café" }];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    private string PresetPath => Path.Join(_folder.FullName, "preset.json");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void TheSavedFormIsStable() => Assert.Equal(Saved, PresetFile.Format(Chain, PresetPath));

    [Fact]
    public void WhatCouldNotBeLoadedIsNotSaved()
    {
        File.WriteAllText(PresetPath, PresetFile.Format(Enumerable.Repeat(Chain[0], 100), PresetPath));
        Assert.Equal(100, PresetFile.Load(PresetPath, EveryKindStage.Catalog).Count);
        Assert.Contains("at most 100 stages", Refusal([.. Enumerable.Repeat(Chain[0], 101)]));
        Assert.Contains("at most 1024 KB", Refusal(new EveryKindStage { Label = new string('x', 1 << 20) }));
        Assert.Contains("radius must be", Refusal(new EveryKindStage { Radius = -6 }));

        string Refusal(params Stage[] chain) => Assert.Throws<InvalidStageException>(() => PresetFile.Format(chain, PresetPath)).Message;
    }

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void EveryUnicodeEncodingLoads(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal(Chain, Load([.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Saved.ReplaceLineEndings("\r\n"))]));
    }

    [Theory]
    [InlineData("""
        {"Version": 1, /* mine */ "STAGES": [{"Stage": "Every-Kind", "Radius": "3", "exact": "Yes",
        "flavor": "SALT-PEPPER", "label": "café",},],} // end
        """)]
    [InlineData("""{"description": "by hand", "stages": ["every-kind:radius=3,exact=true,flavor=salt-pepper,label=café"]}""")]
    [InlineData("""
        {"version": 1.0, "stages": [{"radius": 3.0, "exact": true,
        "flavor": "salt-pepper", "label": "café", "guide": null, "stage": "every-kind"}]}
        """)]
    public void APresetLoadsAsPeopleTypeIt(string text) => Assert.Equal(Chain, Load(Encoding.UTF8.GetBytes(text)));

    [Fact]
    public void FilesAreKeptRelativeToThePreset()
    {
        Stage[] chain = [new EveryKindStage { Guide = Path.Join(_folder.FullName, "guides", "a.png") }];
        string text = PresetFile.Format(chain, PresetPath);

        Assert.Contains("\"guides/a.png\"", text);
        Assert.Equal(chain, Load(Encoding.UTF8.GetBytes(text)));
    }

    [Theory]
    [InlineData("", "It is empty")]
    [InlineData("[]", "must be a JSON object")]
    [InlineData("{\n\"stages\": [}", "not valid JSON at line 2, column 12")]
    [InlineData("""{"version": 1}""", "needs a list of \"stages\"")]
    [InlineData("""{"version": 2, "steps": []}""", "has version 2")]
    [InlineData("""{"stagse": []}""", "no key 'stagse'. Did you mean 'stages'?")]
    [InlineData("""{"stages": [], "Stages": []}""", "'Stages' is given twice")]
    [InlineData("""{"stages": [7]}""", "Each stage must be an object")]
    [InlineData("""{"stages": [{"stge": "every-kind"}]}""", "Did you mean 'stage' for 'stge'?")]
    [InlineData("""{"stages": [{"stage": "every-kind", "radios": 1}]}""", "no parameter 'radios'. Did you mean 'radius'?")]
    [InlineData("""{"stages": [{"stage": "every-kind", "radius": [1]}]}""", "'radius' must be one value")]
    [InlineData("""{"stages": [{"stage": "every-kind", "radius": 99}]}""", "from -5 to 50, not '99'")]
    [InlineData("""{"stages": [{"stage": "every-kind", "label": "\ud800"}]}""", "half a character")]
    public void AFaultIsNamedWithTheFile(string text, string expected)
    {
        string message = Assert.Throws<InvalidStageException>(() => Load(Encoding.UTF8.GetBytes(text))).Message;

        Assert.Contains(PresetPath, message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void ALegacyCodePageIsRefusedRatherThanGuessed() =>
        Assert.Contains("Save it again as UTF-8", Assert.Throws<LiveRestoreException>(() => Load(Encoding.Latin1.GetBytes(Saved))).Message);

    [Fact]
    public void AHugeFileIsRefused() =>
        Assert.Contains("past the limit", Assert.Throws<LiveRestoreException>(() => Load(new byte[2 << 20])).Message);

    private IReadOnlyList<Stage> Load(byte[] bytes)
    {
        File.WriteAllBytes(PresetPath, bytes);
        return PresetFile.Load(PresetPath, EveryKindStage.Catalog);
    }
}
