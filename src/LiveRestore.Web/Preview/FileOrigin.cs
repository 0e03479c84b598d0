namespace LiveRestore.Web.Preview;

/// <summary>A file as the app has it, and as the user knows it.</summary>
/// <param name="Path">Where the app reads it.</param>
/// <param name="OutputFolder">Where its export goes unless the user says otherwise.</param>
/// <param name="IsCopy">It is the app's temporary copy of a dropped file or of the sample, and nothing shown may name its path.</param>
internal sealed record FileOrigin(string Path, string OutputFolder, bool IsCopy)
{
    public const string OutputSuffix = "-restored";

    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>The name of its export, without an extension. A per cent sign would make that a pattern of numbered pictures.</summary>
    public string OutputStem => System.IO.Path.GetFileNameWithoutExtension(Path).Replace("%", "", StringComparison.Ordinal) + OutputSuffix;

    /// <summary>A message about the file, with a copy's path replaced by its name.</summary>
    public string InMessage(string message) => IsCopy ? message.Replace(Path, Name, StringComparison.Ordinal) : message;
}
