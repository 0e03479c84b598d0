using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace LiveRestore.Web.Hosting;

/// <summary>The browser's files, which are embedded in the program.</summary>
internal static class PageAssets
{
    private static readonly Dictionary<string, string> Pages = new() { ["page.html"] = "/", ["view.html"] = "/view" };

    public static void Map(IEndpointRouteBuilder routes)
    {
        Assembly assembly = typeof(PageAssets).Assembly;
        foreach (string name in assembly.GetManifestResourceNames())
        {
            routes.MapGet(Pages.GetValueOrDefault(name) ?? $"/assets/{name.Replace('\\', '/')}", async context =>
            {
                // The links of a page are relative, so they would miss from /view/.
                if (context.Request.Path.Value is [_, .., '/'] path)
                {
                    context.Response.Redirect($"{context.Request.PathBase}{path.TrimEnd('/')}");
                    return;
                }

                await using Stream content = assembly.GetManifestResourceStream(name)!;
                (context.Response.ContentType, context.Response.ContentLength) = ($"{MediaType(name)}; charset=utf-8", content.Length);
                await content.CopyToAsync(context.Response.Body, context.RequestAborted);
            });
        }
    }

    private static string MediaType(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html",
        ".css" => "text/css",
        ".svg" => "image/svg+xml",
        _ => "text/javascript",
    };
}
