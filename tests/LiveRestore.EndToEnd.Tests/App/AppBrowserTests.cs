using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using LiveRestore.EndToEnd.Tests.Live;
using LiveRestore.EndToEnd.Tests.Page;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Media;
using LiveRestore.Presets;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LiveRestore.EndToEnd.Tests.App;

/// <summary>The app as its users meet it, in a real browser.</summary>
public sealed class AppBrowserTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime, IDisposable
{
    private const string Unlabelled = """
        () => [...document.querySelectorAll('button, input, select, [role=slider], progress')]
          .filter(each => each.checkVisibility() && !(each.ariaLabel || each.labels?.length || each.innerText.trim()))
          .map(each => each.outerHTML)
        """;

    private const string GreenOf = """
        canvas => [...canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.filter((_, i) => i % 4 === 1)].join()
        """;

    private const string Drop = """
        ([name, base64]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([Uint8Array.from(atob(base64), letter => letter.charCodeAt(0))], name));
          document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        }
        """;

    private readonly Workspace _home = new();
    private readonly ConcurrentQueue<string> _faults = new();
    private AppClient _app;
    private IPage _page;

    private ILocator Label => _page.Locator("#after-label");

    private ILocator Time => _page.Locator("#time");

    private ILocator Job => _page.Locator(".job").First;

    public async Task InitializeAsync()
    {
        _page = await chromium.NewPageAsync();
        _page.PageError += (_, error) => _faults.Enqueue(error);
    }

    public async Task DisposeAsync()
    {
        await _page.CloseAsync();
        Assert.Empty(_faults);
    }

    public void Dispose()
    {
        _app?.Dispose();
        _home.Dispose();
    }

    [Fact]
    public async Task ANewcomerGetsARestoredVideoInThreeClicks()
    {
        _home.Ffmpeg(AppClient.NoisyClip, "party.mp4");
        await OpenAsync();
        await ClickAsync("party.mp4");
        await Expect(_page.GetByRole(AriaRole.Checkbox, new() { Name = "grainy" })).ToBeCheckedAsync();
        await Expect(Label).ToHaveTextAsync("Restored");
        await Expect(_page.Locator("#thumbnails img")).ToHaveCountAsync(12);
        await ClickAsync("Export");
        await ClickAsync("Start export");
        await Expect(Job).ToContainTextAsync("Done");

        JsonElement[] streams = [.. _home.Probe("party-restored.mp4").GetProperty("streams").EnumerateArray()];
        Assert.Equal(["h264", "aac"], streams.Select(stream => stream.GetProperty("codec_name").GetString()));
        Assert.Equal("30", streams[0].GetProperty("nb_read_frames").GetString());
        byte[] restored = _home.Decode("party-restored.mp4");
        Assert.True(Grain(restored) < Grain(_home.Decode("party.mp4")) / 3);
        new FileJob(_home["party.mp4"], _home["job.mp4"]).Run();
        Assert.Equal(_home.Decode("job.mp4"), restored);
        string[] fetched = await _page.EvaluateAsync<string[]>("performance.getEntriesByType('resource').map(entry => entry.name)");
        Assert.Equal([_app.Address], fetched.Select(url => url[.._app.Address.Length]).Distinct());

        // Before each click, all that shows has a label, and no stage is named.
        async Task ClickAsync(string name)
        {
            await Button(name).First.WaitForAsync();
            Assert.Empty(await _page.EvaluateAsync<string[]>(Unlabelled));
            Assert.DoesNotContain("denoise", await _page.Locator("body").InnerTextAsync());
            await Button(name).First.ClickAsync();
        }

        static double Grain(byte[] samples) => samples.Average(sample => Math.Abs(sample - 127));
    }

