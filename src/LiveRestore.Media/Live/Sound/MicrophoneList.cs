using System.Text.RegularExpressions;
using LiveRestore.Media.Ffmpeg;

namespace LiveRestore.Media.Live;

/// <summary>Lists the system's microphones, and finds the one that a user means. Neither opens any.</summary>
public static partial class MicrophoneList
{
    internal const string SystemsChoice = "default";

    /// <summary>Those of PulseAudio or PipeWire, or else ALSA; of DirectShow; or of AVFoundation.</summary>
    /// <exception cref="LiveRestoreException">FFmpeg is missing.</exception>
    public static IReadOnlyList<MicrophoneInfo> All() => Array.FindAll(Sources(), source => !source.IsMonitor);

    /// <summary>
    /// The microphone with this name or description, or the only one with it as a part. Null asks for the default. The monitor of an
    /// output is found only by a name that has the word "monitor" in it.
    /// </summary>
    /// <exception cref="LiveRestoreException">There is none, or several.</exception>
    public static MicrophoneInfo Find(string? name = null) => Choose(Sources(), name);

    /// <summary>The same microphone as it is listed now, if it is. The system's choice may be another by now.</summary>
    internal static MicrophoneInfo? FindAgain(MicrophoneInfo known, IEnumerable<MicrophoneInfo> now) =>
        now.Where(each => (each.Name, each.Id) == (known.Name, known.Id) && each.Name != SystemsChoice).ToArray() is [var only]
            ? only
            : null;

    internal static MicrophoneInfo Choose(IReadOnlyList<MicrophoneInfo> sources, string? name)
    {
        if (sources.FirstOrDefault(each => each.Name == name || each.Description == name) is { } exact)
            return exact;
        bool takesMonitors = name?.Contains("monitor", StringComparison.OrdinalIgnoreCase) == true;
        MicrophoneInfo[] all = [.. sources.Where(source => takesMonitors || !source.IsMonitor)];
        if (name is null or "" or SystemsChoice)
        {
            return all.FirstOrDefault(each => each.IsDefault)
                ?? throw new LiveRestoreException("No microphone is connected. Plug one in, or record without it.");
        }

        return all.Where(each => $"{each.Name}\n{each.Description}".Contains(name, StringComparison.OrdinalIgnoreCase)).ToArray() switch
        {
            [var only] => only,
            [] => throw new LiveRestoreException($"There is no microphone '{name}'.") { Cause = FailureCause.NoMicrophone },
            var several => throw new LiveRestoreException(
                $"'{name}' fits several microphones: {string.Join(", ", several.Select(each => each.Name))}. Give the whole name of one."),
        };
    }

    /// <summary>Reads what <c>ffmpeg -sources</c> prints. Of ALSA's names, most are converters, which hear nothing.</summary>
    internal static MicrophoneInfo[] Parse(string system, string sources)
    {
        MicrophoneInfo[] all = [.. Source().Matches(sources).Select(line =>
            new MicrophoneInfo(system, line.Groups["name"].Value, line.Groups["description"].Value.ReplaceLineEndings(", "))
            {
                IsDefault = line.Value[0] == '*' && !line.Groups["name"].Value.EndsWith(".monitor", StringComparison.Ordinal),
            })];
        return system != "alsa" ? all : Array.Exists(all, IsCard) ? Array.FindAll(all, each => each.IsDefault || IsCard(each)) : [];

        static bool IsCard(MicrophoneInfo each) => each.Name.Contains("CARD=", StringComparison.Ordinal);
    }

    /// <param name="devices">FFmpeg's list.</param>
    /// <param name="profile">Asks macOS which is its default, which the list does not tell.</param>
    internal static MicrophoneInfo[] Of(IEnumerable<ListedDevice> devices, Func<string> profile)
    {
        MicrophoneInfo[] all =
        [
            .. devices.Where(device => device.IsMicrophone).Select(device => device.Number is { } number
                ? new MicrophoneInfo("avfoundation", device.Name, device.Name, $"{number}") { Id = device.Id }
                : new MicrophoneInfo("dshow", device.Name, device.Name, device.Id)),
        ];
        if (all is not [{ IsNumbered: true }, _, ..])
            return all;
        string? name = DefaultIn(profile());
        if (Array.FindAll(all, each => each.Name == name) is not [var chosen])
            return [new MicrophoneInfo("avfoundation", SystemsChoice, "The system's choice") { IsDefault = true }, .. all];
        chosen.IsDefault = true;
        return all;
    }

    /// <summary>A Mac's microphones as they are numbered now, with no default among them.</summary>
    internal static MicrophoneInfo[] Renumbered() => Of(DeviceList.Read(), () => "");

    private static MicrophoneInfo[] Sources()
    {
        var ffmpeg = FfmpegInstallation.Require("A microphone");
        MicrophoneInfo[] all = !OperatingSystem.IsLinux() ? Of(DeviceList.Read(), Profile)
            : Ask("pulse") is [_, ..] served ? served
            : Ask("alsa");
        if (!Array.Exists(all, source => source.IsDefault))
            Array.Find(all, source => !source.IsMonitor)?.IsDefault = true;
        return all;

        MicrophoneInfo[] Ask(string system) =>
            Parse(system, ChildProcess.Run(ffmpeg.Program, ["-hide_banner", "-sources", system], _ => { }).Output);

        static string Profile() => ChildProcess.Run("/usr/sbin/system_profiler", ["-json", "SPAudioDataType"], _ => { }).Output;
    }

    private static string? DefaultIn(string profile) => Probed.Parse(profile).List("SPAudioDataType")
        .SelectMany(group => group.List("_items"))
        .FirstOrDefault(device => device["coreaudio_default_audio_input_device"] == "spaudio_yes")["_name"];

    // ALSA's descriptions may run over several lines.
    [GeneratedRegex(@"(?ms)^[* ] (?<name>\S+) \[(?<description>.*?)\](?: \([a-z, ]+\))?$(?=\n[* ] |\s*\z)")]
    private static partial Regex Source();
}
