using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using LiveRestore.EndToEnd.Tests.Page;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Web.App;

namespace LiveRestore.EndToEnd.Tests.App;

/// <summary>Talks to an app as its page does. The app has a workspace for its home, and runs in this process or as the program.</summary>
internal sealed class AppClient : IDisposable
{
    /// <summary>Two seconds of grainy grey, with a tone.</summary>
    public const string NoisyClip = "-f lavfi -i color=gray:s=160x120:r=15,noise=c0s=30:c0f=t -f lavfi -i sine -t 2 -preset ultrafast";

    private readonly IDisposable _app;

    private AppClient(string address, IDisposable app)
    {
        (Address, _app) = (address, app);
        Http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(address), Timeout = RunningProgram.Patience };
    }

    public string Address { get; }

    public HttpClient Http { get; }

    public AppServer Server => (AppServer)_app;

    public RunningProgram Program => (RunningProgram)_app;

    public static string DataOf(Workspace home) => home[".data/liverestore"];

    /// <summary>The names of the files in a home, but for the app's own, in one line.</summary>
    public static string FilesOf(Workspace home) =>
        string.Join(' ', home.Files.Where(name => !name.StartsWith(".data", StringComparison.Ordinal)));

    public static Task AwaitFilesAsync(Workspace home, string names) =>
        Eventually.HoldsAsync(() => Task.FromResult(FilesOf(home)), found => found == names, $"the files are {names}");

    public static AppClient InProcess(Workspace home, string? sample = null)
    {
        var server = new AppServer(
            new() { DataFolder = DataOf(home), StartFolder = home.Root, ResultsFolder = home.Root, SampleClip = sample });
        return new AppClient(server.Address, server);
    }

    /// <summary>Starts <c>liverestore app FILE</c> from a shell, after a line of preparations.</summary>
    public static AppClient AsProgram(Workspace home, string file, string preparation = ":")
    {
        (home.Environment["HOME"], home.Environment["XDG_DATA_HOME"]) = (home.Root, home[".data"]);
        RunningProgram program = home.StartOther(
            "bash", "-c", $"{preparation}; exec \"$0\" app --port 0 --no-browser {file} >&2", Workspace.Program);
        program.WaitForError("Ctrl+C");
        return new(Assert.Single(program.Errors.Split('\n'), line => line.Contains("http://", StringComparison.Ordinal)), program);
    }

    public Task<JsonElement> GetAsync(string route) => Http.GetFromJsonAsync<JsonElement>($"api/{route}");

    public async Task CommandAsync(string name, object body)
    {
        using HttpResponseMessage response = await Http.PostAsJsonAsync($"api/{name}", body);
        Assert.True(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
    }

    /// <summary>The status and the words with which a command is refused.</summary>
    public async Task<string> RefusalAsync(string name, object body)
    {
        using HttpResponseMessage response = await Http.PostAsJsonAsync($"api/{name}", body);
        return $"{(int)response.StatusCode} {await response.Content.ReadAsStringAsync()}";
    }

    /// <summary>The command that exports the open file.</summary>
    public async Task<object> OrderAsync(string folder, string name, string format = "mp4", bool replace = false)
    {
        int footage = (await GetAsync("state")).GetProperty("footage").GetProperty("id").GetInt32();
        return new { footage, folder, name, format, quality = "high", replace };
    }

    public async Task<JsonElement[]> ExportsAsync() =>
        [.. (await GetAsync("state")).GetProperty("app").GetProperty("exports").EnumerateArray()];

    /// <summary>The open footage, once it has been examined.</summary>
    public Task<JsonElement> FootageAsync() => Eventually.HoldsAsync(
        async () => (await GetAsync("state")).GetProperty("footage"),
        footage => !footage.GetProperty("diagnosis").GetProperty("isPending").GetBoolean(),
        "it is examined");

    /// <summary>The open footage's command line, from its first option on.</summary>
    public async Task<string> OptionsAsync() =>
        Regex.Match((await FootageAsync()).GetProperty("command").GetString(), " (--|-s ).*").Value.Trim();

    /// <summary>Queues an export and pauses it at once. Returns its id.</summary>
    public async Task<string> ExportAndPauseAsync(string folder, string name, bool replace = false)
    {
        await CommandAsync("export", await OrderAsync(folder, name, replace: replace));
        string id = (await ExportsAsync())[^1].GetProperty("id").GetString();
        await CommandAsync("export-pause", new { id });
        return id;
    }

    public Task AwaitStatesAsync(string states) => Eventually.HoldsAsync(
        async () => (await GetAsync("state")).GetProperty("app").GetProperty("exports"),
        exports => string.Join(' ', exports.EnumerateArray().Select(export => export.GetProperty("state"))) == states,
        $"the exports are {states}");

    public void Dispose()
    {
        Http.Dispose();
        _app.Dispose();
    }
}
