using System.Diagnostics;
using System.Net.Http.Json;
using System.Net.WebSockets;
using System.Text.Json;
using LiveRestore.Web.App;

namespace LiveRestore.Benchmarks;

/// <summary>How soon the app's pictures reach a page after a seek or a change, beside FFmpeg alone fetching the frame.</summary>
internal sealed class AppBenchmark : IBenchmark
{
    private const int Seconds = 8;

    // Each is out of reach of what the one before has left decoded. They lie at different distances from a key frame.
    private static readonly double[] Seeks = [7.1, 2.3, 6.5, 2.9, 6.7];

    public string Name => "app";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        string clip = runs.Clip(Seconds);
        markdown.WriteLine("| 1080p H.264, median seconds | FFmpeg alone | Source frame | First restored | Second | Settled |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: |");
        if ("key frames 1 s apart".Contains(only))
            MeasureAsync(markdown, runs, clip, "key frames 1 s apart").GetAwaiter().GetResult();
        if (!"one key frame".Contains(only))
            return;
        runs.Run("ffmpeg", "-i", clip, "-preset", "veryfast", "-crf", "24", "-sc_threshold", "0", "long.mp4");
        MeasureAsync(markdown, runs, "long.mp4", $"one key frame in {Seconds} s").GetAwaiter().GetResult();
    }

    private static async Task MeasureAsync(TextWriter markdown, ProgramRuns runs, string clip, string name)
    {
        using var app = new AppServer(new AppOptions { DataFolder = runs.PathOf("data") });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Address) };
        app.Open(runs.PathOf(clip));
        JsonElement footage, thumbnails;
        do
        {
            await Task.Delay(200);
            footage = (await http.GetFromJsonAsync<JsonElement>("api/state")).GetProperty("footage");
            thumbnails = footage.GetProperty("source").GetProperty("thumbnails");
        }
        while (thumbnails.GetProperty("ready").GetInt32() < thumbnails.GetProperty("count").GetInt32());

        foreach (JsonElement stage in footage.GetProperty("chain").EnumerateArray())
            await CommandAsync("remove", new { id = stage.GetProperty("id") });
        await CommandAsync("add", new { name = "denoise" });
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new Uri($"ws{app.Address[4..]}api/preview?footage={footage.GetProperty("id")}"), http, default);
        await AskAsync(socket, time: 0);

        List<double[]> seeks = [], changes = [];
        foreach (double time in Seeks)
        {
            double alone = runs.Run("ffmpeg", "-ss", $"{time}", "-i", clip, "-frames:v", "1", "-f", "rawvideo", "-");
            seeks.Add([alone, .. await AskAsync(socket, time)]);
            await CommandAsync("strength", new { factor = 1 + (time / 100) });
            changes.Add(await AskAsync(socket, time));
        }

        markdown.WriteLine($"| Seek, {name} | {Medians(seeks, from: 0)} |");
        markdown.WriteLine($"| Change of strength, {name} | | | {Medians(changes, from: 1)} |");

        async Task CommandAsync(string command, object body) =>
            (await http.PostAsJsonAsync($"api/{command}", body)).EnsureSuccessStatusCode();
    }

    private static string Medians(List<double[]> rounds, int from) =>
        string.Join(" | ", Timing.MedianOfEach(rounds)[from..].Select(time => $"{time:F2}"));

    /// <summary>The seconds until each answer has arrived with its pictures.</summary>
    private static async Task<double[]> AskAsync(ClientWebSocket socket, double time)
    {
        byte[] buffer = new byte[1 << 20];
        List<double> arrivals = [];
        var clock = Stopwatch.StartNew();
        await socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(new { id = 1, time }), WebSocketMessageType.Text, true, default);
        JsonElement heading;
        do
        {
            heading = JsonElement.Parse(buffer.AsSpan(0, (await socket.ReceiveAsync(buffer, default)).Count));
            if (heading.TryGetProperty("problem", out JsonElement problem))
                throw new InvalidOperationException(problem.GetString());
            for (int left = heading.GetProperty("pictures").GetArrayLength(); left > 0;)
                left -= (await socket.ReceiveAsync(buffer, default)).EndOfMessage ? 1 : 0;
            arrivals.Add(clock.Elapsed.TotalSeconds);
        }
        while (!heading.GetProperty("isSettled").GetBoolean());
        return [.. arrivals];
    }
}
