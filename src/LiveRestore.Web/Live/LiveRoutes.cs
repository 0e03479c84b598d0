using LiveRestore.Media.Live;
using LiveRestore.Web.Hosting;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Live;

/// <summary>A running session's picture, and the commands that only it takes. None of them names a file or a device.</summary>
internal static class LiveRoutes
{
    public static void Map(Routes routes, Func<LiveFootage> open)
    {
        PictureRoutes.Map(routes, () => open().Pictures);
        routes.Command<Toggle>("bypass", asked => Session().Chain.Bypassed = asked.On);
        routes.Command<Nothing>("snapshot", _ => Session().SaveSnapshotAsync().GetAwaiter().GetResult());
        routes.Command<Toggle>("record", asked =>
        {
            if (asked.On)
                Session().Recorder.TryStart();
            else
                Session().Recorder.StopAsync().GetAwaiter().GetResult();
        });

        LiveSession Session() => open().Session is { IsEnding: false } session
            ? session
            : throw new BadHttpRequestException("The live picture has stopped.", StatusCodes.Status503ServiceUnavailable);
    }
}
