using System.Text.RegularExpressions;
using LiveRestore.Media.Ffmpeg;

namespace LiveRestore.Media.Live;

/// <summary>Lists the system's microphones, and finds the one that a user means. Neither opens any.</summary>
public static partial class MicrophoneList
{
    /// <summary>Those of PulseAudio or PipeWire, or else ALSA; of DirectShow; or of AVFoundation.</summary>
    /// <exception cref="LiveRestoreException">FFmpeg is missing.</exception>
    public static IReadOnlyList<MicrophoneInfo> All()
    {
        var ffmpeg = FfmpegInstallation.Require("A microphone");
        MicrophoneInfo[] all = !OperatingSystem.IsLinux() ? Of(DeviceList.Read())
            : Sources("pulse") is [_, ..] served ? served
            : Sources("alsa");
        if (all.Length > 0 && !Array.Exists(all, microphone => microphone.IsDefault))
            all[0].IsDefault = true;
        return all;

        MicrophoneInfo[] Sources(string system) =>
            Parse(system, ChildProcess.Run(ffmpeg.Program, ["-hide_banner", "-sources", system], _ => { }).Output);
    }

    /// <summary>The microphone with this name or description, or the only one with it as a part. Null asks for the default.</summary>
    /// <exception cref="LiveRestoreException">There is none, or several.</exception>
    public static MicrophoneInfo Find(string? name = null) => Choose(All(), name);

    internal static MicrophoneInfo Choose(IReadOnlyList<MicrophoneInfo> all, string? name)
    {
        if (all.FirstOrDefault(each => each.Name == name || each.Description == name) is { } exact)
            return exact;
        if (name is null or "" or "default")
        {
            return all.FirstOrDefault(each => each.IsDefault)
                ?? throw new LiveRestoreException("No microphone is connected. Plug one in, or record without it.");
        }

        return all.Where(each => $"{each.Name}\n{each.Description}".Contains(name, StringComparison.OrdinalIgnoreCase)).ToArray() switch
        {
            [var only] => only,
            [] => throw new LiveRestoreException($"There is no microphone '{name}'. 'liverestore microphones' lists what is connected."),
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
                IsDefault = line.Value[0] == '*',
            })];
        return system != "alsa" ? all : Array.Exists(all, IsCard) ? Array.FindAll(all, each => each.IsDefault || IsCard(each)) : [];

        static bool IsCard(MicrophoneInfo each) => each.Name.Contains("CARD=", StringComparison.Ordinal);
    }

    internal static MicrophoneInfo[] Of(IEnumerable<ListedDevice> devices) =>
    [
        .. devices.Where(device => device.IsMicrophone).Select(device => device.Number is { } number
            ? new MicrophoneInfo("avfoundation", device.Name, device.Name, $"{number}")
            : new MicrophoneInfo("dshow", device.Name, device.Name, device.Id)),
    ];

    // ALSA's descriptions may run over several lines.
    [GeneratedRegex(@"(?ms)^[* ] (?<name>\S+) \[(?<description>.*?)\](?: \([a-z, ]+\))?$(?=\n[* ] |\s*\z)")]
    private static partial Regex Source();
}
