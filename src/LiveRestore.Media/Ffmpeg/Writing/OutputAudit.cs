using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>Compares what a finished file holds with what was meant to go into it, so that nothing is lost without a word.</summary>
internal static class OutputAudit
{
    /// <summary>A warning for each kind of loss that has not been announced.</summary>
    public static IReadOnlyList<string> Losses(EncodingPlan plan, CarriedStreams? carried, string path, CancellationToken stop)
    {
        if (carried is null && plan.Container.MarksColor)
            return [];
        Probed file = plan.Ffmpeg.Probe(path, ["-show_format", "-show_streams", "-show_chapters"], log: null, stop).Answer;
        if (Array.Find(file.List("streams"), stream => stream.Kind == "video" && !stream.IsCoverArt) is not { Exists: true } video)
            return [];
        List<string> warnings = [];
        if (OfPicture(plan, video).ToArray() is [_, ..] unmarked)
            warnings.Add($"{plan.Holder} cannot mark the {string.Join(", ", unmarked)}, so players will show it wrongly. A .mkv can.");
        if (carried is not null && OfStreams(plan, carried, file).Concat(OfTags(plan.Info.Source!, file)).ToArray() is [_, ..] lost)
            warnings.Add($"Left out, since it cannot be written to {plan.Container.Name}: {string.Join(", ", lost)}.");
        return warnings;
    }

    private static IEnumerable<string> OfPicture(EncodingPlan plan, Probed video)
    {
        (ColorTags meant, FrameFormat stored) = (plan.Picture.Stored, plan.Choice.Stored);
        var missing = new ColorTags
        {
            Matrix = video["color_space"] is null ? meant.Matrix : null,
            Primaries = video["color_primaries"] is null ? meant.Primaries : null,
            Transfer = video["color_transfer"] is null ? meant.Transfer : null,
        };
        foreach (string tag in missing.BeyondAssumed(stored))
            yield return tag;
        if (stored.Model == ColorModel.Yuv && meant.Range == "pc" && video["color_range"] != "pc")
            yield return "full range";
        if (plan.Info.PixelAspect is { } aspect
            && Math.Abs((aspect.Value / (Rational.Parse(video["sample_aspect_ratio"])?.Value ?? 1)) - 1) > 0.01)
            yield return $"pixels' shape ({aspect})";
    }

    private static IEnumerable<string> OfStreams(EncodingPlan plan, CarriedStreams carried, Probed file)
    {
        SourceFile source = plan.Info.Source!;
        foreach (string kind in (string[])["audio", "subtitle"])
        {
            Probed[] held = Array.FindAll(file.List("streams"), stream => stream.Kind == kind);
            foreach ((int index, Probed meant) in carried.Streams.Where(stream => stream.Kind == kind).Index())
            {
                // A program stream shows only the tracks that begin early, and a part may have nothing of one.
                if (index >= held.Length && (plan.Container.Muxer == "vob" || source.IsPart))
                    continue;
                IEnumerable<string> lost = index < held.Length ? OfStream(meant, held[index]) : ["all"];
                if (lost.ToArray() is [_, ..] parts)
                    yield return $"{string.Join(" and ", parts)} of {meant.InWords}";
            }
        }

        if (plan.Container.HoldsChapters && !source.IsPart && file.List("chapters").Length < source.Chapters)
            yield return $"{source.Chapters - file.List("chapters").Length} of the chapters";
        if (plan.Container.Muxer != "gif" && Animation.Plays(source) is not (null or 1))
            yield return "the looping";
    }

    private static IEnumerable<string> OfStream(Probed meant, Probed held)
    {
        if (held.Number("channels") is > 0 and var channels && channels < meant.Number("channels"))
            yield return $"{meant.Number("channels") - channels} of the {meant["channels"]} channels (mixed down)";
        if (held.Number("sample_rate") is > 0 and var rate && rate < meant.Number("sample_rate"))
            yield return $"the sample rate ({meant["sample_rate"]} Hz becomes {held["sample_rate"]})";
        if (meant.Tag("language") is not (null or "und") && held.Tag("language") is null or "und")
            yield return "the language";
        if (meant.Tag("title") is { } title && !Values(held).Contains(title))
            yield return "the title";
    }

    // Containers rename tags and respell dates and places, so a tag is kept if either its name or its value is there.
    private static IEnumerable<string> OfTags(SourceFile source, Probed file)
    {
        Probed[] holders = [file.Child("format"), .. file.List("streams")];
        HashSet<string> values = [.. holders.SelectMany(Values)];
        string[] lost = [.. source.Tags.Where(tag => !values.Contains(tag.Value) && holders.All(holder => holder.Tag(tag.Key) is null))
            .Select(tag => tag.Key)];
        return lost.Length > 0 ? [SourceFile.TagsInWords(lost)] : [];
    }

    private static IEnumerable<string> Values(Probed holder) => holder.Child("tags").Keys.Select(holder.Tag).OfType<string>();
}
