namespace LiveRestore.Cli;

/// <summary>Puts any failure into one line for the user.</summary>
internal static class Failures
{
    private const string TraceVariable = "LIVERESTORE_TRACE";

    public static string Describe(Exception failure) => Environment.GetEnvironmentVariable(TraceVariable) == "1"
        ? failure.ToString()
        : OneLine(failure switch
        {
            AggregateException { InnerException: { } inner } => Describe(inner),
            LiveRestoreException known => $"{known.Message} {AdviceFor(known.Cause)}".TrimEnd(),
            IOException or UnauthorizedAccessException => failure.Message,
            OutOfMemoryException => "There is not enough memory. Close other programs, or use smaller frames or fewer stages.",
            _ => $"Internal error ({failure.GetType().Name}: {failure.Message}). Please report it; {TraceVariable}=1 prints the details.",
        });

    // The libraries know nothing of the command line.
    private static string AdviceFor(FailureCause cause) => cause switch
    {
        FailureCause.OutputExists => "Or add --overwrite to replace it.",
        FailureCause.Encoding => "The options are --codec, --encoder, --crf and --lossless.",
        FailureCause.EmptyRange => "The options are --start and --duration.",
        FailureCause.InputIsPipe => "With a pipe, leave out --part and --loop.",
        FailureCause.NoCamera => "'liverestore cameras' lists what is connected, and 'liverestore demo' needs none.",
        FailureCause.CameraMode => "The options are --size and --fps.",
        FailureCause.NoMicrophone => "'liverestore microphones' lists what is connected.",
        FailureCause.NoVirtualCamera => "Use --serve with OBS's Browser Source and its camera.",
        FailureCause.Installation => "Run 'liverestore doctor'.",
        _ => "",
    };

    /// <summary>File names and tags may hold line breaks or a terminal's escape codes.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
