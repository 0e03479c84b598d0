namespace LiveRestore.Media.Files.Segments;

/// <summary>Finds the finished segments that are whole, and yet cannot be joined with the others.</summary>
internal static class Misfits
{
    /// <summary>
    /// Those from a reading whose seek landed elsewhere than it said, above all in recordings whose clock restarts. A seam shows it.
    /// </summary>
    /// <param name="leading">The segments that follow each other from the start.</param>
    /// <param name="finished">All of them.</param>
    public static SegmentRecord[] OfInexactSeeks(IReadOnlyList<SegmentRecord> leading, IEnumerable<SegmentRecord> finished)
    {
        HashSet<long> suspects =
        [
            .. from seam in leading.Zip(leading.Skip(1))
               where seam.First.Next != seam.Second.First
               select seam.Second.ReadFrom > 0 ? seam.Second.ReadFrom : seam.First.ReadFrom,
        ];
        return [.. finished.Where(segment => segment.ReadFrom > 0 && suspects.Contains(segment.ReadFrom))];
    }

    /// <summary>
    /// Those whose stream headers are not this machine's, if there is more than one kind. Two graphics cards, or two versions of an
    /// encoder, give the same settings different headers, and a file has only one set.
    /// </summary>
    /// <param name="finished">All the segments.</param>
    /// <param name="own">The headers that this run has written. While there are none, doing the rarest kind again tells.</param>
    /// <exception cref="LiveRestoreException">This machine's own differ among themselves.</exception>
    public static SegmentRecord[] OfUnlikeEncoders(IEnumerable<SegmentRecord> finished, IReadOnlySet<string> own)
    {
        ILookup<string, SegmentRecord> kinds = finished.Where(segment => segment.Headers is not null).ToLookup(segment => segment.Headers!);
        if (kinds.Count < 2)
            return [];
        if (own.Count > 1)
            throw new LiveRestoreException("The encoder's headers differ between segments, so they cannot be joined. Choose another.");
        return own.Count == 0
            ? [.. kinds.MinBy(kind => kind.Count())!]
            : [.. kinds.Where(kind => !own.Contains(kind.Key)).SelectMany(kind => kind)];
    }
}
