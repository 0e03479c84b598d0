using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>
/// Compares when each track of a finished file starts and ends with when it was meant to. Headers are asked first, and where they
/// disagree or are silent, the packets decide. All times count from the picture's first frame.
/// </summary>
/// <param name="path">The finished file.</param>
/// <param name="video">Its picture.</param>
/// <param name="picture">When the picture was meant to be shown, on the timeline of the frames that were written.</param>
/// <param name="stop">Gives up.</param>
internal sealed class TimingAudit(string path, Probed video, Extent picture, CancellationToken stop)
{
    // Encoders pad sound to whole packets, and a part begins and ends with one.
    private const double StartTolerance = 0.15, EndTolerance = 0.25;

    // MP4 fills the pauses between subtitles with empty ones.
    private const int EmptySubtitleBytes = 2;

    private Dictionary<int, Extent>? _written, _given;

    private Dictionary<int, Extent> Written => _written ??= Scan(path, []);

    /// <summary>What is wrong with the picture's length, if anything is.</summary>
    public string? OfPicture(double interval)
    {
        (double meant, double tolerance) = (picture.End - picture.Start, Math.Max(EndTolerance, 2.5 * interval));
        if (Math.Abs(video.StatedSeconds - meant ?? double.NaN) <= tolerance || !Written.TryGetValue(video.Index, out Extent found))
            return null;
        double hold = picture.End - picture.LastStart;
        double length = hold > tolerance && video.StatedSeconds is { } stated ? stated : found.LastStart - found.Start + hold;
        return Math.Abs(length - meant) > tolerance ? Invariant($"the picture lasts {length:0.##} s in place of {meant:0.##} s") : null;
    }

    /// <summary>What is wrong with the start or the end of a track of sound or subtitles, if anything is.</summary>
    /// <param name="source">The file that it comes from.</param>
    /// <param name="meant">The track there.</param>
    /// <param name="held">The track in the finished file.</param>
    /// <param name="isPadded">The container has no times, so silence is put before sound that begins late.</param>
    public string? OfTrack(SourceFile source, Probed meant, Probed held, bool isPadded)
    {
        // Where FFmpeg has mended jumps, the source's times say nothing of the output's.
        double? earliest = source.Sound.Append(source.Video).Min(stream => stream.Number("start_time"));
        double zero = (source.HasLooseTimes ? earliest : null) ?? source.Zero;
        bool isSound = meant.Kind == "audio";
        if ((source.IsPart && !isSound) || (source.HasLooseTimes && !RanThrough(source, zero)))
            return null;
        double first = zero + source.Start.TotalSeconds, last = first + (source.Length?.TotalSeconds ?? double.PositiveInfinity);
        if ((Stated(meant), Stated(held)) is ({ } claimed, { } stated) && Difference(claimed, stated, Stated(video)?.Start ?? 0) is null)
            return null;
        _given ??= Scan(source.Path, source.DeepSearch);
        return _given.TryGetValue(meant.Index, out Extent given) && given.End > first && given.Start < last
            && Written.TryGetValue(held.Index, out Extent found) && Written.TryGetValue(video.Index, out Extent shown)
            ? Difference(Comparable(given), Comparable(found), shown.Start)
            : null;

        // Not every format says how long a subtitle stays.
        Extent Comparable(Extent extent) => isSound ? extent : extent with { End = extent.LastStart };

        string? Difference(Extent before, Extent after, double pictureStart)
        {
            double late = after.Start - pictureStart - (Math.Clamp(before.Start, first, last) - first - picture.Start);
            double longer = after.End - pictureStart - (Math.Clamp(before.End, first, last) - first - picture.Start);
            return Math.Abs(late) > StartTolerance && !(isPadded && late < 0) ? InWords("starts", late)
                : Math.Abs(longer) > EndTolerance ? InWords("ends", longer) : null;
        }

        string InWords(string does, double late) =>
            Invariant($"{meant.InWords} {does} {Math.Abs(late):0.##} s {(late > 0 ? "late" : "early")}");
    }

    private static Extent? Stated(Probed stream) => (stream.Number("start_time"), stream.StatedSeconds) is ({ } start, { } length)
        ? new Extent(start, start + length, start + length)
        : null;

    private bool RanThrough(SourceFile source, double zero) => source is { IsPart: false, ClockJumps: false }
        && Stated(source.Video) is { } stated && Math.Abs(stated.End - zero - picture.End) < EndTolerance;

    private Dictionary<int, Extent> Scan(string file, string[] search) =>
        Packets.Read(file, search, stop).Where(packet => packet.Bytes > EmptySubtitleBytes).Extents();
}
