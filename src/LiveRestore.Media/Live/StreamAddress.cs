using System.ComponentModel;
using System.Text.RegularExpressions;

namespace LiveRestore.Media.Live;

/// <summary>A stream's URL, which prints without its passwords and tokens.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class StreamAddress
{
    private const string Hidden = "***";

    private readonly string[] _secrets;

    private StreamAddress(string url, string scheme)
    {
        (WithSecrets, Scheme) = (url, scheme.ToLowerInvariant());
        _secrets = [.. Secret().Matches(url).Select(match => match.Value).SelectMany(Spellings)
            .Distinct().OrderByDescending(secret => secret.Length)];

        // A password with an unescaped @ or / is split by URL parsers, and its pieces turn up in their errors as a host or a path.
        static IEnumerable<string> Spellings(string secret) =>
            [secret, Uri.UnescapeDataString(secret), .. secret.Split('@', '/', '?', '#', ':').Where(piece => piece.Length > 2)];
    }

    internal string WithSecrets { get; }

    internal string Scheme { get; }

    /// <summary>Null if the text is no URL.</summary>
    internal static StreamAddress? TryParse(string text) =>
        SchemePrefix().Match(text) is { Success: true } match ? new StreamAddress(text, match.Groups[1].Value) : null;

    /// <summary>Any text, such as a command-line argument, without the passwords and tokens of the URL in it.</summary>
    public static string Hide(string text) => text.Contains("://", StringComparison.Ordinal) ? Secret().Replace(text, Hidden) : text;

    /// <summary>A message without the secrets of any of the command-line arguments that it quotes.</summary>
    public static string HideQuoted(string message, IEnumerable<string> arguments) => arguments.Where(argument => argument.Length > 0)
        .Aggregate(message, (text, argument) => text.Replace(argument, Hide(argument), StringComparison.Ordinal));

    /// <summary>Another program's message, without this address's secrets in whatever form it quotes them.</summary>
    internal string HideIn(string message) =>
        _secrets.Aggregate(
            message.Replace(WithSecrets, ToString(), StringComparison.Ordinal),
            (text, secret) => text.Replace(secret, Hidden, StringComparison.Ordinal));

    /// <inheritdoc/>
    public override string ToString() => Hide(WithSecrets);

    [GeneratedRegex("^([a-zA-Z][a-zA-Z0-9+.-]+)://")]
    private static partial Regex SchemePrefix();

    // A password runs to the last @; a user name alone is often a token; cameras also take passwords as parameters, even in the path.
    [GeneratedRegex(
        """(?<=://[^:/@\[]*:).+(?=@)|(?<=://)[^:/@]+(?=@)"""
        + """|(?<=[?&;/_][\w.-]*(?:pass|pwd|pw|secret|token|key|auth|sig|credential)[\w-]*=)[^&]+""",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Secret();
}
