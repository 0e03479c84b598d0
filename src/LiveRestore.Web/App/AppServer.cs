using LiveRestore.Filters.Denoising;
using LiveRestore.Media.OpenCv;
using LiveRestore.Pipeline;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Exports;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Live;
using LiveRestore.Web.Preview;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.App;

/// <summary>The whole product in a browser, on 127.0.0.1 and behind a random secret, until it is disposed.</summary>
public sealed class AppServer : IDisposable
{
    private readonly Secret _secret = new();
    private readonly TaskCompletionSource _quit = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Desk _desk;
    private readonly LoopbackServer _server;

    /// <summary>Starts to serve, and goes on with the exports that an earlier run has left.</summary>
    /// <exception cref="LiveRestoreException">The port cannot be had, or OpenCV cannot be loaded.</exception>
    public AppServer(AppOptions options)
    {
        _ = StageChain.Rehearse([new DenoiseStage()], new RestoreOptions { LookAhead = true });
        OpenCvRuntime.Load();
        _desk = new Desk(options);
        try
        {
            _server = new LoopbackServer(options.Port, _secret, Map);
        }
        catch
        {
            _desk.Dispose();
            throw;
        }

        _desk.Queue.Start();
    }

    /// <summary>The address to open, with the secret in it.</summary>
    public string Address => _server.Address;

    /// <summary>Ends when the user presses Quit on the page.</summary>
    public Task Quit => _quit.Task;

    /// <summary>The address that <see cref="TryOpenBrowser"/> hands over.</summary>
    internal string OneTimeAddress => _server.Origin + _secret.Ticket;

    /// <summary>Opens a video or a still, as the page would.</summary>
    /// <exception cref="LiveRestoreException">It cannot be read. The page says so too.</exception>
    public void Open(string path)
    {
        try
        {
            _desk.OpenFile(Folders.Resolve(path));
        }
        catch (LiveRestoreException failure)
        {
            _desk.Problem = failure.Message;
            throw;
        }
    }

    /// <summary>Shows the app in the user's browser, by an address that works only once. False if there is no browser.</summary>
    public bool TryOpenBrowser() => Desktop.TryOpen(OneTimeAddress);

    /// <summary>Stops serving, finishes a recording, and leaves unfinished exports for the next start.</summary>
    public void Dispose()
    {
        _server.Dispose();
        _desk.Dispose();
    }

    private void Map(Routes routes)
    {
        EditingRoutes.Map(routes, () => _desk.Open, () => new { exports = _desk.Queue.Describe(), _desk.Problem });
        LiveRoutes.Map(routes, () => _desk.Camera);
        PreviewRoutes.Map(routes, () => _desk.File);
        ExportRoutes.Map(routes, _desk.Queue, () => _desk.File);
        new OpeningRoutes(_desk).Map(routes);
        routes.Command<Nothing>("quit", _ => _quit.TrySetResult());
    }
}
