namespace LiveRestore.Media.Platform;

/// <summary>Puts the system's failures to read and write into one line, with the way out.</summary>
internal static class FileErrors
{
    public static bool IsOne(Exception failure) => failure is IOException or UnauthorizedAccessException;

    /// <summary>.NET reports a file that grows past the system's limit as an argument out of range.</summary>
    public static bool IsOneOfWriting(Exception failure) => IsOne(failure) || failure is ArgumentOutOfRangeException;

    public static LiveRestoreException CannotRead(string name, Exception failure) =>
        new($"Cannot read {name}: {CauseOf(failure)}. Check the file and its permissions.", failure);

    public static LiveRestoreException CannotWrite(string name, Exception failure) =>
        CannotWrite(name, CauseOf(failure), "Choose another output.", failure);

    public static LiveRestoreException CannotWrite(string name, string cause, string otherwise, Exception? failure = null)
    {
        string advice = cause switch
        {
            "No space left on device" or "Disk quota exceeded" => "The disk is full: free some space, or write to another one.",
            "File too large" => "Write to a disk that allows larger files.",
            "Permission denied" or "Read-only file system" => "Choose a folder that you may write to.",
            "Broken pipe" => "The program that was reading it closed the pipe.",
            _ => otherwise,
        };
        return new LiveRestoreException($"Cannot write {name}: {cause}. {advice}", failure);
    }

    // .NET appends the path, which may be a temporary one that the user never named.
    private static string CauseOf(Exception failure) => failure switch
    {
        UnauthorizedAccessException => "Permission denied",
        PathTooLongException => "File name too long",
        FileNotFoundException or DirectoryNotFoundException => "No such file or directory",
        ArgumentOutOfRangeException => "File too large",
        _ => failure.Message.Split(" : '")[0].TrimEnd('.'),
    };
}
