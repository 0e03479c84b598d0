using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Hosting;

/// <summary>Failures as the page is told of them.</summary>
internal static class Refusals
{
    /// <summary>The page asks the user, and sends the command again if they agree.</summary>
    public static BadHttpRequestException NeedsConsent(string question) => new(question, StatusCodes.Status409Conflict);

    public static bool IsOfFiles(Exception failure) => failure is IOException or UnauthorizedAccessException;

    public static int StatusOf(Exception failure) => failure switch
    {
        BadHttpRequestException refusal => refusal.StatusCode,
        JsonException or LiveRestoreException or IOException or UnauthorizedAccessException => StatusCodes.Status400BadRequest,
        OperationCanceledException => StatusCodes.Status503ServiceUnavailable,
        _ => StatusCodes.Status500InternalServerError,
    };

    public static string Describe(Exception failure) => failure switch
    {
        AggregateException { InnerException: { } inner } => Describe(inner),
        JsonException => "The command was not understood. Reload the page.",
        LiveRestoreException or IOException or UnauthorizedAccessException => failure.Message,
        OperationCanceledException => "It was closed meanwhile.",
        OutOfMemoryException => "There is not enough memory. Close other programs, or use fewer stages.",
        _ => $"Internal error ({failure.GetType().Name}: {failure.Message}). Please report it.",
    };

    public static Task RefuseAsync(this HttpResponse response, int status, string reason)
    {
        (response.StatusCode, response.ContentType) = (status, "text/plain; charset=utf-8");
        return response.WriteAsync(reason);
    }
}
