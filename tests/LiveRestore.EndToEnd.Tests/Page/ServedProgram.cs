using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Page;

/// <summary>The built program, serving a looped clip of noisy grey on a free port. Its budget is one that no load can break.</summary>
internal sealed class ServedProgram : IDisposable
{
    public const string NoisyGrey = "-f lavfi -i color=gray:size=160x120:rate=15,noise=c0s=40:c0f=t -frames:v 45 -pix_fmt yuv420p";

    public ServedProgram(Workspace workspace, string source, params string[] options)
    {
        Running = workspace.Start(["live", source, "--loop", "--no-window", "--budget", "10000", "--serve", "0", .. options]);
        Running.WaitForError("/view");
        Address = new Uri(Regex.Match(Running.Errors, @"The page is at (\S+)").Groups[1].Value);
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Address, Timeout = RunningProgram.Patience };
    }

    public RunningProgram Running { get; }

    public Uri Address { get; }

    public HttpClient Client { get; }

    public async Task<JsonElement> FootageAsync() => (await Client.GetFromJsonAsync<JsonElement>("api/state")).GetProperty("footage");

    public Task<HttpResponseMessage> CommandAsync(string name, object body) => Client.PostAsJsonAsync($"api/{name}", body);

    /// <summary>Waits until the chain has restored so many more frames.</summary>
    public async Task LetFramesPassAsync(int count)
    {
        long from = await LastFrameAsync();
        await Eventually.HoldsAsync(LastFrameAsync, last => last >= from + count, "frames pass");

        async Task<long> LastFrameAsync() => (await FootageAsync()).GetProperty("source").GetProperty("frames").EnumerateArray()
            .Select(frame => frame.GetProperty("sequence").GetInt64()).LastOrDefault();
    }

    public void Interrupt()
    {
        Running.Signal("INT");
        RunResult result = Running.Wait();
        Assert.True(result.Status == 130, $"Status {result.Status}: {result.Errors}");
    }

    public void Dispose()
    {
        Client.Dispose();
        Running.Dispose();
    }
}
