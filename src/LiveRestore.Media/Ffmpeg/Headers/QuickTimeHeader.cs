namespace LiveRestore.Media.Ffmpeg.Headers;

/// <summary>Reads the boxes of MP4 and QuickTime that describe a video track.</summary>
internal static class QuickTimeHeader
{
    // A sample description begins with its fixed fields, and goes on with boxes.
    private const int WidthAt = 24, HeightAt = 26, BoxesAt = 78;
    private const int NormalSpeed = 1 << 16;

    /// <param name="file">The whole file.</param>
    /// <param name="video">The stream, whose ID is its track's where FFmpeg tells one.</param>
    public static ContainerHeader Read(FileSpan file, Probed video)
    {
        FileSpan movie = file.Box("moov");
        FileSpan[] tracks = [.. movie.Boxes().Where(box => box.Name == "trak").Select(box => box.Body)];
        FileSpan track = video.Id is { } id
            ? Array.Find(tracks, each => IdOf(each.Box("tkhd")) == id)
            : tracks.ElementAtOrDefault(video.Index);
        FileSpan description = track.Box("mdia", "minf", "stbl", "stsd").From(8).Boxes().FirstOrDefault().Body;
        FileSpan details = description.From(BoxesAt), media = track.Box("mdia", "mdhd");
        return new ContainerHeader
        {
            Crop = CleanAperture(details.Box("clap"), description.Number(WidthAt, 2), description.Number(HeightAt, 2)),
            ForetoldTicks = !movie.Box("mvex").Exists ? null : IsWide(media) ? media.Number(24, 8) : media.Number(16, 4),
            Extras =
            [
                .. ContainerHeader.Present(
                    (details.Box("gama").Exists, "QuickTime gamma"),
                    (details.Box("amve").Exists, "ambient viewing environment"),
                    (details.Box("almo").Exists, "HEVC alpha layer"),
                    (details.Box("lhvC").Exists && !details.Box("almo").Exists, "second eye's view"),
                    (ChangesSpeed(track.Box("edts", "elst")), "edit list's change of speed"),
                    (movie.Box("udta", "LOOP").Exists, "looping")),
            ],
        };
    }

    // Version 1 of a box has times of 64 bits.
    private static bool IsWide(FileSpan box) => box.Number(0, 1) == 1;

    private static long IdOf(FileSpan trackHeader) => trackHeader.Number(IsWide(trackHeader) ? 20 : 12, 4);

    // Four fractions: the width, the height, and how far the centre lies right of and below the picture's.
    private static HiddenEdges CleanAperture(FileSpan box, long width, long height)
    {
        double[] values = [.. Enumerable.Range(0, 4).Select(i => (double)(int)box.Number(8 * i, 4) / box.Number((8 * i) + 4, 4))];
        if (!Array.TrueForAll(values, double.IsFinite))
            return default;
        (long left, long top) = ((long)(((width - values[0]) / 2) + values[2]), (long)(((height - values[1]) / 2) + values[3]));
        return new HiddenEdges(left, width - left - (long)Math.Round(values[0]), top, height - top - (long)Math.Round(values[1]));
    }

    // Each edit ends with its speed. Zero holds a frame.
    private static bool ChangesSpeed(FileSpan edits)
    {
        int size = IsWide(edits) ? 20 : 12;
        return Enumerable.Range(1, (int)Math.Clamp((edits.Length - 8) / size, 0, 1000))
            .Any(edit => edits.Number(8 + (edit * size) - 4, 4) is not (0 or NormalSpeed));
    }
}
