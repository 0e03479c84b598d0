using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Hosting;

/// <summary>Failures as the page is told of them.</summary>
internal static partial class Refusals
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
        LiveRestoreException known => $"{InPlainWords(known.Message)} {AdviceFor(known.Cause)}".TrimEnd(),
        IOException or UnauthorizedAccessException => failure.Message,
        OperationCanceledException => "It was closed meanwhile.",
        OutOfMemoryException => "There is not enough memory. Close other programs, or use fewer stages.",
        _ => $"Internal error ({failure.GetType().Name}: {failure.Message}). Please report it.",
    };

    /// <summary>False for a job's warning about its own segments, which the page shows as progress instead.</summary>
    public static bool ConcernsTheUser(string warning) => !OfSegments().IsMatch(warning);

    public static Task RefuseAsync(this HttpResponse response, int status, string reason)
    {
        (response.StatusCode, response.ContentType) = (status, "text/plain; charset=utf-8");
        return response.WriteAsync(reason);
    }

    private static string InPlainWords(string message) =>
        ResumingHint().Replace(DecodersWords().Replace(message, ""), " What is done is kept, and trying again goes on from there.");

    // The libraries know nothing of the page's controls.
    private static string AdviceFor(FailureCause cause) => cause switch
    {
        FailureCause.OutputExists => "Try again, and you are asked whether to replace it.",
        FailureCause.Encoding => "Choose another format when you export.",
        FailureCause.EmptyRange => "Move or clear the marks.",
        FailureCause.NoCamera => "Plug it in, and look for cameras again.",
        FailureCause.CameraMode => "Choose another size beside its name.",
        _ => "",
    };

    // The libraries' own explanations in that place begin with "it" or "FFmpeg", and stay.
    [GeneratedRegex(@"(?<=can be read)(?: \((?!it |FFmpeg ).*\)|: (?!it |FFmpeg ).*)(?=\. Check that it plays)")]
    private static partial Regex DecodersWords();

    [GeneratedRegex(@" The same job goes on from the segments in '.*'\.")]
    private static partial Regex ResumingHint();

    [GeneratedRegex("^(?:Resuming: |Removed '.*which a run that was killed)")]
    private static partial Regex OfSegments();
}