    [Fact]
    public async Task APartIsJudgedMarkedAndExportedByKeyboard()
    {
        _home.Ffmpeg("-f lavfi -i color=gray:s=320x240:r=10,noise=c0s=30:c0f=t,format=gray -t 2 -c:v ffv1 -color_range pc", "grey.mkv");
        await OpenAsync("grey.mkv");
        await Expect(Time).ToHaveTextAsync("0:00.50");
        await PressAsync("ArrowLeft", "ArrowLeft");
        await Expect(Time).ToHaveTextAsync("0:00.30");
        await PressAsync("i", "Space");
        await Expect(Time).ToHaveTextAsync("0:01.90");
        await Expect(Button("Play")).ToBeVisibleAsync();
        await _page.Locator("#timeline").PressAsync("ArrowDown");
        await Expect(Time).ToHaveTextAsync("0:00.90");
        await PressAsync("o");
        await Expect(_page.Locator("#command")).ToHaveTextAsync(new Regex(@" --start 0\.298 --duration 0\.7 -s denoise$"));

        await PressAsync("e");
        await _page.GetByRole(AriaRole.Radio, new() { Name = "Lossless" }).PressAsync("Space");
        await Button("Start export").PressAsync("Enter");
        await Expect(Job).ToContainTextAsync("Done");
        byte[][] exported = [.. _home.Decode("grey-restored.mkv").Chunk(320 * 240)];
        Assert.Equal(7, exported.Length);
        await Expect(Label).ToHaveTextAsync("Restored");
        Assert.Equal(string.Join(',', exported[^1]), await _page.Locator("#after").EvaluateAsync<string>(GreenOf));

        await PressAsync("2", "+", "+");
        await Expect(_page.GetByRole(AriaRole.Radio, new() { Name = "400%" })).ToBeCheckedAsync();
        (float X, float Width)[] centred = await SidesAsync();
        await PressAsync("Shift+ArrowRight");
        Assert.Equal(centred.Select(side => (side.X - 80, 1280f)), await SidesAsync());

        await PressAsync("4");
        int[] before = await SamplesAsync("before"), removed = await SamplesAsync("removed");
        Assert.Equal(before.Zip(exported[^1], (from, to) => Math.Clamp(128 + (4 * (from - to)), 0, 255)), removed);

        async Task<(float X, float Width)[]> SidesAsync() =>
            [.. (await Task.WhenAll(BoxAsync("#before"), BoxAsync("#after"))).Select(box => (box.X, box.Width))];

        Task<LocatorBoundingBoxResult> BoxAsync(string part) => _page.Locator(part).BoundingBoxAsync();

        async Task<int[]> SamplesAsync(string id) =>
            [.. (await _page.Locator($"#{id}").EvaluateAsync<string>(GreenOf)).Split(',').Select(int.Parse)];
    }

    [Fact]
    public async Task TwoTabsShareTheEditsButNotThePlayheadAndAReloadKeepsTheExport()
    {
        await OpenAsync(_home.Ffmpeg(AppClient.NoisyClip, "in.mp4"));
        IPage other = await chromium.NewPageAsync();
        await other.GotoAsync(_app.Address);
        await _page.Locator("#timeline").PressAsync("End");
        await _page.GetByRole(AriaRole.Slider, new() { Name = "Strength" }).FillAsync("150");
        await Expect(other.Locator("#strength-value")).ToHaveTextAsync("150%");
        await Expect(other.Locator("#time")).ToHaveTextAsync("0:00.47");

        await _page.GetByText("Fine-tune").ClickAsync();
        await Button("Save as a preset").ClickAsync();
        await _page.Keyboard.TypeAsync("Strong\n");
        await Expect(Button("Strong")).ToBeVisibleAsync();
        Stage saved = Assert.Single(PresetFile.Load($"{AppClient.DataOf(_home)}/presets/Strong.json", StageCatalog.BuiltIn));
        Assert.Equal("denoise:strength=1.5", saved.ToString());
        await other.Keyboard.PressAsync("Control+z");
        await Expect(_page.Locator("#strength-value")).ToHaveTextAsync("100%");
        await Button("Strong").ClickAsync();
        await Expect(other.Locator("#strength-value")).ToHaveTextAsync("150%");
        await other.CloseAsync();

        await _app.ExportAndPauseAsync(_home.Root, "out");
        await _page.ReloadAsync();
        await Expect(Job).ToContainTextAsync("Paused");
        await Expect(Label).ToHaveTextAsync("Restored");
        await Expect(Time).ToHaveTextAsync("0:01.93");
        await Button("Resume out.mp4").ClickAsync();
        await _page.ReloadAsync();
        await Expect(Job).ToContainTextAsync("Done");
        Assert.Equal("30", _home.Probe("out.mp4").GetProperty("streams")[0].GetProperty("nb_read_frames").GetString());
    }

