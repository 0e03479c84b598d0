using System.Globalization;
using System.Net;
using LiveRestore.Media.Live;

namespace LiveRestore.Cli.Page;

/// <summary>The ports that an option may name.</summary>
internal static class Ports
{
    private const int Least = 1024;

    public static int Read(string option, string text, string advice = "") =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int port) && port is 0 or (>= Least and <= IPEndPoint.MaxPort)
            ? port
            : throw new UsageException(
                $"{option} takes a port from {Least} to {IPEndPoint.MaxPort}, or 0 for any free one, "
                + $"not '{StreamAddress.Hide(text)}'. {advice}".TrimEnd());
}
