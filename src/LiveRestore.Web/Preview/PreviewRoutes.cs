using LiveRestore.Web.Hosting;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Preview;

/// <summary>An open file's pictures, and the commands that only it takes.</summary>
internal static class PreviewRoutes
{
    public static void Map(Routes routes, Func<FileFootage> open)
    {
        routes.Socket("preview", query =>
        {
            FileFootage footage = Asked(query);
            return (socket, leave) => PreviewSocket.TalkAsync(footage, socket, leave);
        });
        routes.Serve(HttpMethods.Get, "/api/thumbnail", async context =>
        {
            IQueryCollection query = context.Request.Query;
            byte[] jpeg = (int.TryParse(query["number"], out int number) ? Asked(query).Thumbnail(number) : null)
                ?? throw new BadHttpRequestException("There is no such thumbnail.", StatusCodes.Status404NotFound);
            context.Response.ContentType = "image/jpeg";
            await context.Response.Body.WriteAsync(jpeg, context.RequestAborted);
        });
        routes.Command<Mark>("mark", asked => open().Mark(asked.In, asked.Out));
        routes.Command<Toggle>("deinterlace", asked =>
        {
            FileFootage footage = open();
            footage.Editor.Change(edits => edits with { Deinterlace = asked.On && !footage.Clip.IsStill });
        });

        FileFootage Asked(IQueryCollection query) => open() is var footage && query["footage"] == $"{footage.Id}"
            ? footage
            : throw new LiveRestoreException("That file has been closed.");
    }

    private sealed record Mark(double? In = null, double? Out = null);
}
