using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Hosting;

/// <summary>Any site that the user visits can aim their browser at loopback. This keeps it from the camera and the files.</summary>
internal sealed class RequestGuard(Secret? secret)
{
    // With trusted types required and no policy allowed, the browser refuses every way of turning a string into markup.
    private const string ContentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

    private const string NoSecret = "LiveRestore has a new secret each time. Open the whole address that it printed when it started.";

    private static readonly string[] OwnNames = ["127.0.0.1", "localhost"];

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XFrameOptions = "DENY";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        headers["Cross-Origin-Opener-Policy"] = "same-origin";
        headers["Referrer-Policy"] = "same-origin";
        bool isUnlocked = secret?.Unlocks(context.Request) ?? true;
        if (Objection(context.Request) is { } objection)
            return context.Response.RefuseAsync(StatusCodes.Status403Forbidden, objection);
        if (isUnlocked && context.Request.Path.HasValue)
            return next(context);
        if (!isUnlocked && !secret!.Redeems(context.Request))
            return context.Response.RefuseAsync(StatusCodes.Status403Forbidden, NoSecret);

        // The page's links are relative, so its address must end in a slash.
        context.Response.Redirect($"{secret?.Root}/");
        return Task.CompletedTask;
    }

    private static string? Objection(HttpRequest request)
    {
        // A foreign name that resolves to loopback would make its site the page's own origin. The port may differ, through a tunnel.
        if (!OwnNames.Contains(request.Host.Host, StringComparer.OrdinalIgnoreCase))
            return "LiveRestore answers only to the names 127.0.0.1 and localhost.";
        bool foreignOrigin = request.Headers.Origin.Count > 0
            && !string.Equals(request.Headers.Origin, $"http://{request.Host.Value}", StringComparison.OrdinalIgnoreCase);

        // Images and frames are requested without an Origin. A link to the control page is harmless: the linking site sees nothing.
        bool foreignSite = request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "none" or "same-origin");
        bool followsLink = HttpMethods.IsGet(request.Method) && request.Path == "/" && request.Headers["Sec-Fetch-Dest"] == "document";
        return foreignOrigin || (foreignSite && !followsLink)
            ? "LiveRestore answers no other site. Type its address into the browser."
            : null;
    }
}
