using LiveRestore.Web.Storage;

namespace LiveRestore.Web.App;

/// <summary>Where the app listens, and where it finds and keeps things.</summary>
public sealed class AppOptions
{
    /// <summary>0 takes any free one.</summary>
    public int Port { get; init; }

    /// <summary>A clean clip, to which noise is added for the user to try the app on; null offers none.</summary>
    public string? SampleClip { get; init; }

    /// <summary>Holds the queue, the recent files, the user's presets and the copies of dropped files.</summary>
    internal string DataFolder { get; init; } = Path.Join(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "liverestore");

    /// <summary>The list of folders begins here, if there is something to open.</summary>
    internal string StartFolder { get; init; } = Environment.CurrentDirectory;

    /// <summary>Takes recordings, snapshots, and the exports of dropped files.</summary>
    internal string ResultsFolder { get; init; } = Folders.ForResults;
}