    [Fact]
    public async Task DamagedFilesAreExplainedAndTheirNamesStayText()
    {
        const string Junk = "<img src=x onerror=alert(1)>.mp4";
        await File.WriteAllTextAsync(_home[Junk], "no video");
        byte[] whole = await File.ReadAllBytesAsync(_home[_home.Clip("<b>cut.y4m", frames: 20)]);
        await File.WriteAllBytesAsync(_home["<b>cut.y4m"], whole[..((whole.Length / 2) + 1000)]);
        await OpenAsync();
        await Button(Junk).ClickAsync();
        await Expect(_page.Locator("#start-problem")).ToContainTextAsync(Junk);

        await Button("<b>cut.y4m").ClickAsync();
        await Expect(_page.Locator("#source")).ToHaveTextAsync("<b>cut.y4m");
        await Expect(_page.Locator("#findings")).ToContainTextAsync("cut short or partly unreadable");
        await PressAsync("e");
        await Button("Start export").ClickAsync();
        await Expect(Job).ToContainTextAsync("<b>cut.y4m' is truncated or damaged");
        await Expect(_page.Locator("img[src=x], b b")).ToHaveCountAsync(0);
        Assert.Equal("10", _home.Probe("<b>cut-restored.mp4").GetProperty("streams")[0].GetProperty("nb_read_frames").GetString());
    }

    [Fact]
    public async Task ADroppedStillIsMendedAndReplacesAFileOnlyWhenTheUserAgrees()
    {
        _home.Ffmpeg("-f lavfi -i color=gray:size=160x120,noise=alls=30 -frames:v 1", "scan.png");
        await File.WriteAllTextAsync(_home["mine.png"], "mine");
        await OpenAsync();
        await _page.EvaluateAsync(Drop, new[] { "scan.png", Convert.ToBase64String(await File.ReadAllBytesAsync(_home["scan.png"])) });
        await Expect(Label).ToHaveTextAsync("Restored");
        await Expect(_page.Locator("#timeline")).ToBeHiddenAsync();

        await PressAsync("e");
        await _page.Locator("#export-name").FillAsync("mine");
        await PressAsync("Enter");
        await Button("Go back").ClickAsync();
        await Expect(Button("Start export")).Not.ToHaveAttributeAsync("aria-busy", "true");
        Assert.Empty(await _app.ExportsAsync());
        await Button("Start export").ClickAsync();
        await Button("Replace").ClickAsync();
        await Expect(Job).ToContainTextAsync("Done");
        Assert.Equal(160, _home.Probe("mine.png").GetProperty("streams")[0].GetProperty("width").GetInt32());
    }

    [LinuxFact("bash")]
    public async Task AFullDiskFailsTheExportWithItsCauseAndQuitEndsTheProgram()
    {
        // A limit on the size of files refuses a write as a full disk does, and needs no right to mount one.
        _home.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        _app = AppClient.AsProgram(_home, _home.Ffmpeg(AppClient.NoisyClip, "in.mp4"), "trap '' XFSZ; ulimit -f 16");
        await _page.GotoAsync(_app.Address);
        await Button("Export").ClickAsync();
        await _page.GetByRole(AriaRole.Radio, new() { Name = "Lossless" }).CheckAsync();
        await Button("Start export").ClickAsync();
        await Expect(Job).ToContainTextAsync("Failed");
        await Expect(Job).ToContainTextAsync("File too large");
        await Expect(Label).ToHaveTextAsync("Restored");

        await Button("off the list").ClickAsync();
        await Button("Quit").ClickAsync();
        await _page.GetByRole(AriaRole.Alertdialog).GetByText("Quit", new() { Exact = true }).ClickAsync();
        await Expect(_page.GetByText("LiveRestore has stopped")).ToBeVisibleAsync();
        _app.Program.Wait().Succeeds();
        Assert.Equal([".data/liverestore/recent.json", "in.mp4"], _home.Files);
    }

