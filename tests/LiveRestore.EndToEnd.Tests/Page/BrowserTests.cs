using System.Collections.Concurrent;
using System.Net;
using System.Text.RegularExpressions;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Media.OpenCv;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Playwright;
using OpenCvSharp;
using static Microsoft.Playwright.Assertions;

namespace LiveRestore.EndToEnd.Tests.Page;

/// <summary>The page in a real browser. The picture is judged from screenshots, by the grain that is left in flat grey.</summary>
public sealed class BrowserTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime, IDisposable
{
    private const double Grainy = 10, Smooth = 4;

    // Against so large a budget a stage's area is a sliver, so this counts the dashes of the budget's yellow line.
    private const string CountBudgetPixels = """
        () => {
          const chart = document.getElementById('chart');
          const { data } = chart.getContext('2d').getImageData(0, 0, chart.width, chart.height);
          return data.filter((red, i) => i % 4 === 0 && red > 220 && data[i + 1] > 170 && data[i + 2] < 110).length;
        }
        """;

    private readonly Workspace _workspace = new();
    private readonly ConcurrentQueue<string> _faults = new();
    private ServedProgram _program;
    private IPage _page;

    private ILocator Command => _page.Locator("#command");

    private ILocator Label => _page.Locator("#after-label");

    private ILocator StageNames => _page.Locator(".stage h4");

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
        _program?.Dispose();
        _workspace.Dispose();
    }

    [Fact]
    public async Task MovingAControlChangesThePictureRightOfTheWipe()
    {
        await OpenAsync("-s", "gaussian:sigma=0.1");
        await SeeAsync(left: Grainy, right: Grainy);

        await Control("gaussian", "sigma").GetByRole(AriaRole.Slider).ClickAsync(new() { Position = new() { X = 200, Y = 9 } });
        await SeeAsync(left: Grainy, right: Smooth);
        string sigma = await Control("gaussian", "sigma").GetByRole(AriaRole.Textbox).InputValueAsync();
        await Expect(Command).ToHaveTextAsync(
            $"liverestore live clip.y4m --loop --no-window --budget 10000 --serve 0 -s gaussian:sigma={sigma}");

        LocatorBoundingBoxResult box = await _page.Locator("#picture").BoundingBoxAsync();
        await _page.Mouse.MoveAsync(box.X + (box.Width / 2), box.Y + (box.Height / 2));
        await _page.Mouse.DownAsync();
        await _page.Mouse.MoveAsync(box.X + (box.Width / 20), box.Y + (box.Height / 2), new() { Steps = 3 });
        await _page.Mouse.UpAsync();
        await SeeAsync(left: Smooth, right: Smooth);

        await _page.Keyboard.PressAsync("End");
        await SeeAsync(left: Grainy, right: Grainy);
        await _page.Keyboard.PressAsync("3");
        await SeeAsync(left: Smooth, right: Smooth);
        await Expect(Label).ToHaveTextAsync("Restored");
        await _page.Keyboard.PressAsync("b");
        await SeeAsync(left: Grainy, right: Grainy);
        await Expect(Label).ToHaveTextAsync("Bypassed");

        await Expect(_page.Locator("#legend li")).ToHaveTextAsync(["gaussian", "latency", "budget", "dropped"]);
        await Expect(_page.Locator("#budget")).ToHaveTextAsync("of 10000 ms");
        await Eventually.HoldsAsync(() => _page.EvaluateAsync<int>(CountBudgetPixels), count => count > 20, "the chart is drawn");
        string[] fetched = await _page.EvaluateAsync<string[]>("performance.getEntriesByType('resource').map(entry => entry.name)");
        Assert.Equal([_program.Address.Authority], fetched.Select(url => new Uri(url).Authority).Distinct());
    }

    [Fact]
    public async Task AChainIsBuiltByKeyboardAlone()
    {
        await OpenAsync("-s", "gaussian");
        await AddAsync("median");
        await Expect(StageNames).ToHaveTextAsync(["median", "gaussian"]);

        await PressAsync("Tab", "Tab", "Enter");
        await Expect(StageNames).ToHaveTextAsync(["gaussian", "median"]);
        await Expect(_page.GetByLabel("Move median later")).ToBeFocusedAsync();

        await PressAsync("Tab", "Tab", "Tab", "ArrowRight", "ArrowRight");
        await Expect(Command).ToHaveTextAsync(Ending("-s gaussian -s median:radius=3"));
        await _page.Keyboard.PressAsync("c");
        await Expect(_page.GetByRole(AriaRole.Log)).ToContainTextAsync("Copied");
        Assert.Equal(await Command.TextContentAsync(), await _page.EvaluateAsync<string>("navigator.clipboard.readText()"));

        await PressAsync("Shift+Tab", "Control+a", "9", "9", "Enter");
        await Expect(Control("median", "radius").GetByRole(AriaRole.Alert)).ToContainTextAsync("from 1 to 50, not '99'");
        await Expect(Command).ToHaveTextAsync(Ending("-s gaussian -s median:radius=3"));

        await PressAsync("Escape");
        await Expect(Control("median", "radius").GetByRole(AriaRole.Textbox)).ToHaveValueAsync("3");

        await PressAsync("Shift+Tab", "Shift+Tab", "Enter");
        await Expect(StageNames).ToHaveTextAsync(["gaussian"]);
        await Expect(_page.Locator("#add")).ToBeFocusedAsync();
    }

    [Fact]
    public async Task ADamageFindsItsRemedyAndABypassedPictureIsNotCalledRestored()
    {
        await OpenAsync("-s", "nlm:budget=0.01");
        await Expect(_page.Locator(".stage .level")).ToHaveTextAsync("bypass");
        await Expect(Label).ToHaveTextAsync("Not restored");

        await AddAsync("denoise", typing: "noise");
        await Expect(Label).ToHaveTextAsync("Partly restored");
        await AddAsync("unsharp", typing: "blurry");
        await _page.Locator("#strength").FillAsync("50");
        await Expect(Command).ToHaveTextAsync(Ending("-s denoise:strength=0.5 -s unsharp"));
    }

    [Fact]
    public async Task EveryDeclaredParameterHasAControlUnlessItNamesAFile()
    {
        await OpenAsync("-s", "none");
        (await _program.CommandAsync("bypass", new { on = true })).EnsureSuccessStatusCode();
        foreach (StageDefinition[] stages in StageCatalog.BuiltIn.Stages.Chunk(16))
        {
            (await _program.CommandAsync("preset", new { name = "webcam" })).EnsureSuccessStatusCode();
            foreach (StageDefinition stage in stages)
                (await _program.CommandAsync("add", new { name = stage.Name })).EnsureSuccessStatusCode();
            foreach (StageDefinition stage in stages.Reverse())
            {
                ILocator card = _page.Locator($"[data-stage={stage.Name}]").Last;
                await card.WaitForAsync();
                string[] offered = await card.Locator(".control").EvaluateAllAsync<string[]>("all => all.map(x => x.dataset.parameter)");
                IEnumerable<StageParameter> declared = stage.Parameters.Where(parameter => parameter.Kind != ParameterKind.File);
                Assert.Equal(declared.Select(parameter => parameter.Name).Order(), offered.Order());
            }
        }
    }

    [Fact]
    public async Task PresetsSnapshotsAndRecordingsWork()
    {
        await OpenAsync("-s", "none");
        await Expect(Label).ToHaveTextAsync("Not restored");
        await Button("auto").ClickAsync();
        await Expect(StageNames).ToHaveTextAsync(["denoise"]);
        await SeeAsync(left: Grainy, right: Smooth);
        await Button("webcam").ClickAsync();
        await Expect(Button("webcam")).ToHaveAttributeAsync("aria-pressed", "true");

        await Button("Snapshot").ClickAsync();
        await Expect(_page.GetByRole(AriaRole.Log)).ToContainTextAsync(".png");
        await Button("Record").ClickAsync();
        await Button("Stop 0:").WaitForAsync();
        await _program.LetFramesPassAsync(8);
        await Button("Stop").ClickAsync();
        _program.Running.WaitForError(".mp4 (");
        Assert.All([".png", ".mp4"], kind => Assert.Equal(160, _workspace
            .Probe(Assert.Single(_workspace.Files, name => Path.GetExtension(name) == kind)).GetProperty("streams")[0]
            .GetProperty("width").GetInt32()));
    }

    [Fact]
    public async Task NamesStayText()
    {
        const string Source = "<img src=x onerror=alert(1)>&amp;'.y4m", Kernel = "<b>k.csv";
        await File.WriteAllTextAsync(_workspace[Kernel], "1,2,1\n2,4,2\n1,2,1\n");
        _program = new ServedProgram(_workspace, _workspace.Ffmpeg(ServedProgram.NoisyGrey, Source), "-s", $"convolve:file={Kernel}");
        await _page.GotoAsync(_program.Address.ToString());

        await Expect(_page.Locator("#source")).ToContainTextAsync(Source);
        await Expect(Command).ToContainTextAsync(@"'<img src=x onerror=alert(1)>&amp;'\''.y4m'");
        await Expect(Control("convolve", "file").Locator("output")).ToHaveTextAsync(Kernel);
        await Expect(Control("convolve", "file").Locator("input")).ToHaveCountAsync(0);
        await Expect(_page.Locator("img[src=x]")).ToHaveCountAsync(0);
    }

    [LinuxFact("signals")]
    public async Task TheBareViewFillsItsWindowAndOutlastsARestart()
    {
        _program = new ServedProgram(_workspace, _workspace.Ffmpeg(ServedProgram.NoisyGrey, "clip.y4m"), "-s", "none");
        await _page.GotoAsync($"{_program.Address}view");
        await SeeAsync(left: Grainy, right: Grainy, "canvas");
        LocatorBoundingBoxResult box = await _page.Locator("canvas").BoundingBoxAsync();
        Assert.Equal((0, 0, 1100, 720), (box.X, box.Y, box.Width, box.Height));

        _program.Interrupt();
        await Expect(_page.Locator("canvas")).ToBeHiddenAsync();
        using RunningProgram again = _workspace.Start(
            "live", "clip.y4m", "--loop", "--budget", "10000", "--serve", $"{_program.Address.Port}", "-s", "gaussian:sigma=4");
        await SeeAsync(left: Smooth, right: Smooth, "canvas");
    }

    [Fact]
    public async Task AnotherSiteGetsNeitherThePictureNorTheControls()
    {
        const string Attempts = """
            async address => {
              const outcome = (target, success) => new Promise(done => {
                target.addEventListener(success, () => done(true));
                target.addEventListener('error', () => done(false));
              });
              const image = Object.assign(new Image(), { src: `${address}stream.mjpg` });
              const socket = new WebSocket(`${address.replace('http', 'ws')}api/pictures`);
              const reached = await Promise.all([outcome(image, 'load'), outcome(socket, 'open')]);
              await fetch(`${address}api/bypass`, { method: 'POST', mode: 'no-cors', body: '{"on":true}' }).catch(() => {});
              await outcome(document.body.appendChild(Object.assign(document.createElement('iframe'), { src: `${address}view` })), 'load');
              return reached;
            }
            """;
        await OpenAsync("-s", "none");
        Assert.Equal((bool[])[true, true], await _page.EvaluateAsync<bool[]>(Attempts, _program.Address.ToString()));

        await using WebApplication other = await ServeOtherSiteAsync($"<a href='{_program.Address}'>link</a>");
        foreach (string host in (string[])["127.0.0.1", "localhost"])
        {
            await _page.GotoAsync($"http://{host}:{new Uri(other.Urls.Single()).Port}/");
            Assert.Equal((bool[])[false, false], await _page.EvaluateAsync<bool[]>(Attempts, _program.Address.ToString()));
            Assert.NotEqual($"{_program.Address}view", Assert.Single(_page.MainFrame.ChildFrames).Url);
        }

        Assert.False((await _program.FootageAsync()).GetProperty("source").GetProperty("bypassed").GetBoolean());
        await _page.GetByRole(AriaRole.Link).ClickAsync();
        await Expect(_page.Locator("#picture")).ToBeVisibleAsync();
    }

    private static Regex Ending(string text) => new($" {Regex.Escape(text)}$");

    private static async Task<WebApplication> ServeOtherSiteAsync(string html)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        WebApplication site = builder.Build();
        site.Run(context =>
        {
            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync(html);
        });
        await site.StartAsync();
        return site;
    }

    private async Task OpenAsync(params string[] options)
    {
        _program = new ServedProgram(_workspace, _workspace.Ffmpeg(ServedProgram.NoisyGrey, "clip.y4m"), options);
        await _page.GotoAsync(_program.Address.ToString());
        await Expect(_page.Locator("#picture")).ToBeVisibleAsync();
        await Expect(_page.Locator("#status")).ToHaveTextAsync("Live");
    }

    private ILocator Control(string stage, string parameter) => _page.Locator($"[data-stage={stage}] [data-parameter={parameter}]");

    private ILocator Button(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name });

    private async Task PressAsync(params string[] keys)
    {
        foreach (string key in keys)
            await _page.Keyboard.PressAsync(key);
    }

    private async Task AddAsync(string stage, string? typing = null)
    {
        await _page.Keyboard.PressAsync("a");
        await _page.Keyboard.TypeAsync(typing ?? stage);
        await _page.Keyboard.PressAsync("Enter");
        await Expect(_page.Locator($"[data-stage={stage}]")).ToBeFocusedAsync();
    }

    /// <summary>Waits until each side is grey, and is at least <see cref="Grainy"/> or at most <see cref="Smooth"/>.</summary>
    private async Task SeeAsync(double left, double right, string picture = "#picture")
    {
        OpenCvRuntime.Load();
        await Eventually.HoldsAsync(MeasureAsync, seen => Fits(seen.Left, left) && Fits(seen.Right, right), $"grain is {left}, {right}");

        static bool Fits(double seen, double wanted) => wanted == Grainy ? seen >= Grainy : seen <= Smooth;

        async Task<(double Left, double Right)> MeasureAsync()
        {
            using Mat shot = Cv2.ImDecode(await _page.Locator(picture).ScreenshotAsync(), ImreadModes.Grayscale);
            return (Grain(shot, fromPercent: 15), Grain(shot, fromPercent: 60));
        }

        static double Grain(Mat shot, int fromPercent)
        {
            using var patch = new Mat(shot, new Rect(shot.Width * fromPercent / 100, shot.Height / 5, shot.Width / 4, shot.Height / 4));
            Cv2.MeanStdDev(patch, out Scalar mean, out Scalar deviation);
            return mean.Val0 is > 110 and < 145 ? deviation.Val0 : double.NaN;
        }
    }
}
