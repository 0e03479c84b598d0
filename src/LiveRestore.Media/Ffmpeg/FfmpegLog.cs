using System.Text.RegularExpressions;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>Keeps, of all that FFmpeg says, the few lines that explain a failure or show that the input is damaged.</summary>
/// <param name="listener">
/// If given, FFmpeg also prints its information, and this gets every line first. It returns true for one that it has dealt with.
/// </param>
internal sealed partial class FfmpegLog(Predicate<string>? listener = null)
{
    /// <summary>FFmpeg's exit status after it has wound up on a signal.</summary>
    private const int StoppedStatus = 255;

    private static readonly string[] SystemErrors =
    [
        "No space left on device", "Disk quota exceeded", "File too large", "Input/output error", "Read-only file system",
        "Cannot allocate memory",
    ];

    // A broadcast recording or a seek starts between key frames, and decoders complain until the first whole picture.
    private static readonly string[] HarmlessErrors =
    [
        "non-existing PPS", "non-existing SPS", "decode_slice_header error", "no frame!", "PPS id out of range",
        "Invalid frame dimensions 0x0",
        "mmco: unref short failure", "co located POCs unavailable", "number of reference frames",
        "reference picture missing during reorder",
        "Missing reference picture", "illegal short term buffer state", "unable to decode APP fields", "non monotonically increasing dts",
        "SEI type", "Referenced QT chapter track not found", "header damaged",
    ];

    private volatile string? _firstError;
    private volatile string? _lastLine;
    private volatile string? _systemError;
    private volatile string? _damage;
    private volatile bool _corruptPacket;

    public string[] Options => ["-hide_banner", "-loglevel", listener is null ? "repeat+level+warning" : "repeat+level+info"];

    /// <summary>The first sign that frames were lost or could not be decoded.</summary>
    public string? Damage => _damage;

    /// <summary>A packet was short or out of sequence, even if it could be decoded.</summary>
    public bool SawCorruptPacket => _corruptPacket;

    /// <summary>A failure of the disk or the system. Some versions of FFmpeg report success after one.</summary>
    public string? SystemError => _systemError;

    public void Add(string line)
    {
        if (listener?.Invoke(line) == true)
            return;
        Match parts = Line().Match(line);
        (string level, string text) = (parts.Groups["level"].Value, parts.Groups["text"].Value.Trim().TrimEnd('.', '!'));

        // An output that is thrown away complains of the times before a seek's target.
        if (text.Length == 0 || level == "info" || line.StartsWith("[null @", StringComparison.Ordinal))
            return;
        _lastLine = text;
        bool isError = level is "error" or "fatal" or "panic";
        if (isError)
            _systemError ??= Array.Find(SystemErrors, error => text.EndsWith(error, StringComparison.Ordinal));
        if (isError && !HarmlessErrors.Any(harmless => line.Contains(harmless, StringComparison.Ordinal)))
        {
            _firstError ??= text;
            _damage ??= text;
        }
        else if (level == "warning" && text.Contains("corrupt decoded frame", StringComparison.Ordinal))
        {
            _damage ??= "a frame is corrupt";
        }
        else if (level == "warning" && CorruptPacket().IsMatch(text))
        {
            _corruptPacket = true;
        }
    }

    /// <summary>Whether a status means that something else ended the program.</summary>
    public static bool WasStopped(int status) => status is StoppedStatus or 128 + 2 or 128 + 9 or 128 + 15;

    /// <summary>A decoder that has been started in the middle complains until it has found its feet.</summary>
    public void ForgetDamage() => (_damage, _corruptPacket) = (null, false);

    /// <summary>Why a program that ended with <paramref name="status"/> failed, as part of a sentence.</summary>
    public string Cause(int status) => _systemError ?? status switch
    {
        128 + 9 => "FFmpeg was killed, perhaps for lack of memory",
        128 + 25 => "File too large",
        128 + 4 or 128 + 6 or 128 + 7 or 128 + 8 or 128 + 11 => $"FFmpeg crashed with signal {status - 128}",
        StoppedStatus or 128 + 15 when _firstError is null => "FFmpeg was stopped by a signal",
        _ => _firstError ?? _lastLine ?? $"FFmpeg ended with status {status}",
    };

    // [h264 @ 0x55d0] [error] file:/a/b.mp4: text
    [GeneratedRegex(@"^(?:\[[^\]]* @ [^\]]*\] )*(?:\[(?<level>[a-z]+)\] )?(?:file:.*?: )?(?<text>.*)")]
    private static partial Regex Line();

    [GeneratedRegex("Packet corrupt|corrupt input packet")]
    private static partial Regex CorruptPacket();
}
