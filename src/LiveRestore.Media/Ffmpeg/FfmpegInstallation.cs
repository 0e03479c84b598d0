using System.Collections.Concurrent;
using System.ComponentModel;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using LiveRestore.Frames;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>The ffmpeg and ffprobe programs on the PATH, and what they can do.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class FfmpegInstallation
{
    // Builds from source control have no release number, so features go by libavformat's.
    private static readonly Version Release44 = new(58, 76);
    private static readonly Version Release51 = new(59, 27);
    private static readonly Version Release60 = new(60, 0);
    private static readonly Version Release71 = new(61, 7);
    private static readonly Lazy<FfmpegInstallation?> OnPath = new(() =>
        ChildProcess.FindOnPath("ffmpeg") is { } ffmpeg && ChildProcess.FindOnPath("ffprobe") is { } ffprobe ? new(ffmpeg, ffprobe) : null);

    private readonly Task<Abilities> _abilities;
    private readonly Lazy<string> _codecs;
    private readonly ConcurrentDictionary<string, string> _encoderHelp = new();

    private FfmpegInstallation(string ffmpeg, string ffprobe)
    {
        (Program, ProbeProgram) = (ffmpeg, ffprobe);
        _abilities = Task.Factory.StartNew(AskAbilities, TaskCreationOptions.LongRunning);
        _codecs = new(() => ChildProcess.Run(Program, ["-codecs"], _ => { }).Output);
    }

    /// <summary>The command that installs FFmpeg on this system.</summary>
    public static string HowToInstall => InstallCommands.ForFfmpeg();

    /// <summary>The full path of ffmpeg.</summary>
    public string Program { get; }

    internal string ProbeProgram { get; }

    /// <summary>The version as FFmpeg spells it.</summary>
    public string Release => Known.Release;

    /// <summary>The options that pass every frame on with its own time.</summary>
    internal string[] KeepFrameTimes => Known.Library >= Release51 ? ["-fps_mode:v:0", "passthrough"] : ["-vsync", "passthrough"];

    /// <summary>The version of libavformat, which every build has.</summary>
    internal Version Library => Known.Library;

    /// <summary>Whether the setts filter can change a packet's duration.</summary>
    internal bool SetsDurations => Known.Library >= Release51;

    /// <summary>Whether the noise filter can drop packets by a formula.</summary>
    internal bool DropsPackets => Known.Library >= Release51;

    /// <summary>Whether a broadcast's zero is still placed by the streams in use when the input is given an offset.</summary>
    internal bool PlacesZeroDespiteOffset => Known.Library >= Release60;

    /// <summary>Whether a jump in a broadcast's times is mended alike whether its streams are copied or decoded.</summary>
    internal bool MendsJumpsAlike => Known.Library >= Release71;

    internal bool ReadsTiles => Known.Library >= Release71;

    /// <summary>Whether it cuts off the edges that a container hides.</summary>
    internal bool AppliesCrop => Known.Library >= Release71;

    internal IEnumerable<string> VideoEncoders => Known.Encoders.Where(encoder => encoder.Value.IsVideo).Select(encoder => encoder.Key);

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
    public bool HasEncoder(string name) => Known.Encoders.ContainsKey(name);

    /// <summary>FFmpeg's name for what a video encoder makes. Null if it has no such encoder.</summary>
    internal string? CodecOf(string encoder) => Known.Encoders.GetValueOrDefault(encoder) is (true, var codec) ? codec : null;

    internal bool CanDecode(string codec) => FlagsOf(codec) is ['D', ..];

    internal bool IsAlwaysLossless(string codec) => FlagsOf(codec) is [.., '.', 'S'];

    /// <summary>The pixel formats that an encoder takes. Empty if it takes any.</summary>
    internal string[] PixelFormatsOf(string encoder) => PixelFormatList().Match(HelpOf(encoder))
        .Groups[1].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    internal bool HasOption(string encoder, string option) => HelpOf(encoder).Contains($"  {option} ", StringComparison.Ordinal);

    internal ChildProcess Start(IEnumerable<string> arguments, FfmpegLog log, string? folder = null) =>
        ChildProcess.Start(Program, ["-nostdin", "-nostats", .. log.Options, .. arguments], log.Add, folder).WithWidePipes();

    /// <summary>What ffprobe answers about a file, and how it ended.</summary>
    internal (int Status, Probed Answer) Probe(string path, IEnumerable<string> question, FfmpegLog? log, CancellationToken stop)
    {
        log ??= new FfmpegLog();
        string[] limit = ["-max_pixels", FrameFormat.MaxPixels.ToString(CultureInfo.InvariantCulture)];
        string[] arguments = [.. log.Options, .. limit, "-of", "json", .. question, FileUrl(path)];
        (int status, string json) = ChildProcess.Run(ProbeProgram, arguments, log.Add, stop);
        return (status, Probed.Parse(json));
    }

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
        Dictionary<string, (bool, string)> encoders = EncoderLine().Matches(list).Select(match => match.Groups)
            .DistinctBy(line => line["name"].Value)
            .ToDictionary(
                line => line["name"].Value, line => (line["kind"].Value == "V", line[line["codec"].Success ? "codec" : "name"].Value));
        return new Abilities(release, library, encoders);
    }

    private string FlagsOf(string codec) =>
        Regex.Match(_codecs.Value, $@"^ (\S{{6}}) {Regex.Escape(codec)} ", RegexOptions.Multiline).Groups[1].Value;

    private string HelpOf(string encoder) =>
        _encoderHelp.GetOrAdd(encoder, name => ChildProcess.Run(Program, ["-hide_banner", "-h", $"encoder={name}"], _ => { }).Output);

    [GeneratedRegex(@"version (?<release>\S+).*libavformat +(?<major>\d+)\. *(?<minor>\d+)", RegexOptions.Singleline)]
    private static partial Regex Banner();

    [GeneratedRegex(@"^ (?<kind>[VAS])\S{5} (?<name>\w\S*)(?:.*\(codec (?<codec>\w+)\))?", RegexOptions.Multiline)]
    private static partial Regex EncoderLine();

    [GeneratedRegex("Supported pixel formats:(.*)")]
    private static partial Regex PixelFormatList();

    private sealed record Abilities(string Release, Version Library, Dictionary<string, (bool IsVideo, string Codec)> Encoders);
}
