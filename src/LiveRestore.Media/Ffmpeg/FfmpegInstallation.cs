using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>The ffmpeg and ffprobe programs on the PATH, and what they can do.</summary>
public sealed partial class FfmpegInstallation
{
    // Builds from source control have no release number, so features go by libavformat's.
    private static readonly Version Release44 = new(58, 76);
    private static readonly Version Release51 = new(59, 27);
    private static readonly Lazy<FfmpegInstallation?> OnPath = new(() =>
        ChildProcess.FindOnPath("ffmpeg") is { } ffmpeg && ChildProcess.FindOnPath("ffprobe") is { } ffprobe ? new(ffmpeg, ffprobe) : null);

    private readonly Task<Abilities> _abilities;
    private readonly Lazy<HashSet<string>> _decodable;
    private readonly ConcurrentDictionary<string, string[]> _pixelFormats = new();

    private FfmpegInstallation(string ffmpeg, string ffprobe)
    {
        (Program, ProbeProgram) = (ffmpeg, ffprobe);
        _abilities = Task.Factory.StartNew(AskAbilities, TaskCreationOptions.LongRunning);
        _decodable = new(() => Names(DecodableLine(), ChildProcess.Run(Program, ["-codecs"], _ => { }).Output));
    }

    /// <summary>The command that installs FFmpeg on this system.</summary>
    public static string HowToInstall =>
        OperatingSystem.IsWindows()
            ? "winget install Gyan.FFmpeg"
            : OperatingSystem.IsMacOS() ? "brew install ffmpeg" : "sudo apt-get install ffmpeg";

    /// <summary>The full path of ffmpeg.</summary>
    public string Program { get; }

    internal string ProbeProgram { get; }

    /// <summary>The version as FFmpeg spells it.</summary>
    public string Release => Known.Release;

    /// <summary>The options that pass every frame on with its own time.</summary>
    internal string[] KeepFrameTimes => Known.Library >= Release51 ? ["-fps_mode:v:0", "passthrough"] : ["-vsync", "passthrough"];

    private Abilities Known => _abilities.GetAwaiter().GetResult();

    /// <summary>Null if either program is missing. It starts asking for the version, and does not wait for the answer.</summary>
    public static FfmpegInstallation? Find() => OnPath.Value;

    /// <summary>As <see cref="Find"/>, but a missing program is an error that says how to install it.</summary>
    /// <param name="purpose">What needs it, to begin a sentence: "Recording".</param>
    public static FfmpegInstallation Require(string purpose) =>
        Find() ?? throw new LiveRestoreException(
            $"{purpose} needs FFmpeg, and ffmpeg or ffprobe is not on the PATH. Install it: {HowToInstall}");

    /// <summary>A path that FFmpeg cannot take for an option or a protocol.</summary>
    internal static string FileUrl(string path) => "file:" + Path.GetFullPath(path);

    internal static string Seconds(TimeSpan time) => time.TotalSeconds.ToString("0.######", CultureInfo.InvariantCulture);

    /// <summary>Makes sure that both programs run, and are recent enough.</summary>
    /// <exception cref="LiveRestoreException">One does not.</exception>
    public void Verify()
    {
        _ = Release;
        if (ChildProcess.Run(ProbeProgram, ["-version"], _ => { }).Status != 0)
            throw new LiveRestoreException($"{ProbeProgram} does not run. Install it again: {HowToInstall}");
    }

    /// <summary>Whether it was built with an encoder. One for hardware may still find no device.</summary>
    public bool HasEncoder(string name) => Known.Encoders.Contains(name);

    internal bool CanDecode(string codec) => _decodable.Value.Contains(codec);

    /// <summary>The pixel formats that an encoder takes. Empty if it takes any.</summary>
    internal string[] PixelFormatsOf(string encoder) => _pixelFormats.GetOrAdd(encoder, name =>
        PixelFormatList().Match(ChildProcess.Run(Program, ["-hide_banner", "-h", $"encoder={name}"], _ => { }).Output)
            .Groups[1].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));

    internal ChildProcess Start(IEnumerable<string> arguments, FfmpegLog log) =>
        ChildProcess.Start(Program, ["-nostdin", "-nostats", .. FfmpegLog.Options, .. arguments], log.Add).WithWidePipes();

    /// <summary>Runs a job that uses no pipe, and tells whether it succeeded.</summary>
    internal bool TryRun(IEnumerable<string> arguments)
    {
        using ChildProcess child = Start(arguments, new FfmpegLog());
        return child.WaitForExit() == 0;
    }

    private Abilities AskAbilities()
    {
        var banner = new StringBuilder();
        (int status, string list) = ChildProcess.Run(Program, ["-encoders"], line => banner.AppendLine(line));
        Match version = Banner().Match(banner.ToString());
        if (status != 0 || !version.Success)
        {
            string said = banner.ToString().Trim().Split('\n')[0].Trim();
            throw new LiveRestoreException(
                $"{Program} does not run (status {status}{(said.Length > 0 ? $": {said}" : "")}). Install it again: {HowToInstall}");
        }

        var library = Version.Parse($"{version.Groups["major"].Value}.{version.Groups["minor"].Value}");
        string release = version.Groups["release"].Value;
        if (library < Release44)
            throw new LiveRestoreException($"FFmpeg {release} is too old. Install 4.4 or later: {HowToInstall}");
        return new Abilities(release, library, Names(EncoderLine(), list));
    }

    private static HashSet<string> Names(Regex line, string list) => [.. line.Matches(list).Select(match => match.Groups[1].Value)];

    [GeneratedRegex(@"version (?<release>\S+).*libavformat +(?<major>\d+)\. *(?<minor>\d+)", RegexOptions.Singleline)]
    private static partial Regex Banner();

    [GeneratedRegex(@"^ [VAS]\S{5} (\w\S*)", RegexOptions.Multiline)]
    private static partial Regex EncoderLine();

    [GeneratedRegex(@"^ D\S{5} (\w\S*)", RegexOptions.Multiline)]
    private static partial Regex DecodableLine();

    [GeneratedRegex("Supported pixel formats:(.*)")]
    private static partial Regex PixelFormatList();

    private sealed record Abilities(string Release, Version Library, HashSet<string> Encoders);
}
