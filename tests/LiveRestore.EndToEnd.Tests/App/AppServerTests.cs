using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Page;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.App;

/// <summary>Who may reach the app, what it stores, and its queue.</summary>
public sealed class AppServerTests : IDisposable
{
    private const string Routes =
        "/ /view /stream.mjpg /assets/page.js /api/state /api/folder /api/preview /api/thumbnail /api/list /api/sound /api/original";

    private readonly Workspace _home = new();

    private string Data => AppClient.DataOf(_home);

    public void Dispose() => _home.Dispose();

    [Fact]
    public async Task NothingIsServedWithoutTheSecretOfThisRun()
    {
        using AppClient app = AppClient.InProcess(_home), other = AppClient.InProcess(_home);
        string own = new Uri(app.Address).AbsolutePath.TrimEnd('/');
        foreach (string root in (string[])["", new Uri(other.Address).AbsolutePath.TrimEnd('/'), own[..^1], own + "0", "/api" + own])
        {
            foreach (string route in Routes.Split(' '))
                Assert.Equal(HttpStatusCode.Forbidden, (await app.Http.GetAsync(root + route)).StatusCode);
            Assert.Equal(HttpStatusCode.Forbidden, (await app.Http.PostAsJsonAsync($"{root}/api/quit", new { })).StatusCode);
            Assert.Equal(HttpStatusCode.Forbidden, (await app.Http.PutAsJsonAsync($"{root}/api/drop?name=a.mp4", "a")).StatusCode);
        }

        foreach ((string name, string value) in (IEnumerable<(string, string)>)[("Host", "other.test"), ("Origin", "http://other.test")])
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, "api/state") { Headers = { { name, value } } };
            Assert.Equal(HttpStatusCode.Forbidden, (await app.Http.SendAsync(request)).StatusCode);
        }

        Assert.False(app.Server.Quit.IsCompleted);
        foreach (string entrance in (string[])[app.Server.OneTimeAddress, own])
            Assert.Equal(app.Address, (await app.Http.GetAsync(entrance)).EnsureSuccessStatusCode().RequestMessage.RequestUri.ToString());
        Assert.Equal(HttpStatusCode.Forbidden, (await app.Http.GetAsync(app.Server.OneTimeAddress)).StatusCode);
    }

    [Fact]
    public async Task ADroppedFileStaysInItsFolderAndOneTooLargeIsRefusedBeforeItsFirstByte()
    {
        byte[] clip = await File.ReadAllBytesAsync(_home[_home.Clip("in.y4m")]);
        using (var app = AppClient.InProcess(_home))
        {
            using var client = new TcpClient("127.0.0.1", app.Http.BaseAddress.Port);
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
                $"PUT {app.Http.BaseAddress.AbsolutePath}api/drop?name=a.mp4 HTTP/1.1\r\n"
                + $"Host: localhost\r\nContent-Length: {1L << 55}\r\n\r\n"));
            using var answer = new StreamReader(client.GetStream());
            Assert.StartsWith("HTTP/1.1 413", await answer.ReadLineAsync());

            using var content = new ByteArrayContent(clip);
            (await app.Http.PutAsync($"api/drop?name={Uri.EscapeDataString("../../up.y4m")}", content)).EnsureSuccessStatusCode();
            string copy = Assert.Single(_home.Files, name => name.EndsWith("up.y4m", StringComparison.Ordinal));
            Assert.Matches(@"^\.data/liverestore/copies/\w+/_\.\._up\.y4m$", copy);
            Assert.Equal(clip, await File.ReadAllBytesAsync(_home[copy]));
        }

        Assert.Equal(["in.y4m"], _home.Files);
    }

    [LinuxFact("named pipes")]
    public async Task NothingIsReplacedUnaskedAndACancelledExportLeavesNothing()
    {
        using var app = AppClient.InProcess(_home);
        app.Server.Open(_home[_home.Ffmpeg(AppClient.NoisyClip, "in.mp4")]);
        await File.WriteAllTextAsync(_home["in-restored.mp4"], "mine");
        Assert.Equal("in-restored-2", (await app.GetAsync("export-options")).GetProperty("name").GetString());
        Assert.Matches("^409 .*already", await RefusalAsync("in-restored", replace: false));
        Assert.Matches("^400 .*is the input", await RefusalAsync("in", replace: true));
        Assert.Matches("^400 Give a name", await RefusalAsync("../out", replace: false));
        Assert.Matches("^400 .*too long", await RefusalAsync(new string('é', 200), replace: false));

        _home.RunOther("mkfifo", ".data/pipe.mp4").Succeeds();
        Assert.Matches("^400 .*a pipe", await app.RefusalAsync("open", new { path = _home[".data/pipe.mp4"] }));

        string first = await app.ExportAndPauseAsync(_home.Root, "first");
        Assert.Matches("^400 Another export", await RefusalAsync("first", replace: true));
        string second = await app.ExportAndPauseAsync(_home.Root, "second");
        await app.CommandAsync("export-cancel", new { id = first });

        // This file appears while the export waits, so it is not the export's to replace.
        await File.WriteAllTextAsync(_home["second.mp4"], "mine");
        await app.CommandAsync("export-resume", new { id = second });
        await app.AwaitStatesAsync("cancelled failed");
        Assert.DoesNotContain("--", (await app.ExportsAsync())[1].GetProperty("message").GetString());
        await app.CommandAsync("export-remove", new { id = second });
        await AppClient.AwaitFilesAsync(_home, "in-restored.mp4 in.mp4 second.mp4");
        Assert.All(["in-restored.mp4", "second.mp4"], name => Assert.Equal("mine", File.ReadAllText(_home[name])));

        async Task<string> RefusalAsync(string name, bool replace) =>
            await app.RefusalAsync("export", await app.OrderAsync(_home.Root, name, replace: replace));
    }

    [LinuxFact("bash")]
    public async Task TheQueueOutlastsAKillAndBelongsToOneAppAtATime()
    {
        _home.Ffmpeg(AppClient.NoisyClip, "in.mp4");
        using (var killed = AppClient.AsProgram(_home, "in.mp4"))
        {
            await killed.ExportAndPauseAsync(_home.Root, "paused");
            string id = await killed.ExportAndPauseAsync(_home.Root, "running");
            using (var beside = AppClient.InProcess(_home))
                Assert.Empty(await beside.ExportsAsync());

            // A paused export has let go of its processes.
            await Eventually.HoldsAsync(() => Task.FromResult(killed.Program.Children().Length), count => count == 0, "FFmpeg has ended");
            await killed.CommandAsync("export-resume", new { id });
            killed.Program.Signal("KILL");
        }

        Assert.False(File.Exists(_home["running.mp4"]));
        using var again = AppClient.InProcess(_home);
        await again.AwaitStatesAsync("paused done");
        Assert.Equal("30", _home.Probe("running.mp4").GetProperty("streams")[0].GetProperty("nb_read_frames").GetString());
        Assert.Equal(_home["in.mp4"], (await again.GetAsync("home")).GetProperty("recent")[0].GetProperty("path").GetString());
    }

    [Fact]
    public async Task VersionOneIsReadAndALaterOrDamagedFileIsLeftAlone()
    {
        const string Later = """{"version": 2, "files": {}}""";
        _home.Clip("in.y4m");
        Directory.CreateDirectory($"{Data}/queue");
        await File.WriteAllTextAsync($"{Data}/queue/first.json", $$"""
            {
              "version": 1, "input": "{{_home["in.y4m"]}}", "output": "{{_home["out.mkv"]}}", "stages": ["median:radius=2"],
              "queued": "2026-01-02T03:04:05+00:00", "startSeconds": 0.078, "durationSeconds": 0.16, "deinterlace": false, "codec": "ffv1",
              "crf": null, "lossless": true, "overwrite": false, "state": "running", "fraction": 0.5, "message": null, "warnings": []
            }
            """);
        await File.WriteAllTextAsync($"{Data}/queue/later.json", Later);
        await File.WriteAllTextAsync($"{Data}/queue/torn.json", """{"version": 1, "inp""");
        await File.WriteAllTextAsync($"{Data}/queue/wild.json", $$"""
            {"version": 1, "input": "{{_home["in.y4m"]}}", "output": "{{_home["wild.y4m"]}}", "stages": [], "durationSeconds": -1e308}
            """);
        await File.WriteAllTextAsync($"{Data}/recent.json", $$"""{"version": 1, "files": ["/gone.mp4", "{{_home["in.y4m"]}}"]}""");

        using var app = AppClient.InProcess(_home);
        await app.AwaitStatesAsync("done");
        JsonElement stream = _home.Probe("out.mkv").GetProperty("streams")[0];
        Assert.Equal("ffv1 4", $"{stream.GetProperty("codec_name")} {stream.GetProperty("nb_read_frames")}");
        JsonElement recent = Assert.Single((await app.GetAsync("home")).GetProperty("recent").EnumerateArray());
        Assert.Equal("in.y4m", recent.GetProperty("name").GetString());
        string problem = (await app.GetAsync("state")).GetProperty("app").GetProperty("problem").GetString();
        Assert.Matches(@"later\.json' and '.*torn\.json' and '.*wild\.json'", problem);

        await File.WriteAllTextAsync($"{Data}/recent.json", Later);
        app.Server.Open(_home["in.y4m"]);
        Assert.All(["recent.json", "queue/later.json"], name => Assert.Equal(Later, File.ReadAllText($"{Data}/{name}")));
    }
}
