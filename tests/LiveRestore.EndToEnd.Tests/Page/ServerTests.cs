using System.Net;
using System.Net.Http.Json;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Page;

public sealed class ServerTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task ItListensOnLoopbackAndRefusesForeignRequests()
    {
        _workspace.Environment["Kestrel__Endpoints__Other__Url"] = _workspace.Environment["ASPNETCORE_URLS"] = "http://127.0.0.2:0";
        using ServedProgram program = Serve("-s", "none");
        int port = program.Address.Port;
        IPEndPoint[] listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        Assert.Equal(IPAddress.Loopback, Assert.Single(listeners, listener => listener.Port == port).Address);

        (string, string)[] own = [("Host", $"localhost:{port}"), ("Origin", $"http://127.0.0.1:{port}"), ("Sec-Fetch-Site", "none")];
        (string, string)[] foreign =
        [
            ("Host", $"other.test:{port}"), ("Host", $"localhost.other.test:{port}"), ("Origin", "http://other.test"), ("Origin", "null"),
            ("Origin", "http://127.0.0.1"), ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Site", "same-site"),
        ];
        foreach (string route in (string[])["", "view", "stream.mjpg", "api/state", "api/bypass"])
        {
            foreach ((string name, string value) in own.Concat(foreign))
            {
                using HttpRequestMessage request = route == "api/bypass"
                    ? new(HttpMethod.Post, route) { Content = JsonContent.Create(new { on = true }) }
                    : new(HttpMethod.Get, route);
                request.Headers.Add(name, value);
                using HttpResponseMessage response = await program.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
                HttpStatusCode expected = own.Contains((name, value)) ? HttpStatusCode.OK : HttpStatusCode.Forbidden;
                Assert.True(response.StatusCode == expected, $"/{route} with {name}: {value} gave {response.StatusCode}");
                Assert.Equal(["same-origin"], response.Headers.GetValues("Cross-Origin-Resource-Policy"));
                Assert.Contains("frame-ancestors 'none'", response.Headers.GetValues("Content-Security-Policy").Single());
            }
        }
    }

    [Fact]
    public async Task BadCommandsAreRefusedAndNoneNamesAFile()
    {
        await File.WriteAllTextAsync(_workspace["k.csv"], "1,2,1\n2,4,2\n1,2,1\n");
        await File.WriteAllTextAsync(_workspace["mine.json"], """{"version": 1, "stages": []}""");
        using ServedProgram program = Serve("-s", "convolve:file=k.csv");
        int id = (await program.FootageAsync()).GetProperty("chain")[0].GetProperty("id").GetInt32();
        string[] files = _workspace.Files;

        await RefusesAsync("tune", new { id, parameter = "FILE", value = "mine.json" }, "only the command line");
        await RefusesAsync("tune", new { id, parameter = "offset", value = "1,file=mine.json" }, "must be a number");
        await RefusesAsync("add", new { name = "convolve:file=k.csv" }, "no stage");
        await RefusesAsync("preset", new { name = "mine.json" }, "no preset");
        await RefusesAsync("record", new { on = true, path = "out.mp4" }, "not understood");
        await RefusesAsync("snapshot", new { path = "out.png" }, "not understood");
        await RefusesAsync("add", new { name = (string)null }, "not understood");
        await RefusesAsync("remove", new { id = id + 1 }, "no longer");
        using var plain = new StringContent("""{"on": true}""");
        Assert.Equal(HttpStatusCode.UnsupportedMediaType, (await program.Client.PostAsync("api/record", plain)).StatusCode);
        using var huge = new StringContent(new string(' ', 70_000), Encoding.UTF8, "application/json");
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await program.Client.PostAsync("api/add", huge)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await program.Client.GetAsync("assets/k.csv")).StatusCode);
        Assert.Equal(files, _workspace.Files);

        (await program.CommandAsync("tune", new { id, parameter = "offset", value = "3" })).EnsureSuccessStatusCode();
        await program.LetFramesPassAsync(3);
        File.Delete(_workspace["k.csv"]);
        await RefusesAsync("tune", new { id, parameter = "offset", value = "4" }, "no kernel file");
        await program.LetFramesPassAsync(3);
        Assert.EndsWith("-s convolve:file=k.csv,offset=3", (await program.FootageAsync()).GetProperty("command").GetString());

        async Task RefusesAsync(string command, object body, string reason)
        {
            using HttpResponseMessage response = await program.CommandAsync(command, body);
            Assert.Contains(reason, await response.Content.ReadAsStringAsync());
            Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        }
    }

    [LinuxFact("signals")]
    public async Task AFrameIsEncodedOnlyWhenAViewerAsksForIt()
    {
        using ServedProgram program = Serve("-s", "none", "--report", "report.json");
        await program.LetFramesPassAsync(10);
        using var viewer = new ClientWebSocket();
        await viewer.ConnectAsync(new Uri($"ws://{program.Address.Authority}/api/pictures"), program.Client, default);
        await viewer.SendAsync("1"u8.ToArray(), WebSocketMessageType.Text, endOfMessage: true, default);
        await viewer.ReceiveAsync(new byte[2], default);
        await program.LetFramesPassAsync(10);
        program.Interrupt();

        // One more frame may have been on its way to the encoder when the first was done.
        JsonElement report = JsonElement.Parse(await File.ReadAllTextAsync(_workspace["report.json"]));
        Assert.InRange(Assert.Single(report.GetProperty("sinks").EnumerateArray()).GetProperty("delivered").GetInt32(), 1, 2);
    }

    [LinuxFact("signals")]
    public async Task FfmpegReadsTheStreamPastAStalledViewer()
    {
        string clip = _workspace.Ffmpeg(
            "-f lavfi -i color=0x4080c0:size=640x480:rate=30,noise=c0s=40:c0f=t,setsar=3/2 -frames:v 5 -pix_fmt yuv420p", "wide.y4m");
        using var program = new ServedProgram(_workspace, clip, "-s", "none");
        using var stalled = new TcpClient { ReceiveBufferSize = 4096 };
        await stalled.ConnectAsync(IPAddress.Loopback, program.Address.Port);
        await stalled.GetStream().WriteAsync("GET /stream.mjpg HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray());

        _workspace.Environment["no_proxy"] = "127.0.0.1";
        string copy = _workspace.Ffmpeg($"-f mpjpeg -i {program.Address}stream.mjpg -frames:v 30 -c copy", "copy.avi");
        JsonElement stream = _workspace.Probe(copy).GetProperty("streams")[0];
        Assert.Equal((960, 480), (stream.GetProperty("width").GetInt32(), stream.GetProperty("height").GetInt32()));
        Assert.Equal("30", stream.GetProperty("nb_read_frames").GetString());
        byte[] color = _workspace.Decode(copy, "-frames:v 1 -vf format=rgb24,scale=1:1:flags=area");
        Assert.All(color.Zip([0x40, 0x80, 0xc0]), channel => Assert.InRange(channel.First - channel.Second, -4, 4));
        program.Interrupt();
    }

    [LinuxFact("/proc")]
    public void ARunThatDoesNotServeLoadsNoWebServer()
    {
        using ServedProgram serving = Serve("-s", "none");
        using RunningProgram plain = _workspace.Start("live", "clip.y4m", "--loop", "-s", "none");
        plain.WaitForError("no display");
        Assert.Contains("Microsoft.AspNetCore.", File.ReadAllText($"/proc/{serving.Running.Id}/maps"));
        Assert.DoesNotContain("Microsoft.AspNetCore.", File.ReadAllText($"/proc/{plain.Id}/maps"));
    }

    [Fact]
    public async Task APrivatePageAnswersOnlyWithItsSecretAndNoPageReachesTheDisk()
    {
        using ServedProgram program = Serve("-s", "none", "--private");
        Assert.Matches("^/[0-9a-f]{32}/$", program.Address.AbsolutePath);
        foreach (string route in (string[])["", "view", "stream.mjpg", "api/state"])
            Assert.Equal((HttpStatusCode.OK, HttpStatusCode.Forbidden), (await StatusAsync(route), await StatusAsync($"/{route}")));
        Assert.Equal(HttpStatusCode.NotFound, await StatusAsync("api/folder"));
        Assert.Equal(HttpStatusCode.NotFound, (await program.CommandAsync("open", new { path = "clip.y4m" })).StatusCode);
        _workspace.Run("live", "clip.y4m", "--private").FailsWith(2, "--serve");

        async Task<HttpStatusCode> StatusAsync(string route)
        {
            using HttpResponseMessage response = await program.Client.GetAsync(route, HttpCompletionOption.ResponseHeadersRead);
            return response.StatusCode;
        }
    }

    [Fact]
    public void ATakenPortIsNamed()
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        int port = ((IPEndPoint)other.LocalEndpoint).Port;
        RunResult result = _workspace.Run("live", _workspace.Clip("clip.y4m"), "-s", "none", "--serve", $"{port}");
        Assert.Equal(1, result.Status);
        Assert.Contains($"liverestore: Cannot serve on port {port}: ", result.Errors);
    }

    [Theory]
    [InlineData("clip.y4m")]
    [InlineData("1")]
    [InlineData("65536")]
    public void WhatIsNoPortIsRefused(string port) => _workspace.Run("live", "--serve", port).FailsWith(2, $"'{port}'", "before --serve");

    private ServedProgram Serve(params string[] options) =>
        new(_workspace, _workspace.Ffmpeg(ServedProgram.NoisyGrey, "clip.y4m"), options);
}
