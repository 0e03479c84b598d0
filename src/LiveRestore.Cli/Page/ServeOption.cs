using System.CommandLine;
using LiveRestore.Cli.Live;
using LiveRestore.Web;

namespace LiveRestore.Cli.Page;

/// <summary><c>--serve</c>, which adds the page to a live run.</summary>
internal sealed class ServeOption
{
    private const int DefaultPort = 8750;

    private readonly Option<string> _serve = new("--serve")
    {
        HelpName = "PORT",
        Arity = ArgumentArity.ZeroOrOne,
        Description = $"Offer a control page and the picture to browsers on this computer; by default on port {DefaultPort}",
    };

    private readonly Option<bool> _private = new("--private")
    {
        Description = "With --serve: put a random secret in the address, without which nothing is shown",
    };

    public void AddTo(Command command)
    {
        command.Options.Add(_serve);
        command.Options.Add(_private);
    }

    public void Read(ParseResult result, string? source, List<Action<LiveRun>> viewers)
    {
        bool isPrivate = result.GetValue(_private);
        if (result.GetResult(_serve) is null)
        {
            if (isPrivate)
                throw new UsageException("--private guards the page that --serve offers. Add --serve, or leave it out.");
            return;
        }

        int port = result.GetValue(_serve) is { } text ? Ports.Read("--serve", text, "A source goes before --serve.") : DefaultPort;
        var command = new EquivalentCommand(result, source);
        viewers.Add(run =>
        {
            PageServer server = run.Own(new PageServer(run.Session, command.With, port, isPrivate));
            run.Session.Notices.Tell($"The page is at {server.Address} and the picture alone at {server.Address}view");
        });
    }
}
