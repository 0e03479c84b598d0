using System.Globalization;
using System.Text.RegularExpressions;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>A camera or a microphone of Windows or macOS. A capture card may be both.</summary>
/// <param name="Name">What the system calls it.</param>
/// <param name="IsCamera">It has a place among the cameras.</param>
/// <param name="IsMicrophone">It gives sound alone.</param>
/// <param name="Id">DirectShow's alternative name, or AVFoundation's unique ID where FFmpeg tells it.</param>
/// <param name="Number">Its number in AVFoundation's list.</param>
internal sealed record ListedDevice(string Name, bool IsCamera, bool IsMicrophone, string? Id = null, int? Number = null);

/// <summary>What FFmpeg lists of DirectShow and AVFoundation.</summary>
internal static partial class DeviceList
{
    public static List<ListedDevice> Read()
    {
        string system = OperatingSystem.IsWindows() ? "dshow" : "avfoundation";
        List<string> log = [];
        if (FfmpegInstallation.Find() is { } ffmpeg)
            ChildProcess.Run(ffmpeg.Program, ["-hide_banner", "-f", system, "-list_devices", "true", "-i", ""], log.Add);
        return Parse(log);
    }

    /// <summary>Old versions and AVFoundation put a heading before the sound devices; new ones say what each device gives.</summary>
    public static List<ListedDevice> Parse(IEnumerable<string> log)
    {
        List<ListedDevice> devices = [];
        bool amongMicrophones = false;
        foreach (string line in log)
        {
            if (AlternativeName().Match(line) is { Success: true } alternative && devices.Count > 0)
            {
                devices[^1] = devices[^1] with { Id = alternative.Groups[1].Value };
            }
            else if (Device().Match(line) is { Success: true, Groups: var parts })
            {
                bool isMicrophone = amongMicrophones || parts["kinds"].Value == "audio";
                bool isScreen = parts["number"].Success && parts["name"].Value.StartsWith("Capture screen", StringComparison.Ordinal);
                devices.Add(new ListedDevice(
                    parts["name"].Value, !isMicrophone && !isScreen, isMicrophone, parts["id"].Success ? parts["id"].Value : null,
                    parts["number"].Success ? int.Parse(parts["number"].Value, CultureInfo.InvariantCulture) : null));
            }
            else
            {
                amongMicrophones |= SoundHeading().IsMatch(line);
            }
        }

        return devices;
    }

    [GeneratedRegex("(?:DirectShow|AVFoundation) audio devices")]
    private static partial Regex SoundHeading();

    [GeneratedRegex("""\] +Alternative name "(.+)"$""")]
    private static partial Regex AlternativeName();

    [GeneratedRegex(
        """^\[[^\]]*\] +(?:"(?<name>.+)"(?: \((?<kinds>[a-z, ]+)\))?"""
        + @"|\[(?<number>\d{1,6})\] (?<name>.+?)(?: +\[uid:(?<id>[^\]]*)\].*)?)$")]
    private static partial Regex Device();
}
