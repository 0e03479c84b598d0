namespace LiveRestore.Media.Platform;

/// <summary>A file that is only read.</summary>
internal static class InputFile
{
    /// <summary>.NET puts U+FFFD for the bytes of a name that are not UTF-8, and can then no longer reach the file.</summary>
    public static bool HasUsableName(string path) => !path.Contains('\uFFFD', StringComparison.Ordinal) || Path.Exists(path);

    public static void CheckName(string path)
    {
        if (!HasUsableName(path))
            throw new LiveRestoreException(
                $"The name '{path}' is not UTF-8, so it cannot be used. Rename it; convmv -f latin1 -t utf8 --notest renames many.");
    }

    /// <summary>Opens a file that has something in it, or says in one line why not.</summary>
    public static FileStream Open(string path)
    {
        CheckName(path);
        if (Directory.Exists(path))
            throw new LiveRestoreException($"'{path}' is a folder. Name a file in it.");
        FileStream file;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new LiveRestoreException($"There is no file '{path}'. Check its name and folder.", failure);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.CannotRead($"'{path}'", failure);
        }

        if (!file.CanSeek || file.Length > 0)
            return file;
        file.Dispose();
        throw new LiveRestoreException($"'{path}' is empty. Copy or record it again.");
    }
}
