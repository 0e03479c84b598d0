using System.IO.Hashing;
using System.Reflection;
using System.Text;
using LiveRestore.Filters;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using static System.FormattableString;

namespace LiveRestore.Media.Files.Segments;

/// <summary>All that a job's segments are made from. It names no path, since machines may mount one folder in different places.</summary>
/// <param name="Version">Of this format.</param>
/// <param name="Program">The versions of LiveRestore and of FFmpeg.</param>
/// <param name="Input">Its size, time and a hash.</param>
/// <param name="Chain">The stages, and a hash of each file that they read.</param>
/// <param name="Settings">The part, the segments' length and how they are encoded.</param>
internal sealed record JobRecord(int Version, string Program, string Input, string Chain, string Settings)
{
    private const int CurrentVersion = 2;

    // A small file is hashed whole. Of a large one, which every part would have to read, so many pieces are.
    private const int Pieces = 256, PieceBytes = 1 << 16;

    public static JobRecord Of(FileJob job, IReadOnlyList<Stage> stages, double frameRate, string segmentFormat)
    {
        string version = typeof(JobRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        return Of(job, stages, frameRate, segmentFormat, $"LiveRestore {version}, libavformat {FfmpegInstallation.Find()?.Library}");
    }

    /// <summary>A key for what the job asks for, whichever versions carry it out.</summary>
    public static string KeyOfRequest(FileJob job, IReadOnlyList<Stage> stages, double frameRate)
    {
        VideoWriterOptions writing = job.Writing;
        string encoding = Invariant($"codec={writing.Codec} encoder={writing.Encoder} crf={writing.Crf} lossless={writing.Lossless}");
        return (Of(job with { Segment = default }, stages, frameRate, encoding, program: "") with { Version = 0 }).Key();
    }

    /// <summary>A short name, which the files of this job's segments begin with.</summary>
    public string Key() => Hash(ToString())[..10];

    /// <summary>What is different in another record, in words.</summary>
    public string DifferenceFrom(JobRecord? other) =>
        other is null ? "a record that cannot be read"
        : other.Version != Version || other.Program != Program ? "a different version of LiveRestore or FFmpeg"
        : other.Input != Input ? "an input that has changed since"
        : other.Chain != Chain ? "a different chain"
        : "different settings";

    private static JobRecord Of(FileJob job, IReadOnlyList<Stage> stages, double frameRate, string encoding, string program) => new(
        CurrentVersion,
        program,
        IdentityOf(job.Input),
        string.Join(' ', stages.Select(Describe)),
        Invariant($"start={job.Reading.Start} duration={job.Reading.Duration} fps={frameRate} deinterlace={job.Reading.Deinterlace} ")
            + Invariant($"side-by-side={job.SideBySide} segment={job.Segment} {encoding}"));

    private static string Describe(Stage stage) =>
        stage.Files().Aggregate(stage.ToString(), (text, path) => $"{text.Replace(path, "", StringComparison.Ordinal)}[{HashOf(path)}]");

    private static string IdentityOf(string input)
    {
        if (File.Exists(input) || NumberedName.Parse(input) is not { } pattern)
            return $"{SizeAndTime(input)}, hash {HashOf(input)}";
        string[] pictures = [.. pattern.FindAll().Select(number => Invariant($"{number} {SizeAndTime(pattern.PathOf(number))}"))];
        return Invariant($"{pictures.Length} pictures, hash {Hash(string.Join('\n', pictures))}");
    }

    // File servers agree on times only to the second.
    private static string SizeAndTime(string path)
    {
        using FileStream file = InputFile.Open(path);
        return Invariant($"{file.Length} bytes, changed {File.GetLastWriteTimeUtc(file.SafeFileHandle):u}");
    }

    /// <summary>A hash of a file, or of pieces of a large one.</summary>
    public static string HashOf(string path)
    {
        using FileStream file = InputFile.Open(path);
        (var hash, byte[] piece) = (new XxHash3(), new byte[PieceBytes]);
        long length = file.Length, spread = Math.Max(length - PieceBytes, (Pieces - 1L) * PieceBytes);
        for (int i = 0; i < Pieces && (file.Position = spread * i / (Pieces - 1)) < length; i++)
            hash.Append(piece.AsSpan(0, file.ReadAtLeast(piece, piece.Length, throwOnEndOfStream: false)));
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    private static string Hash(string text) => Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(text)));
}
