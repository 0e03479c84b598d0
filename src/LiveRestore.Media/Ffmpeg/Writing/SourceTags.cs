using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>Keeps a file's tags, except those that describe bytes which are gone.</summary>
internal sealed class SourceTags(SourceFile source, Container container)
{
    private const string Apple = "com.apple.quicktime.";

    private static readonly string[] KnownToBoth =
    [
        "title", "artist", "album", "date", "comment", "genre", "copyright", "description", "keywords", "location", "creation_time",
        "timecode",
    ];

    private static readonly string[] KnownToQuickTime = [.. KnownToBoth, "make", "model"];

    private static readonly string[] KnownToMp4 =
    [
        .. KnownToBoth, "album_artist", "composer", "grouping", "lyrics", "synopsis", "show", "episode_id", "network", "episode_sort",
        "season_number", "media_type", "hd_video", "gapless_playback", "compilation", "track", "disc",
    ];

    /// <summary>The tags of the whole file that an MP4 or QuickTime output has no standard atom for.</summary>
    public IReadOnlyList<(string Key, string Value)> QuickTimeKeys { get; } = container.Muxer is "mp4" or "mov"
        ? [.. source.Tags.Where(tag => !(container.Muxer == "mov" ? KnownToQuickTime : KnownToMp4).Contains(tag.Key.ToLowerInvariant()))
            .Select(tag => tag with { Key = KeyFor(tag.Key) }).DistinctBy(tag => tag.Key)]
        : [];

    /// <summary>The options for the file as a whole and for the restored picture.</summary>
    public IEnumerable<string> Arguments(int input) =>
    [
        "-map_metadata", Invariant($"{input}"),
        .. source.Container.Child("tags").Keys.Where(SourceFile.DescribesBytes).SelectMany(key => Set("-metadata", key, "")),
        .. OfStream(source.Video, input, 0, reencoded: true), "-disposition:0", "default", .. Timecodes(),
    ];

    public IEnumerable<string> OfStream(Probed stream, int input, int output, bool reencoded) =>
    [
        Invariant($"-map_metadata:s:{output}"), Invariant($"{input}:s:{stream.Index}"),
        .. stream.Child("tags").Keys.Where(key => (reencoded || source.IsPart) && SourceFile.DescribesBytes(key))
            .SelectMany(key => Set(Invariant($"-metadata:s:{output}"), key, "")),
    ];

    private static string KeyFor(string key) => key.ToLowerInvariant() switch
    {
        "make" or "model" => Apple + key.ToLowerInvariant(),

        // Matroska spells every name in capitals.
        var lower when lower.StartsWith("com.", StringComparison.Ordinal) && !key.Any(char.IsLower) => lower.Replace("iso6709", "ISO6709"),
        _ => key,
    };

    private static string[] Set(string option, string key, string value) => [option, $"{key}={value}"];

    // A time code names the first frame, and a part begins at a later one.
    private IEnumerable<string> Timecodes()
    {
        (string? ofFile, string? ofPicture) = (source.Container.Tag("timecode"), source.Video.Tag("timecode"));
        string? code = ofPicture ?? ofFile
            ?? source.Streams.Select(stream => stream.Tag("timecode")).FirstOrDefault(tag => tag is not null);
        double rate = source.Video.Number("r_frame_rate") ?? 0;
        if (code is null || Timecode.After(code, source.Start, rate) is not { } later)
            return [];
        later = Timecode.AtRate(later, rate, rate * source.RateFactor.Value);
        string[] ofWhole = ofPicture is null || ofFile is not null ? Set("-metadata", "timecode", later) : [];
        return [.. ofWhole, .. Set("-metadata:s:0", "timecode", later)];
    }
}
