using System.Runtime.InteropServices;
using System.Text;

namespace LiveRestore.Media.Platform;

/// <summary>
/// A line of text that stays with a file and leaves its bytes alone: an extended attribute, or where the disk has none, a hidden file
/// beside it.
/// </summary>
internal static partial class FileLabel
{
    private const string AttributeName = "user.liverestore.job";
    private const int MostBytes = 256;

    /// <param name="path">The file.</param>
    /// <param name="text">The label.</param>
    /// <param name="mayAddFile">Whether it is worth a hidden file.</param>
    /// <exception cref="IOException">The hidden file cannot be written.</exception>
    public static void Write(string path, string text, bool mayAddFile)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        File.Delete(Beside(path));
        if ((OperatingSystem.IsLinux() && SetAttribute(path, AttributeName, bytes, (nuint)bytes.Length, 0) == 0) || !mayAddFile)
            return;
        File.WriteAllBytes(Beside(path), bytes);
        File.SetAttributes(Beside(path), File.GetAttributes(Beside(path)) | FileAttributes.Hidden);
    }

    /// <summary>Null if the file has none.</summary>
    public static string? Read(string path)
    {
        byte[] bytes = new byte[MostBytes];
        if (OperatingSystem.IsLinux() && GetAttribute(path, AttributeName, bytes, MostBytes) is >= 0 and var length)
            return Encoding.UTF8.GetString(bytes, 0, (int)length);
        return new FileInfo(Beside(path)) is { Exists: true, Length: <= MostBytes } ? File.ReadAllText(Beside(path)) : null;
    }

    /// <summary>Deletes a file together with its label.</summary>
    public static void Delete(string path)
    {
        File.Delete(path);
        File.Delete(Beside(path));
    }

    // A name is shortened to leave room, and a hash keeps two long ones apart.
    private static string Beside(string path)
    {
        uint hash = System.IO.Hashing.Crc32.HashToUInt32(Encoding.UTF8.GetBytes(Path.GetFileName(path)));
        return Path.Join(Path.GetDirectoryName(path), $".{OutputFile.ShortStem(path)}.{hash:x8}.job");
    }

    [LibraryImport("libc", EntryPoint = "setxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetAttribute(string path, string name, [In] byte[] value, nuint size, int flags);

    [LibraryImport("libc", EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GetAttribute(string path, string name, [Out] byte[] value, nuint size);
}
