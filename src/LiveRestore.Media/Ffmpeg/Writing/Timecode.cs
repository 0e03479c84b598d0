using System.Globalization;
using System.Text.RegularExpressions;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>SMPTE time codes, such as 01:00:00:00. A semicolon marks NTSC's count, which skips numbers in nine minutes of ten.</summary>
internal static partial class Timecode
{
    /// <summary>The code of the first frame at or after <paramref name="time"/>. Null if the code or the rate makes no sense.</summary>
    public static string? After(string code, TimeSpan time, double frameRate)
    {
        int rate = (int)Math.Round(frameRate);
        if (Parts().Match(code) is not { Success: true, Groups: var parts } || rate is < 1 or > 1000)
            return null;
        int skipped = parts[4].Value != ":" && rate % 30 == 0 ? rate / 15 : 0;
        long minutes = (60 * Part(1)) + Part(2);
        long frame = (((60 * minutes) + Part(3)) * rate) + Part(5) - (skipped * (minutes - (minutes / 10)))
            + (long)Math.Ceiling((time.TotalSeconds * frameRate) - 1e-4);

        (long tens, long rest) = Math.DivRem(frame, (600L * rate) - (9 * skipped));
        (long seconds, long number) = Math.DivRem(frame + (skipped * ((9 * tens) + ((rest - skipped) / ((60L * rate) - skipped)))), rate);
        return FormattableString.Invariant($"{seconds / 3600 % 24:00}:{seconds / 60 % 60:00}:{seconds % 60:00}{parts[4].Value}{number:00}");

        long Part(int index) => int.Parse(parts[index].Value, CultureInfo.InvariantCulture);
    }

    /// <summary>The code of the same moment at another rate. It stays a drop-frame code where that rate has one.</summary>
    public static string AtRate(string code, double frameRate, double newRate)
    {
        (int from, int to) = ((int)Math.Round(frameRate), (int)Math.Round(newRate));
        if (from == to || Parts().Match(code) is not { Success: true, Groups: var parts })
            return code;
        int number = int.Parse(parts[5].Value, CultureInfo.InvariantCulture) * to / from;
        return FormattableString.Invariant($"{code[..parts[4].Index]}{(to % 30 == 0 ? parts[4].Value : ":")}{number:00}");
    }

    [GeneratedRegex("^([0-9]{1,2}):([0-9]{2}):([0-9]{2})([:;.])([0-9]{1,3})$")]
    private static partial Regex Parts();
}
