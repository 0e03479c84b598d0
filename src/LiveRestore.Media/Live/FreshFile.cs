using System.Globalization;

namespace LiveRestore.Media.Live;

/// <summary>Names for the files that a key or a button makes. They never replace anything.</summary>
internal static class FreshFile
{
    public static string NameForNow(string folder, string extension) =>
        Path.Join(folder, string.Create(CultureInfo.InvariantCulture, $"liverestore-{DateTime.Now:yyyyMMdd-HHmmss}{extension}"));

    /// <summary>Creates NAME.EXT, or else NAME-2.EXT and so on, empty, and returns its path.</summary>
    /// <exception cref="LiveRestoreException">The folder cannot be written.</exception>
    public static string Create(string wanted)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(wanted))!;
        for (int number = 1; ; number++)
        {
            string path = number == 1 ? wanted : $"{Path.ChangeExtension(wanted, null)}-{number}{Path.GetExtension(wanted)}";
            try
            {
                File.Open(path, FileMode.CreateNew).Dispose();
                return path;
            }
            catch (IOException) when (Path.Exists(path))
            {
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                throw new LiveRestoreException(
                    $"Cannot create a file in '{folder}'. Free some space, or run from a folder that you may write to.", failure);
            }
        }
    }
}