    [LinuxFact("PulseAudio")]
    public async Task AMicrophoneIsOpenOnlyWhileRecordingAndThePageShowsIt()
    {
        using var pulse = new PulseServer(_home);
        string module = pulse.Plug("module-sine-source source_name=desk");
        _app = AppClient.AsProgram(_home, file: "");
        await _page.GotoAsync(_app.Address);
        await Button("Try it with a sample").ClickAsync();
        await Expect(_page.Locator("#picture")).ToBeVisibleAsync();
        await Expect(_page.Locator("#latency")).ToHaveTextAsync(new Regex(@"^\d"));
        Assert.Empty(await _page.EvaluateAsync<string[]>(Unlabelled));
        await _page.GetByLabel("Record with").SelectOptionAsync("desk");
        await Expect(_page.Locator("#listening")).ToBeHiddenAsync();
        Assert.Equal(0, pulse.Listeners);

        await Button("Record").ClickAsync();
        await Expect(_page.Locator("#listening")).ToContainTextAsync("Microphone on");
        await Expect(_page.Locator("#recorded")).ToHaveTextAsync(new Regex("^Stop 0:(?!00)"));

        // The loss stays on the page, and no other screen hides the recording or ends it unasked.
        pulse.Unplug(module);
        await Expect(_page.Locator("#alerts")).ToContainTextAsync("has stopped");
        await _page.ReloadAsync();
        await Expect(_page.Locator("#alerts")).ToContainTextAsync("has stopped");
        await _page.Locator("#open").ClickAsync();
        await Expect(_page.Locator("#recording-sign")).ToContainTextAsync("Recording 0:");
        await Button("Quit").ClickAsync();
        await Expect(_page.GetByRole(AriaRole.Alertdialog)).ToContainTextAsync("Stop the recording?");
        await Button("Go back").ClickAsync();
        await _page.Locator("#start-folders button.video").ClickAsync();
        await Button("Stop and open it").ClickAsync();
        await Expect(_page.Locator("#timeline")).ToBeVisibleAsync();
        await _page.Locator("#open").ClickAsync();
        await Expect(_page.Locator("#captures")).ToContainTextAsync("Saved, with a problem");
        await Button("Dismiss").ClickAsync();
        await Expect(_page.Locator("#alerts")).ToBeHiddenAsync();
        await Expect(_page.Locator("#listening")).ToBeHiddenAsync();
        JsonElement probed = _home.Probe(Assert.Single(_home.Files, name => Path.GetExtension(name) == ".mp4"));
        JsonElement streams = probed.GetProperty("streams");
        Assert.Equal(
            double.Parse(streams[0].GetProperty("duration").GetString(), CultureInfo.InvariantCulture),
            (await _app.FootageAsync()).GetProperty("source").GetProperty("length").GetDouble(),
            tolerance: 0.01);
        Assert.Equal(["video", "audio"], streams.EnumerateArray().Select(stream => stream.GetProperty("codec_type").GetString()));
        Assert.Equal(0, pulse.Listeners);

        // The camera has kept its microphone.
        pulse.Plug("module-sine-source source_name=desk");
        await Button("Try it with a sample").ClickAsync();
        await Expect(_page.GetByLabel("Record with")).ToHaveValueAsync("desk");
        pulse.Plug("module-sine-source source_name=headset");
        await _page.GetByLabel("Record with").FocusAsync();
        await Expect(_page.Locator("#microphone option[value=headset]")).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task AFolderIsListedAdjustedAndExportedIntoANewFolderOnASmallScreen()
    {
        Directory.CreateDirectory(_home["shelf"]);
        _home.Ffmpeg("-f lavfi -i color=gray:s=160x120:r=10,noise=c0s=30:c0f=t -t 1 -pix_fmt yuv420p", "shelf/noisy.y4m");
        _home.Ffmpeg("-f lavfi -i color=white:s=64x48 -frames:v 1", "shelf/clean.png");
        await OpenAsync();
        await _page.GetByLabel("Choose shelf").CheckAsync();
        await Button("Add the 1 ticked").ClickAsync();
        await Expect(_page.Locator("#listed li")).ToContainTextAsync(["No damage found", "Will be mended"]);

        await Button("noisy.y4m").First.ClickAsync();
        await Expect(Label).ToHaveTextAsync("Restored");
        await _page.Locator("#strength").FillAsync("0");
        await Expect(_page.Locator("#findings")).ToContainTextAsync("Not mended: the strength is at 0%");
        await _page.Locator("#crop").ClickAsync();
        await _page.GetByLabel("Left edge").HoverAsync();
        LocatorBoundingBoxResult picture = await _page.Locator("#crop-picture").BoundingBoxAsync();
        await _page.Mouse.DownAsync();
        await _page.Mouse.MoveAsync(picture.X + (picture.Width / 4), picture.Y + (picture.Height / 2));
        await _page.Mouse.UpAsync();
        await _page.GetByLabel("Bottom edge").PressAsync("Shift+ArrowUp");
        await Button("Done").ClickAsync();
        await Expect(_page.Locator("#result-facts")).ToContainTextAsync("120 × 100");
        await Expect(_page.Locator("#before")).ToHaveAttributeAsync("width", "120");

        await _page.SetViewportSizeAsync(390, 700);
        await Button("2 files").ClickAsync();
        await Expect(_page.Locator("#listed")).ToContainTextAsync("with your changes");
        await Button("Export all").ClickAsync();
        await _page.Locator("#all-folder").FillAsync(_home["nowhere"]);
        await Button("Start exports").ClickAsync();
        await Expect(_page.Locator("#all-problem")).ToBeInViewportAsync(new() { Ratio = 1 });
        await _page.Locator("#all-folder").FillAsync("");
        await _page.Locator("#all-browse").ClickAsync();
        await Expect(_page.Locator("#chooser [data-part=path]")).ToHaveValueAsync(_home["shelf"]);
        await _page.Locator("#chooser [data-part=path]").FillAsync(_home.Root);
        await _page.GetByLabel("New folder’s name").FillAsync("done");
        await Button("Make folder").ClickAsync();
        await Expect(_page.Locator("#chooser [data-part=path]")).ToHaveValueAsync(_home["done"]);
        await Button("Use this folder").ClickAsync();
        await Button("Start exports").ClickAsync();
        await _app.AwaitStatesAsync("done done");
        await Expect(_page.Locator("#queue")).ToBeInViewportAsync();
        Assert.Equal("done/clean-restored.png done/noisy-restored.mp4 shelf/clean.png shelf/noisy.y4m", AppClient.FilesOf(_home));
        Assert.Equal(120, _home.Probe("done/noisy-restored.mp4").GetProperty("streams")[0].GetProperty("width").GetInt32());
    }

    [Fact]
    public async Task SoundStartsWithItsFrameAlsoWhereTheChainMustRenderAhead()
    {
        // The picture turns white and a tone begins at 1.5 s. Each request for a frame is held back, as a slow chain would.
        const string Watch = """
            const send = WebSocket.prototype.send, start = AudioBufferSourceNode.prototype.start;
            WebSocket.prototype.send = function (text) { setTimeout(() => send.call(this, text), text.includes('isPlaying') ? 130 : 0); };
            AudioBufferSourceNode.prototype.start = function (when, offset) {
              const loud = this.buffer.getChannelData(0).findIndex(sample => Math.abs(sample) > 0.05);
              if (loud >= 0) window.heard ??= { context: this.context, time: when - offset + loud / 48000 };
              start.call(this, when, offset);
            };
            const draw = CanvasRenderingContext2D.prototype.drawImage;
            CanvasRenderingContext2D.prototype.drawImage = function (...all) {
              draw.apply(this, all);
              if (window.heard && this.getImageData(0, 0, 1, 1).data[0] > 200)
                window.lag ??= heard.context.currentTime - heard.context.outputLatency - heard.time;
            };
            """;
        _home.Ffmpeg(
            @"-f lavfi -i color=black:s=64x48:r=10,negate=enable=gte(t\,1.5) -f lavfi -i aevalsrc=gte(t\,1.5)*sin(4000*t)"
                + " -t 2 -c:v ffv1 -c:a flac",
            "flash.mkv");
        await _page.AddInitScriptAsync(Watch);
        _app = AppClient.InProcess(_home);
        _app.Server.Open(_home["flash.mkv"]);
        await _page.GotoAsync(_app.Address);
        await Expect(Time).ToHaveTextAsync("0:00.50");
        await Button("Mute").ClickAsync();
        await Expect(Button("Mute")).ToHaveAttributeAsync("aria-pressed", "true");
        await Button("Play").ClickAsync();
        await Expect(_page.Locator("#pace")).ToContainTextAsync("Rendering ahead");
        await _page.WaitForFunctionAsync("() => window.lag !== undefined");

        // It is never early. A busy machine may draw it late, but a sound that began at another place would be off by half a second.
        Assert.InRange(await _page.EvaluateAsync<double>("window.lag"), -0.02, 0.3);
    }

    [Fact]
    public async Task APhotosProfileIsHonoured()
    {
        await File.WriteAllBytesAsync(_home["red.png"], DisplayP3.Png(_home, "0xD42C1F"));
        _app = AppClient.InProcess(_home);
        _app.Server.Open(_home["red.png"]);
        await _page.GotoAsync(_app.Address);
        await Expect(Label).ToHaveTextAsync("Unchanged");
        int[] shown = await _page.EvaluateAsync<int[]>(
            "[...document.getElementById('after').getContext('2d').getImageData(9, 9, 1, 1).data]");
        Assert.All(shown.Zip([231, 0, 0]), channel => Assert.InRange(channel.First - channel.Second, -4, 4));
    }

    [Fact]
    public async Task CancellingTheDialogDuringTheExaminationExportsNothing()
    {
        await OpenAsync(_home.Ffmpeg(AppClient.NoisyClip, "in.mp4"));
        await _page.RouteAsync("**/api/state*", async route =>
        {
            string state = await (await route.FetchAsync()).TextAsync();
            await route.FulfillAsync(new() { Body = state.Replace("Pending\": false", "Pending\": true", StringComparison.Ordinal) });
        });
        await Expect(_page.Locator("#verdict")).ToContainTextAsync("Looking for damage");
        await Button("Export").ClickAsync();
        await Button("Start export").ClickAsync();
        await Expect(_page.Locator("#export-part")).ToContainTextAsync("when the examination has ended");
        await Button("Cancel").ClickAsync();
        await _page.UnrouteAllAsync(new() { Behavior = UnrouteBehavior.Wait });
        await Expect(_page.Locator("#verdict")).ToContainTextAsync("wrong");
        await _page.WaitForTimeoutAsync(300);
        Assert.Empty(await _app.ExportsAsync());
    }

    private async Task OpenAsync(string? file = null)
    {
        _app = AppClient.InProcess(_home);
        if (file is not null)
            _app.Server.Open(_home[file]);
        await _page.GotoAsync(_app.Address);
        await (file is null ? Expect(_page.Locator("#start")).ToBeVisibleAsync() : Expect(Label).ToHaveTextAsync("Restored"));
    }

    private ILocator Button(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name });

    private async Task PressAsync(params string[] keys)
    {
        foreach (string key in keys)
            await _page.Keyboard.PressAsync(key);
    }
}
