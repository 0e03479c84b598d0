using LiveRestore.Frames;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>
/// Writes a video file in two steps. The picture is encoded on its own, whole or in segments; then it is joined with all else from
/// the source file. So the join knows where the picture ends, also after an interruption.
/// </summary>
internal sealed class FfmpegWriter : IJoiningWriter
{
    public const string Advice = "Try again, or with another codec or format.";

    private readonly string _path;
    private readonly VideoWriterOptions _options;
    private readonly EncodingPlan _plan;
    private readonly CarriedStreams? _carried;
    private readonly List<EncodedSegment> _segments = [];
    private readonly List<TimeSpan> _times = [];
    private OutputFile? _picture;
    private OutputFile? _joined;
    private PictureEncoder? _encoder;

    public FfmpegWriter(string path, Container container, VideoInfo info, VideoWriterOptions options)
    {
        (_path, _options) = (path, options);
        OutputFile.Prepare(path, options.Overwrite, options.Inputs, options.Warn);
        using (OutputFile? scratch = options.Encoder is null ? null : OutputFile.Begin(path, overwrite: false))
        {
            _plan = scratch is null
                ? new EncodingPlan(container, info, options)
                : new EncoderTrial(container, scratch.TemporaryPath).Plan(info, options);
        }

        _plan.Choice.Report(container, _plan.Info, options);
        _plan.Picture.Report(_plan.Holder);
        _carried = info.Source is { } source ? new CarriedStreams(_plan.Ffmpeg, source, container, options) : null;
        if (_carried is null && info.Origin?.OtherParts.ToArray() is [_, ..] lost)
            options.Warn($"Left out, since it cannot be written to {container.Name}: {string.Join(", ", lost)}.");
    }

    public string? SegmentExtension => IsGif ? null : _plan.Interim.Extension;

    public string SegmentFormat => string.Join(' ', _plan.Arguments);

    // A GIF takes nothing from the source that a join would bring, and cannot be copied frame by frame.
    private bool IsGif => _plan.Container.Muxer == "gif";

    private bool NeedsJoin => _picture is null || (_carried is not null && !IsGif) || _plan.Interim.Muxer != _plan.Container.Muxer;

    public ISegmentEncoder BeginSegment(string path, TimeSpan origin) => new PictureEncoder(_plan, path, origin, [], _path);

    // The joined file has only the first segment's parameter sets. A transport or program stream repeats its own, and so does AV1.
    public string? HeadersOf(string segment) => _plan.Container.Muxer is "mpegts" or "vob" || _plan.Choice.Encoder.Codec == "av1"
        ? null
        : _plan.Ffmpeg.Probe(segment, ["-show_streams", "-show_data_hash", "md5"], log: null, CancellationToken.None).Answer
            .List("streams").Select(stream => stream["extradata_hash"]).FirstOrDefault();

    public void Append(EncodedSegment segment) => _segments.Add(segment);

    public void Write(Frame frame)
    {
        if (_encoder is null)
        {
            _picture = OutputFile.Begin(_path, _options.Overwrite);
            string[] muxing = IsGif ? Animation.LoopOptions(_plan.Info.Source)
                : _plan.Container.IsMp4Family && !NeedsJoin ? ["-movflags", "+faststart"] : [];
            _encoder = new PictureEncoder(_plan, _picture.TemporaryPath, frame.Stamp.MediaTime, muxing, _path);
            _segments.Add(new EncodedSegment(_picture.TemporaryPath, _times));
        }

        _times.Add(frame.Stamp.MediaTime);
        _encoder.Write(frame);
    }

    public void Finish(TimeSpan? lastFrame, CancellationToken stop)
    {
        _encoder?.Finish();
        var join = new Join(_plan, _segments, _carried) { LastFrame = lastFrame };
        OutputFile file = Assemble(join, stop);
        if (IsGif && lastFrame is { } length)
            FileErrors.Writing($"'{_path}'", () => Animation.SetLastDelay(file.TemporaryPath, length));
        IReadOnlyList<string> losses = OutputAudit.Losses(_plan, _carried, join.Span, file.TemporaryPath, stop);
        file.Commit(durably: _picture is null);

        foreach (string loss in losses)
            _options.Warn(loss);
        join.ReportTimes(_options.Warn);
    }

    public IReadOnlyList<string> KeepPartial()
    {
        if (_segments.Count == 0)
            return [];
        _encoder?.Finish();
        return [Assemble(new Join(_plan, _segments, _carried) { EndsWithPicture = true }, CancellationToken.None).KeepPartial()];
    }

    public void Dispose()
    {
        _encoder?.Dispose();
        _carried?.Dispose();
        _picture?.Dispose();
        _joined?.Dispose();
    }

    private OutputFile Assemble(Join join, CancellationToken stop)
    {
        if (!NeedsJoin)
            return _picture!;
        _joined = OutputFile.Begin(_path, _options.Overwrite, Path.GetDirectoryName(_segments[0].Path));
        join.Run(_joined, stop);
        return _joined;
    }
}
