using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Hosting;

/// <summary>
/// The random first folder of every address of one run. A cookie would not do: browsers send it to every port of 127.0.0.1, and so
/// to other users' servers.
/// </summary>
internal sealed class Secret
{
    private const int HexDigits = 32;

    private int _isTicketUsed;

    /// <summary>A slash and the secret.</summary>
    public string Root { get; } = RandomPath();

    /// <summary>A path that leads to <see cref="Root"/> once. It is for a browser's command line, which other users can read.</summary>
    public string Ticket { get; } = RandomPath();

    /// <summary>Whether the request knows the secret. If so, its path is left without it.</summary>
    public bool Unlocks(HttpRequest request)
    {
        string path = request.Path.Value ?? "";
        int end = path.Length > Root.Length && path[Root.Length] == '/' ? Root.Length : path.Length;
        if (!AreEqual(path.AsSpan(0, end), Root))
            return false;
        (request.PathBase, request.Path) = (new PathString(Root), new PathString(path[end..]));
        return true;
    }

    public bool Redeems(HttpRequest request) => AreEqual(request.Path.Value, Ticket) && Interlocked.Exchange(ref _isTicketUsed, 1) == 0;

    private static string RandomPath() => "/" + RandomNumberGenerator.GetHexString(HexDigits, lowercase: true);

    private static bool AreEqual(ReadOnlySpan<char> given, ReadOnlySpan<char> secret) =>
        CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(given), MemoryMarshal.AsBytes(secret));
}
