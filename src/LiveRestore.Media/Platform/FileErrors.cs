namespace LiveRestore.Media.Platform;

/// <summary>Puts the system's failures to read and write into one line, with the way out.</summary>
internal static class FileErrors
{
    private const int WindowsDiskFull = unchecked((int)0x80070070), WindowsHandleDiskFull = unchecked((int)0x80070027);

    public static bool IsOne(Exception failure) => failure is IOException or UnauthorizedAccessException;

    /// <summary>.NET reports a file that grows past the system's limit as an argument out of range.</summary>
    public static bool IsOneOfWriting(Exception failure) => IsOne(failure) || failure is ArgumentOutOfRangeException;

    /// <summary>Does something to the file that messages call <paramref name="name"/>, and puts its failure into words.</summary>
    public static void Writing(string name, Action write)
    {
        try
        {
            write();
        }
        catch (Exception failure) when (IsOneOfWriting(failure))
        {
            throw CannotWrite(name, failure);
        }
    }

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
        { HResult: WindowsDiskFull or WindowsHandleDiskFull } => "No space left on device",
        _ => failure.Message.Split(" : '")[0].TrimEnd('.'),
    };
}
