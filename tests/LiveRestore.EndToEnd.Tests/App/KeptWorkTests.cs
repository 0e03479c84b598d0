using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Page;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;

namespace LiveRestore.EndToEnd.Tests.App;

/// <summary>Edits, recordings, the list and half-done exports outlast whatever the user does next.</summary>
public sealed class KeptWorkTests : IDisposable
{
    private const string Noisy = "-f lavfi -i color=gray:s=96x64:r=25,noise=c0s=30:c0f=t -t 0.6 -pix_fmt yuv420p";

    private readonly Workspace _home = new();

    private string Data => AppClient.DataOf(_home);

    public void Dispose() => _home.Dispose();

    [Fact]
    public async Task EditsFollowAFileThroughARestartAndADrop()
    {
        const string Edited = "--start 0.198 -s denoise:strength=0.5";
        (string first, string other) = (_home[_home.Ffmpeg(Noisy, "first.y4m")], _home[_home.Ffmpeg(Noisy, "other.y4m")]);
        using (var earlier = AppClient.InProcess(_home))
        {
            earlier.Server.Open(first);
            await earlier.FootageAsync();
            await earlier.CommandAsync("strength", new { factor = 0.5 });
            await earlier.CommandAsync("mark", new { @in = 0.21 });
            earlier.Server.Open(other);
            Assert.Equal("-s denoise", await earlier.OptionsAsync());
        }

        using var app = AppClient.InProcess(_home);
        app.Server.Open(first);
        Assert.Equal(Edited, await app.OptionsAsync());
        await app.CommandAsync("mend", new { kind = "Noise", on = false });
        Assert.EndsWith("-s none", await app.OptionsAsync());

        using var content = new ByteArrayContent(await File.ReadAllBytesAsync(first));
        (await app.Http.PutAsync("api/drop?name=first.y4m", content)).EnsureSuccessStatusCode();
        Assert.EndsWith("-s none", await app.OptionsAsync());
        await app.CommandAsync("mend", new { kind = "Noise", on = true });
        Assert.Equal(
            $"liverestore restore first.y4m -o first-restored.mp4 {Edited}", (await app.FootageAsync()).GetProperty("command").GetString());

        // A later release's edits are named, and neither used nor overwritten.
        string stored = Assert.Single(Directory.GetFiles($"{Data}/edits"));
        await File.WriteAllTextAsync(stored, """{"version": 2}""");
        app.Server.Open(first);
        Assert.Equal("-s denoise", await app.OptionsAsync());
        await app.CommandAsync("strength", new { factor = 2 });
        Assert.Equal("""{"version": 2}""", await File.ReadAllTextAsync(stored));
        Assert.Contains("later version", (await app.GetAsync("state")).GetProperty("journal").GetProperty("alerts").ToString());
    }

    [Fact]
    public async Task ACameraKeepsItsChainAndASnapshotStaysListed()
    {
        string sample = _home[_home.Ffmpeg(Noisy, "sample.y4m")];
        using (var earlier = AppClient.InProcess(_home, sample))
        {
            await earlier.CommandAsync("open-live-sample", new { });
            await earlier.FootageAsync();
            await earlier.CommandAsync("crop", new { });
            Assert.StartsWith("-s crop:left=0,", await earlier.OptionsAsync());
            await earlier.CommandAsync("crop", new { left = 16 });
            await earlier.CommandAsync("bypass", new { on = true });
            Assert.Contains("bypassed", (await earlier.FootageAsync()).GetProperty("diagnosis").ToString());
            await earlier.CommandAsync("snapshot", new { });
        }

        using var app = AppClient.InProcess(_home, sample);
        JsonElement snapshot = Assert.Single((await app.GetAsync("state")).GetProperty("journal").GetProperty("captures").EnumerateArray());
        Assert.True(File.Exists(snapshot.GetProperty("path").GetString()));
        await app.CommandAsync("open-live-sample", new { });
        Assert.Equal("-s crop:left=16 -s denoise", await app.OptionsAsync());
        Assert.Equal($"{app.Address}view", (await app.Http.GetAsync("view/")).RequestMessage.RequestUri.ToString());
    }

