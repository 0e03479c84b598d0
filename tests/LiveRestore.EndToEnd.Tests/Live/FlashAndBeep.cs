using System.Globalization;
using System.Runtime.InteropServices;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

/// <summary>Footage that flashes and beeps at the same moments, and finding both in a recording of it.</summary>
internal static class FlashAndBeep
{
    /// <summary>Makes a clip with both for a fifth of a second, 0.2 s into each 0.6 s. Its sound may be longer than its picture.</summary>
    public static string Flashes(this Workspace folder, string name, double seconds, double soundSeconds, string options = "")
    {
        const string Lit = @"between(mod(t\,0.6)\,0.199\,0.399)";
        return folder.Ffmpeg(
            FormattableString.Invariant($"-f lavfi -i color=black:s=64x48:r=25:d={seconds},negate=enable='{Lit}' ")
            + FormattableString.Invariant($"-f lavfi -i aevalsrc=0.5*sin(6000*t)*{Lit}:d={soundSeconds} -pix_fmt yuv420p {options}"),
            name);
    }

    /// <summary>Each flash that begins after a dark frame has a beep within 40 ms, and there are at least so many.</summary>
    public static void AssertInStep(this Workspace folder, string name, int flashes)
    {
        (double[] seen, double[] heard) = (folder.FlashesIn(name), folder.BeepsIn(name));
        string found = $"Flashes at {string.Join(' ', seen)}; beeps at {string.Join(' ', heard)}.";
        Assert.True(seen.Length >= flashes, found);
        Assert.All(seen, flash => Assert.True(heard.Any(beep => Math.Abs(beep - flash) < 0.04), found));
    }

    /// <summary>A flash that follows a dropped frame may have begun earlier, and is left out.</summary>
    public static double[] FlashesIn(this Workspace folder, string name)
    {
        double[] times = folder.Times(name, "v");
        bool[] lit = [.. folder.Decode(name, "-s 2x2 -pix_fmt gray").Chunk(4).Select(picture => picture[0] > 128)];
        return [.. Enumerable.Range(1, times.Length - 1)
            .Where(i => lit[i] && !lit[i - 1] && times[i] - times[i - 1] < 0.06).Select(i => times[i])];
    }

    public static double[] BeepsIn(this Workspace folder, string name)
    {
        const int Rate = 8000;
        (short[] samples, double start, int lastLoud) = (folder.Hear(name, Rate), folder.Times(name, "a")[0], -Rate);
        List<double> beeps = [];
        for (int i = 0; i < samples.Length; i++)
        {
            if (Math.Abs((int)samples[i]) < 3000)
                continue;
            if (i - lastLoud > Rate / 10)
                beeps.Add(Math.Round(start + ((double)i / Rate), 3));
            lastLoud = i;
        }

        return [.. beeps];
    }

    /// <summary>The sound as a player that follows no timestamp would play it.</summary>
    public static short[] Hear(this Workspace folder, string name, int rate) => [.. MemoryMarshal.Cast<byte, short>(
        folder.RunOther("ffmpeg", "-v", "error", "-i", name, "-ac", "1", "-ar", $"{rate}", "-f", "s16le", "-").Succeeds().OutputBytes)];

    public static double[] Times(this Workspace folder, string name, string stream) =>
    [
        .. folder.Probe(name, $"-select_streams {stream} -show_entries frame=best_effort_timestamp_time").GetProperty("frames")
            .EnumerateArray().Select(frame => double.Parse(
                frame.GetProperty("best_effort_timestamp_time").GetString(), CultureInfo.InvariantCulture)),
    ];
}
