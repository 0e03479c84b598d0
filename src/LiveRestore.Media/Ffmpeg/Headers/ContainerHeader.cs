namespace LiveRestore.Media.Ffmpeg.Headers;

/// <summary>The pixels that players hide at each edge of the stored picture.</summary>
internal readonly record struct HiddenEdges(long Left, long Right, long Top, long Bottom);

/// <summary>What a container says of how its picture is shown and its tracks are chosen, and FFmpeg may not pass on.</summary>
internal sealed record ContainerHeader
{
    public HiddenEdges Crop { get; init; }

    /// <summary>The width over the height at which the cropped picture is shown, if the container sets that.</summary>
    public double? CroppedShape { get; init; }

    /// <summary>The first two rows and columns of a display matrix.</summary>
    public double[]? Turn { get; init; }

    /// <summary>The picture's length, in its own ticks, as a fragmented file states it before any fragment has been written.</summary>
    public long? ForetoldTicks { get; init; }

    /// <summary>The frames that the index of a whole AVI lists.</summary>
    public int? IndexedFrames { get; init; }

    /// <summary>In words, what no output keeps.</summary>
    public IReadOnlyList<string> Extras { get; init; } = [];

    public static IEnumerable<string> Present(params IEnumerable<(bool IsPresent, string Name)> extras) =>
        extras.Where(extra => extra.IsPresent).Select(extra => extra.Name);
}
