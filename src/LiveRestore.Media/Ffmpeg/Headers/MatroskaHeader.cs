using System.Text;

namespace LiveRestore.Media.Ffmpeg.Headers;

/// <summary>Reads the elements of Matroska and WebM that describe the tracks and the editions.</summary>
internal static class MatroskaHeader
{
    private const long Segment = 0x18538067, Cluster = 0x1F43B675, SeekHead = 0x114D9B74, Seek = 0x4DBB, SeekPosition = 0x53AC;
    private const long Tracks = 0x1654AE6B, TrackEntry = 0xAE, FlagEnabled = 0xB9, LanguageBcp47 = 0x22B59D, TrackOperation = 0xE2;
    private const long Video = 0xE0, PixelWidth = 0xB0, PixelHeight = 0xBA, DisplayWidth = 0x54B0, DisplayHeight = 0x54BA;
    private const long CropLeft = 0x54CC, CropRight = 0x54DD, CropTop = 0x54BB, CropBottom = 0x54AA;
    private const long Projection = 0x7670, ProjectionType = 0x7671, PoseYaw = 0x7673, PoseRoll = 0x7675;
    private const long Chapters = 0x1043A770, EditionEntry = 0x45B9, EditionFlagOrdered = 0x45DD, ChapterAtom = 0xB6;

    /// <param name="file">The whole file.</param>
    /// <param name="videoTrack">Which of the video tracks is restored, from zero.</param>
    public static ContainerHeader Read(FileSpan file, int videoTrack)
    {
        FileSpan segment = file.Element(Segment);
        (long Id, FileSpan Body)[] head = [.. segment.Elements().TakeWhile(element => element.Id != Cluster)];

        // An editor moves what no longer fits to the file's end, and lists it in the seek head.
        ILookup<long, FileSpan> parts = head.Concat(head.Where(element => element.Id == SeekHead)
            .SelectMany(index => index.Body.Elements(Seek))
            .Select(entry => segment.From(Whole(entry, SeekPosition) ?? segment.Length).Elements().FirstOrDefault()))
            .ToLookup(element => element.Id, element => element.Body);
        FileSpan[] tracks = [.. parts[Tracks].FirstOrDefault().Elements(TrackEntry)];
        FileSpan[] editions = [.. parts[Chapters].FirstOrDefault().Elements(EditionEntry)];
        FileSpan video = tracks.SelectMany(track => track.Elements(Video)).ElementAtOrDefault(videoTrack);
        var crop = new HiddenEdges(Edge(CropLeft), Edge(CropRight), Edge(CropTop), Edge(CropBottom));
        return new ContainerHeader
        {
            Crop = crop,
            CroppedShape = ShapeOf(video, crop),
            Turn = TurnOf(video.Element(Projection)),
            Extras =
            [
                .. ContainerHeader.Present(
                    (tracks.Any(track => Whole(track, FlagEnabled) == 0), "mark that disables a track"),
                    (tracks.Any(track => track.Element(TrackOperation).Exists), "track that combines others"),
                    (editions.Length > 1, "choice of editions"),
                    (editions.Any(edition => Whole(edition, EditionFlagOrdered) == 1), "playing order of the chapters"),
                    (editions.SelectMany(edition => edition.Elements(ChapterAtom)).Any(chapter => chapter.Element(ChapterAtom).Exists),
                        "nesting of the chapters")),
                .. tracks.Select(track => Text(track.Element(LanguageBcp47))).Where(tag => tag.Contains('-')).Distinct()
                    .Select(tag => $"region or script of the language {tag}"),
            ],
        };

        long Edge(long id) => Whole(video, id) ?? 0;
    }

    private static long? Whole(FileSpan parent, long id) =>
        parent.Element(id) is { Exists: true, Length: <= 8 } value ? value.Number(0, (int)value.Length) : null;

    private static double Degrees(FileSpan parent, long id) => parent.Element(id).Length == sizeof(float)
        ? BitConverter.Int32BitsToSingle((int)Whole(parent, id)!)
        : BitConverter.Int64BitsToDouble(Whole(parent, id) ?? 0);

    private static string Text(FileSpan value) =>
        string.Concat(Encoding.ASCII.GetString(value.Read(0, 35)).Where(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-'));

    // The display size is that of the cropped picture. One that equals the stored size was written with no thought of the crop.
    private static double? ShapeOf(FileSpan video, HiddenEdges crop) =>
        crop != default && (Whole(video, DisplayWidth), Whole(video, DisplayHeight)) is ( > 0 and var width, > 0 and var height)
            && (width, height) != (Whole(video, PixelWidth), Whole(video, PixelHeight))
            ? (double)width / height
            : null;

    // A flat picture's roll turns it anticlockwise, and a yaw of half a turn mirrors it.
    private static double[]? TurnOf(FileSpan projection)
    {
        if (!projection.Exists || Whole(projection, ProjectionType) > 0)
            return null;
        (double sin, double cos) = double.SinCosPi(Degrees(projection, PoseRoll) / 180);
        double mirror = Math.Abs(Degrees(projection, PoseYaw)) == 180 ? -1 : 1;
        return [mirror * cos, -mirror * sin, sin, cos];
    }
}
