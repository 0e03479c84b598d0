using System.Globalization;
using System.Text.Json;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>One object of ffprobe's answer: a stream, a frame, the format, or side data. What is absent reads as null or empty.</summary>
internal readonly struct Probed(JsonElement json)
{
    public bool Exists => json.ValueKind == JsonValueKind.Object;

    public int Index => (int)(Number("index") ?? 0);

    public string? Kind => this["codec_type"];

    public string? Codec => this["codec_name"];

    public bool IsCoverArt => Has("attached_pic");

    /// <summary>The container's own number for a stream, where FFmpeg tells it.</summary>
    public int? Id => this["id"] is ['0', 'x', .. var digits]
        && int.TryParse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int id) ? id : null;

    /// <summary>A stream's length as its header claims it.</summary>
    public double? StatedSeconds => Number("duration") ?? (TaggedEnd - (Number("start_time") ?? 0));

    /// <summary>When a stream of Matroska ends, by a tag that has more decimals than a TimeSpan takes.</summary>
    public double? TaggedEnd => (Tag("DURATION") ?? Tag("DURATION-eng")) is { Length: > 16 } tag
        && TimeSpan.TryParse(tag[..16], CultureInfo.InvariantCulture, out TimeSpan end) ? end.TotalSeconds : null;

    /// <summary>A stream for people: "audio stream 2 (ac3, deu)".</summary>
    public string InWords =>
        $"{(IsCoverArt ? "cover art" : Kind ?? "data")} stream {Index} ({Tag("filename") ?? Codec ?? this["codec_tag_string"]?.Trim()}"
        + $"{(Tag("language") is { } language and not "und" ? $", {language}" : "")})";

    public IEnumerable<string> Keys => Exists ? json.EnumerateObject().Select(property => property.Name) : [];

    public string? this[string key] => Exists && json.TryGetProperty(key, out JsonElement value)
        && value.ToString() is not ("unknown" or "unspecified" or "reserved" or "N/A") and var text ? text : null;

    public static Probed Parse(string text)
    {
        try
        {
            return new Probed(JsonElement.Parse(text));
        }
        catch (JsonException)
        {
            return default;
        }
    }

    /// <summary>Whether a stream has a disposition, such as "default" or "forced".</summary>
    public bool Has(string disposition) => Child("disposition")[disposition] == "1";

    /// <summary>A decimal or a fraction.</summary>
    public double? Number(string key) => this[key]?.Split('/') switch
    {
        [var number] => Parsed(number),
        [var above, var below] when Parsed(below) > 0 => Parsed(above) / Parsed(below),
        _ => null,
    };

    public Probed Child(string key) => Exists && json.TryGetProperty(key, out JsonElement value) ? new Probed(value) : default;

    public Probed[] List(string key) =>
        Exists && json.TryGetProperty(key, out JsonElement list) ? [.. list.EnumerateArray().Select(item => new Probed(item))] : [];

    /// <summary>Containers differ in the letter case of tags.</summary>
    public string? Tag(string name) => Child("tags") is var tags
        && tags.Keys.FirstOrDefault(key => key.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found ? tags[found] : null;

    public Probed SideData(string type) =>
        Array.Find(List("side_data_list"), data => data["side_data_type"]?.Contains(type, StringComparison.OrdinalIgnoreCase) == true);

    private static double? Parsed(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : null;
}
