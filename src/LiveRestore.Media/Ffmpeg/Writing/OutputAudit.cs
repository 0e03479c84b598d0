using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>Compares what a finished file holds with what was meant to go into it, so that nothing is lost without a word.</summary>
internal static class OutputAudit
{
    private static readonly string[] TrackKinds = ["audio", "subtitle"];

    // The marks by which a player chooses among tracks.
    private static readonly (string Disposition, string Name)[] Marks =
    [
        ("forced", "forced"), ("hearing_impaired", "for the hard of hearing"), ("visual_impaired", "for the blind"),
        ("comment", "commentary"), ("original", "original language"), ("dub", "dubbed"), ("descriptions", "descriptions"),
    ];

    /// <summary>A warning for each kind of loss that has not been announced.</summary>
    /// <param name="plan">How the picture was encoded.</param>
    /// <param name="carried">What came with it.</param>
    /// <param name="picture">When it was meant to be shown.</param>
    /// <param name="path">The finished file.</param>
    /// <param name="stop">Gives up.</param>
    public static IReadOnlyList<string> Losses(
        EncodingPlan plan, CarriedStreams? carried, Extent picture, string path, CancellationToken stop)
    {
        Probed file = plan.Ffmpeg.Probe(path, ["-show_format", "-show_streams", "-show_chapters"], log: null, stop).Answer;
        if (Array.Find(file.List("streams"), stream => stream.Kind == "video" && !stream.IsCoverArt) is not { Exists: true } video)
            return [];
        List<string> warnings = [];
        if (OfPicture(plan, video).ToArray() is [_, ..] unmarked)
            warnings.Add($"{plan.Holder} cannot mark the {string.Join(", ", unmarked)}, so players will show it wrongly. A .mkv can.");
        if (carried is not null && OfStreams(plan, carried, file).Concat(OfTags(plan.Info.Source!, file)).ToArray() is [_, ..] lost)
            warnings.Add($"Left out, since it cannot be written to {plan.Container.Name}: {string.Join(", ", lost)}.");
        string fed = PixelFormats.InWords(plan.Choice.Written);
        string kept = PixelFormats.InWords(EncoderChoice.Surviving(plan.Choice.Written, video));
        if (kept != fed)
            warnings.Add($"The encoder {plan.Choice.Encoder.Name} was given {fed}, and wrote {kept}.");
        if (OfTiming(plan, carried, file, new TimingAudit(path, video, picture, stop)).OfType<string>().ToArray() is [_, ..] moved)
            warnings.Add($"The timing was not kept, so the output may be out of step: {string.Join("; ", moved)}.");
        return warnings;
    }

    // A subtitle picture that is converted gains or loses the packets that clear it.
    private static IEnumerable<string?> OfTiming(EncodingPlan plan, CarriedStreams? carried, Probed file, TimingAudit timing) =>
        TrackKinds.Select(kind => Tracks(carried, file, kind)).Where(tracks => tracks.Meant.Length == tracks.Held.Length)
            .SelectMany(tracks => tracks.Meant.Zip(tracks.Held))
            .Where(track => track.First.Codec == track.Second.Codec || !CarriedStreams.IsBitmap(track.First))
            .Select(track => timing.OfTrack(plan.Info.Source!, track.First, track.Second, plan.Container.HasFixedRate))
            .Prepend(timing.OfPicture(plan.Info.FrameRate.Inverse.Value));

    private static (Probed[] Meant, Probed[] Held) Tracks(CarriedStreams? carried, Probed file, string kind) =>
        ([.. carried?.Streams.Where(stream => stream.Kind == kind) ?? []], Array.FindAll(file.List("streams"), held => held.Kind == kind));

    // With no default, a player takes the first sound and no subtitles.
    private static int Chosen(Probed[] tracks) =>
        Array.FindIndex(tracks, track => track.Has("default")) is var index && index < 0 && tracks is [{ Kind: "audio" }, ..] ? 0 : index;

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
        if (stored.FieldOrder != FieldOrder.Progressive && !plan.Choice.Losses.HasFlag(Writing.Losses.FieldOrder)
            && !plan.Choice.Encoder.MarksFields && video["field_order"] is null or "progressive")
            yield return "interlacing";
    }

    private static IEnumerable<string> OfStreams(EncodingPlan plan, CarriedStreams carried, Probed file)
    {
        SourceFile source = plan.Info.Source!;
        foreach (string kind in TrackKinds)
        {
            (Probed[] tracks, Probed[] held) = Tracks(carried, file, kind);
            if (tracks.Length == held.Length && Chosen(tracks) is var chosen && chosen != Chosen(held))
                yield return chosen < 0 ? "that the subtitles are off at first" : $"that {tracks[chosen].InWords} is the default";
            foreach ((int index, Probed meant) in tracks.Index())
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
        foreach ((_, string name) in Marks.Where(mark => meant.Has(mark.Disposition) && !held.Has(mark.Disposition)))
            yield return $"the mark '{name}'";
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
