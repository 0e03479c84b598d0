using System.Globalization;
using LiveRestore.Media;
using LiveRestore.Web.Editing;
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
            return (socket, aborted) => PreviewSocket.ServeAsync(footage, socket, aborted);
        });
        routes.Serve(HttpMethods.Get, "/api/thumbnail", async context =>
        {
            IQueryCollection query = context.Request.Query;
            byte[] jpeg = (int.TryParse(query["number"], out int number) ? Asked(query).Thumbnail(number) : null)
                ?? throw new BadHttpRequestException("There is no such thumbnail.", StatusCodes.Status404NotFound);
            context.Response.ContentType = "image/jpeg";
            await context.Response.Body.WriteAsync(jpeg, context.RequestAborted);
        });
        routes.Serve(HttpMethods.Get, "/api/sound", context => SendSoundAsync(Asked(context.Request.Query), context));
        routes.Command<Mark>("mark", asked => open().Mark(asked.In, asked.Out));

        FileFootage Asked(IQueryCollection query) => open() is var footage && query["footage"] == $"{footage.Id}"
            ? footage
            : throw new LiveRestoreException("That file has been closed.");
    }

    /// <summary>Raw samples from a time on, for as long as the page reads them.</summary>
    private static async Task SendSoundAsync(FileFootage footage, HttpContext context)
    {
        Soundtrack sound = footage.Clip.Sound ?? throw new BadHttpRequestException("It has no sound.", StatusCodes.Status404NotFound);
        if (!double.TryParse(context.Request.Query["time"], CultureInfo.InvariantCulture, out double time)
            || time is not (>= 0 and <= Marks.MostSeconds))
            throw new LiveRestoreException("That time is not in the video.");
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, footage.Closing);
        context.Response.ContentType = "application/octet-stream";
        await DedicatedThread.Run(() =>
        {
            foreach (ReadOnlyMemory<byte> samples in sound.Read(TimeSpan.FromSeconds(time), stop.Token))
                context.Response.Body.WriteAsync(samples, stop.Token).AsTask().GetAwaiter().GetResult();
        });
    }

    private sealed record Mark(double? In = null, double? Out = null);
}
