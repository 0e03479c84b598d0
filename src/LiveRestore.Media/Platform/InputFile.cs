namespace LiveRestore.Media.Platform;

/// <summary>A file that is only read.</summary>
internal static class InputFile
{
    /// <summary>Opens a file that has something in it, or says in one line why not.</summary>
    public static FileStream Open(string path)
    {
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
