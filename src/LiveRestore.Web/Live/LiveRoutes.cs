using LiveRestore.Web.Hosting;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Live;

/// <summary>A running session's picture, and the commands that only it takes. None of them names a file or a device.</summary>
internal static class LiveRoutes
{
    public static void Map(Routes routes, Func<LiveFootage> open)
    {
        PictureRoutes.Map(routes, () => Running().Pictures);
        routes.Command<Toggle>("bypass", asked => Running().Session.Chain.Bypassed = asked.On);
        routes.Command<NoArguments>("snapshot", _ => Running().SaveSnapshot());
        routes.Command<Toggle>("record", asked => Running().Record(asked.On));

        LiveFootage Running() => open() is { Session.IsEnding: false } footage
            ? footage
            : throw new BadHttpRequestException("The live picture has stopped.", StatusCodes.Status503ServiceUnavailable);
    }
}
