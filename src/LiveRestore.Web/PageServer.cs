using LiveRestore.Filters;
using LiveRestore.Media.Live;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Live;

namespace LiveRestore.Web;

/// <summary>Serves a session's page and picture on 127.0.0.1 until it is disposed. No request can name a file.</summary>
public sealed class PageServer : IDisposable
{
    private readonly Journal _journal = new();
    private readonly LiveFootage _footage;
    private readonly LoopbackServer _server;

    /// <summary>Starts to serve.</summary>
    /// <param name="session">One that has not been started yet.</param>
    /// <param name="command">Spells the command line that starts this run again with a chain.</param>
    /// <param name="port">0 takes any free one.</param>
    /// <param name="isPrivate">Puts a random secret in the address, without which nothing is served.</param>
    /// <exception cref="LiveRestoreException">The port cannot be had.</exception>
    public PageServer(LiveSession session, Func<IReadOnlyList<Stage>, string> command, int port, bool isPrivate)
    {
        _footage = new LiveFootage(session, command, _journal);
        try
        {
            _server = new LoopbackServer(port, isPrivate ? new Secret() : null, routes =>
            {
                EditingRoutes.Map(routes, () => _footage, _journal, describeApp: null);
                LiveRoutes.Map(routes, () => _footage);
            });
        }
        catch
        {
            _footage.Dispose();
            throw;
        }
    }

    /// <summary>The page's address, such as http://127.0.0.1:8750/. Add <c>view</c> for the picture alone.</summary>
    public string Address => _server.Address;

    /// <summary>Stops serving.</summary>
    public void Dispose()
    {
        _server.Dispose();
        _footage.Dispose();
        _journal.Dispose();
    }
}
