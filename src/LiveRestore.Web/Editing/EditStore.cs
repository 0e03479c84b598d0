using System.Security.Cryptography;
using System.Text;
using LiveRestore.Filters;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Editing;

/// <summary>How a camera was last used, apart from its chain. Null is the camera's usual mode, or no sound.</summary>
internal sealed record CameraSettings(int? Width = null, int? Height = null, double? FrameRate = null, string? Microphone = null);

/// <summary>What the user last chose for one file or camera.</summary>
/// <param name="Edits">The chain and the marks.</param>
/// <param name="AwaitsRemedy">The file was closed before its examination had ended.</param>
/// <param name="Camera">Null for a file.</param>
internal sealed record RememberedEdits(Edits Edits, bool AwaitsRemedy = false, CameraSettings? Camera = null);

/// <summary>The edits of every file and camera that the user has changed, each in a file of its own. docs/app.md has the format.</summary>
/// <param name="folder">Where they lie.</param>
/// <param name="warn">Is told when work cannot be stored or brought back.</param>
internal sealed class EditStore(string folder, Action<string> warn)
{
    private const int Version = 1;
    private const int SampleCount = 16, SampleBytes = 16 << 10;

    /// <summary>Goes by the name and samples of the content, so the edits follow a file that is moved, or dropped on the page.</summary>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static string KeyOfFile(string path)
    {
        // Numbered pictures are no file, and a pipe has no length and must not be read.
        if (FileStamp.Of(path) is not { Bytes: > 0 and var length })
            return KeyOf(Encoding.UTF8.GetBytes(path));
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        List<byte> identity = [.. Encoding.UTF8.GetBytes($"{Path.GetFileName(path)}\n{length}\n")];
        byte[] sample = new byte[SampleBytes];
        for (int i = 0; i < SampleCount; i++)
        {
            file.Position = Math.Max(0, length - SampleBytes) * i / (SampleCount - 1);
            identity.AddRange(sample.AsSpan(0, file.ReadAtLeast(sample, sample.Length, throwOnEndOfStream: false)));
        }

        return KeyOf([.. identity]);
    }

    public static string KeyOfCamera(string name) => $"camera-{KeyOf(Encoding.UTF8.GetBytes(name))}";

    /// <summary>Null if nothing is stored under the key, or if that cannot be used, which the user is told.</summary>
    public RememberedEdits? Load(string key)
    {
        string path = PathOf(key);
        try
        {
            if (StoredFile.Read<Stored>(path, Version) is { IsSound: true } stored)
                return stored.Parse();
        }
        catch (InvalidStageException)
        {
            // A later release has stored a stage that this one lacks.
        }

        if (File.Exists(path))
            warn($"Earlier edits cannot be brought back, because '{path}' is damaged or from a later version of LiveRestore.");
        return null;
    }

    /// <param name="key">From <see cref="KeyOfFile"/> or <see cref="KeyOfCamera"/>.</param>
    /// <param name="name">The file's or the camera's, for whoever looks into the folder.</param>
    /// <param name="remembered">What to store.</param>
    public void Save(string key, string name, RememberedEdits remembered)
    {
        Edits edits = remembered.Edits;
        var stored = new Stored(Version, name, [.. edits.Chain.Select(entry => new StoredStage($"{entry.Stage}", [.. entry.AddedFor]))])
        {
            SetAside = [.. edits.SetAside.Select(stage => $"{stage}")],
            Marks = edits.Marks,
            AwaitsRemedy = remembered.AwaitsRemedy,
            Camera = remembered.Camera,
        };
        if (StoredFile.TryWrite(PathOf(key), Version, stored) is { } problem)
            warn($"Your changes to “{name}” will be lost when it is closed. {problem}");
    }

    private static string KeyOf(byte[] identity) => Convert.ToHexStringLower(SHA256.HashData(identity))[..24];

    private string PathOf(string key) => Path.Join(folder, $"{key}.json");

    private sealed record StoredStage(string Stage, string?[]? AddedFor = null);

    private sealed record Stored(int Version, string Name, StoredStage?[] Chain)
    {
        public string?[] SetAside { get; init; } = [];

        public Marks Marks { get; init; } = new();

        public bool AwaitsRemedy { get; init; }

        public CameraSettings? Camera { get; init; }

        internal bool IsSound => !Chain.Contains(null) && Marks.IsSound;

        public RememberedEdits Parse()
        {
            ChainEntry[] chain = [.. Chain.OfType<StoredStage>().Select(entry =>
                ChainEntry.Of(StageCatalog.BuiltIn.Parse(entry.Stage)) with { AddedFor = [.. entry.AddedFor?.OfType<string>() ?? []] })];
            Stage[] setAside = [.. SetAside.OfType<string>().Select(StageCatalog.BuiltIn.Parse)];
            return new RememberedEdits(new Edits(chain) { Marks = Marks, SetAside = setAside }, AwaitsRemedy, Camera);
        }
    }
}
