namespace LiveRestore.Media.Ffmpeg;

/// <summary>Picks the film out of a file's video streams, among which may be previews, thumbnails and proxies.</summary>
internal static class MainVideo
{
    private const string FirstPackets = "%+#64";

    /// <summary>Of those that move and are about as long and as large as any, the default one, or else the first.</summary>
    public static Probed Choose(string path, Probed[] videos, CancellationToken stop)
    {
        videos = Preferring(videos, video => video["pix_fmt"] is not null);
        if (videos.Length < 2)
            return videos.FirstOrDefault();

        // Not every container tells each stream's length.
        Dictionary<int, Extent> seen = Packets.Read(path, ["-select_streams", "V", "-read_intervals", FirstPackets], stop).Extents();
        videos = Preferring(videos, video => !(seen.TryGetValue(video.Index, out Extent found) && found.Start == found.LastStart));
        double? longest = videos.Max(video => video.StatedSeconds);
        videos = Preferring(videos, video => !(video.StatedSeconds < longest / 2));
        double? largest = videos.Max(Area);
        videos = Preferring(videos, video => !(Area(video) < largest / 2));
        return Preferring(videos, video => video.Has("default"))[0];

        static double? Area(Probed video) => video.Number("width") * video.Number("height");
    }

    private static Probed[] Preferring(Probed[] videos, Predicate<Probed> isBetter) =>
        Array.FindAll(videos, isBetter) is [_, ..] better ? better : videos;
}