    [LinuxFact("bash")]
    public async Task ARecordingThatFailsUnwatchedIsReportedUntilItIsDismissed()
    {
        // A limit on the size of files refuses a write as a full disk does.
        _home.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        using (var full = AppClient.AsProgram(_home, file: "", "trap '' XFSZ; ulimit -f 16"))
        {
            await full.CommandAsync("open-live-sample", new { });
            await full.CommandAsync("record", new { on = true });
            await Eventually.HoldsAsync(
                () => File.ReadAllTextAsync($"{Data}/journal.json"),
                text => text.Contains("failed", StringComparison.Ordinal) && text.Contains("has stopped", StringComparison.Ordinal),
                "the recording has failed");
        }

        using var app = AppClient.InProcess(_home);
        JsonElement alert = (await app.GetAsync("state")).GetProperty("journal").GetProperty("alerts").EnumerateArray()
            .Single(each => each.GetProperty("text").GetString().Contains("File too large", StringComparison.Ordinal));
        await app.CommandAsync("dismiss", new { id = alert.GetProperty("id") });
        Assert.DoesNotContain("too large", (await app.GetAsync("state")).GetProperty("journal").GetProperty("alerts").ToString());
    }

    [Fact]
    public async Task AnInterlacedCaptureNeedsNothingButItsExport()
    {
        _home.Ffmpeg(
            "-f lavfi -i testsrc2=s=176x112:r=50 -vf scroll=h=0.02,pad=176:144:0:16,tinterlace=interleave_top,setfield=tff,setsar=12/11"
                + " -frames:v 20 -pix_fmt yuv420p",
            "tape.y4m");
        using var app = AppClient.InProcess(_home);
        app.Server.Open(_home["tape.y4m"]);
        await app.CommandAsync("export", await app.OrderAsync(_home.Root, "out"));
        await app.AwaitStatesAsync("done");
        JsonElement video = _home.Probe("out.mp4").GetProperty("streams")[0];
        Assert.Equal(
            "192 112 40 progressive",
            string.Join(' ', "width height nb_read_frames field_order".Split(' ').Select(video.GetProperty)));
    }

    [Fact]
    public async Task ConsentHoldsOnlyForTheFileThatWasThere()
    {
        using var app = AppClient.InProcess(_home);
        app.Server.Open(_home[_home.Ffmpeg(AppClient.NoisyClip, "in.mp4")]);
        await File.WriteAllTextAsync(_home["out.mp4"], "old");
        string id = await app.ExportAndPauseAsync(_home.Root, "out", replace: true);
        await app.CommandAsync("export-cancel", new { id });
        await File.WriteAllTextAsync(_home["out.mp4"], "newer");
        Assert.Matches("^409 .*already", await app.RefusalAsync("export-retry", new { id }));

        await app.CommandAsync("export-retry", new { id, replace = true });
        await File.WriteAllTextAsync(_home["out.mp4"], "the newest");
        await app.AwaitStatesAsync("done");
        Assert.Equal(("in.mp4 out-2.mp4 out.mp4", "the newest"), (AppClient.FilesOf(_home), await File.ReadAllTextAsync(_home["out.mp4"])));
        Assert.Contains("no longer the file", (await app.ExportsAsync())[0].GetProperty("warnings").ToString());

        // At 100% the encoder is still finishing. Whichever wins, the list and the disk must agree.
        await app.CommandAsync("export", await app.OrderAsync(_home.Root, "out", replace: true));
        JsonElement last;
        do
            last = (await app.ExportsAsync())[^1];
        while (last.GetProperty("state").GetString() == "running" && last.GetProperty("fraction").ToString() != "1");
        await app.CommandAsync("export-cancel", new { id = last.GetProperty("id") });
        string state = (await app.ExportsAsync())[^1].GetProperty("state").GetString();
        await AppClient.AwaitFilesAsync(_home, "in.mp4 out-2.mp4 out.mp4");
        Assert.Equal(state == "cancelled", await File.ReadAllTextAsync(_home["out.mp4"]) == "the newest");
    }

