namespace LiveRestore.Web.Storage;

/// <summary>Tells a file from one that is later written under the same name.</summary>
internal sealed record FileStamp(long Bytes, DateTimeOffset Modified)
{
    /// <summary>Null if there is no such file. A link stands for its target.</summary>
    public static FileStamp? Of(string path) =>
        File.Exists(path) && (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true } file
            ? new FileStamp(file.Length, file.LastWriteTimeUtc)
            : null;
}
