using LiveRestore.Filters.Denoising;
using LiveRestore.Pipeline;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Exports;
using LiveRestore.Web.FileLists;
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
    private readonly AppWorkspace _workspace;
    private readonly LoopbackServer _server;

    /// <summary>Starts to serve, and goes on with the exports that an earlier run has left.</summary>
    /// <exception cref="LiveRestoreException">The port cannot be had.</exception>
    public AppServer(AppOptions options)
    {
        _ = StageChain.Rehearse([new DenoiseStage()], new RestoreOptions { LookAhead = true });
        _workspace = new AppWorkspace(options);
        try
        {
            _server = new LoopbackServer(options.Port, _secret, Map);
        }
        catch
        {
            _workspace.Dispose();
            throw;
        }

        _workspace.Queue.Start();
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
            _workspace.OpenFile(Folders.Resolve(path));
        }
        catch (LiveRestoreException failure)
        {
            _workspace.Problem = Refusals.Describe(failure);
            throw;
        }
    }

    /// <summary>Shows the app in the user's browser, by an address that works only once. False if there is no browser.</summary>
    public bool TryOpenBrowser() => Desktop.TryOpen(OneTimeAddress);

    /// <summary>Stops serving, finishes a recording, and leaves unfinished exports for the next start.</summary>
    public void Dispose()
    {
        _server.Dispose();
        _workspace.Dispose();
    }

    private void Map(Routes routes)
    {
        EditingRoutes.Map(routes, () => _workspace.Open, _workspace.Journal, _workspace.Describe);
        LiveRoutes.Map(routes, () => _workspace.Camera);
        PreviewRoutes.Map(routes, () => _workspace.File);
        ExportRoutes.Map(routes, _workspace.Queue, () => _workspace.File);
        new FileListRoutes(_workspace.List, _workspace.EditStore, _workspace.Queue, _workspace.OriginOf, _workspace.SweepCopies)
            .Map(routes);
        new OpeningRoutes(_workspace).Map(routes);
        routes.Command<NoArguments>("quit", _ => _quit.TrySetResult());
    }
}