    [Fact]
    public async Task AFailedExportKeepsItsSegmentsAndTakesThemToAnotherFolder()
    {
        _home.Ffmpeg("-f lavfi -i testsrc2=s=64x48:r=1 -t 200 -pix_fmt yuv420p", "long.y4m");
        using var stop = new CancellationTokenSource();
        new FileJob(_home["long.y4m"], _home["out.mkv"]) { Stages = [], KeepsPartial = false }
            .Run(progress => _ = progress.Frames == 130 ? stop.CancelAsync() : null, stop.Token);
        await File.WriteAllTextAsync(_home["killed.unfinished-0a1b2c.mkv"], "left by a run that was killed");
        Directory.CreateDirectory($"{Data}/queue");
        Directory.CreateDirectory(_home["other"]);
        foreach ((string name, string state, int day) in new[] { ("out", "failed", 1), ("killed", "paused", 2) })
        {
            await File.WriteAllTextAsync($"{Data}/queue/{name}.json", $$"""
                {"version": 1, "input": "{{_home["long.y4m"]}}", "output": "{{_home[name]}}.mkv", "stages": [], "state": "{{state}}",
                 "queued": "2026-01-0{{day}}T00:00:00Z"}
                """);
        }

        using var app = AppClient.InProcess(_home);
        await app.CommandAsync("export-cancel", new { id = "killed" });
        Assert.Matches("^409 .*is finished", await app.RefusalAsync("export-remove", new { id = "out" }));
        await app.CommandAsync("export-retry", new { id = "out", folder = _home["other"] });
        Assert.Contains(_home.Files, name => name.StartsWith("other/out.unfinished.mkv.segments/", StringComparison.Ordinal));
        await app.AwaitStatesAsync("done cancelled");
        Assert.Equal("long.y4m other/out.mkv", AppClient.FilesOf(_home));
        Assert.Equal("200", _home.Probe("other/out.mkv").GetProperty("streams")[0].GetProperty("nb_read_frames").GetString());
        Assert.Empty((await app.ExportsAsync())[0].GetProperty("warnings").EnumerateArray());
    }

    [Fact]
    public async Task AtAVariableRateTheMarksExportTheirFramesAndNoOther()
    {
        _home.Clip("vfr.mp4", frames: 40, options: "-vf select=lt(n\\,20)+not(mod(n\\,2)) -fps_mode vfr -pix_fmt yuv420p");
        using var app = AppClient.InProcess(_home);
        app.Server.Open(_home["vfr.mp4"]);
        await app.CommandAsync("mark", new { @in = 8 / 25.0, @out = 15 / 25.0 });
        await app.CommandAsync("export", await app.OrderAsync(_home.Root, "early"));
        await app.CommandAsync("mark", new { @in = 23 / 25.0, @out = 30 / 25.0 });
        await app.CommandAsync("export", await app.OrderAsync(_home.Root, "late"));
        await app.AwaitStatesAsync("done done");
        Assert.Equal(["8", "5"], ((string[])["early.mp4", "late.mp4"])
            .Select(name => _home.Probe(name).GetProperty("streams")[0].GetProperty("nb_read_frames").GetString()));
    }

    [Fact]
    public async Task TheListOutlastsARestartAndExportsEachWithItsRemedyOrAllWithOneChain()
    {
        Directory.CreateDirectory(_home["tapes/inner"]);
        _home.Ffmpeg(Noisy, "tapes/a.y4m");
        _home.Ffmpeg("-f lavfi -i color=gray:s=97x65,format=yuv444p -frames:v 3", "tapes/inner/b.y4m");
        foreach (string name in (string[])["a-restored.mp4", "junk.mkv", "notes.txt"])
            await File.WriteAllTextAsync(_home[$"tapes/{name}"], "text");
        using (var earlier = AppClient.InProcess(_home))
            await earlier.CommandAsync("list-add", new { paths = (string[])[_home["tapes"], _home["tapes/a.y4m"]] });

        // Nothing has been examined yet in this run.
        using var app = AppClient.InProcess(_home);
        await app.CommandAsync("list-export", new { format = "mp4", quality = "high" });
        await app.AwaitStatesAsync("done done failed");
        JsonElement odd = _home.Probe("tapes/inner/b-restored.mp4").GetProperty("streams")[0];
        Assert.Equal("yuv420p", odd.GetProperty("pix_fmt").GetString());
        JsonElement rows = await Eventually.HoldsAsync(
            async () => (await app.GetAsync("list")).GetProperty("files"),
            all => !all[2].GetProperty("isPending").GetBoolean(),
            "all are examined");
        Assert.Equal(["a.y4m", "b.y4m", "junk.mkv"], rows.EnumerateArray().Select(row => row.GetProperty("name").GetString()));
        Assert.EndsWith("that can be read. Check that it plays.", rows[2].GetProperty("problem").GetString());

        await app.CommandAsync("list-export", new { format = "ffv1", quality = "high", like = rows[0].GetProperty("id") });
        await app.AwaitStatesAsync("done done failed done done");
        Assert.Equal(
            ["a-restored-2.mp4 denoise", "a-restored.mkv denoise", "b-restored.mkv denoise", "b-restored.mp4 ", "junk-restored.mp4 "],
            Directory.GetFiles($"{Data}/queue", "*.json").Select(file => JsonElement.Parse(File.ReadAllText(file)))
                .Select(record => $"{Path.GetFileName(record.GetProperty("output").GetString())} "
                    + string.Join(' ', record.GetProperty("stages").EnumerateArray()))
                .Order(StringComparer.Ordinal));
    }
}
