using LiveRestore.Media;
using LiveRestore.Presets;

namespace LiveRestore.Web.Exports;

/// <summary>Where an export stands. The names are stored.</summary>
internal enum ExportState
{
    Waiting,
    Running,
    Paused,
    Done,

    /// <summary>Done, as far as the input could be read.</summary>
    Damaged,
    Failed,
    Cancelled,
}

/// <summary>An export as its file in the queue's folder holds it. docs/app.md has the format.</summary>
internal sealed record ExportRecord(int Version, string Input, string Output, IReadOnlyList<string> Stages)
{
    public const int PresentVersion = 1;

    public DateTimeOffset Queued { get; init; }

    public double StartSeconds { get; init; }

    public double? DurationSeconds { get; init; }

    public bool Deinterlace { get; init; }

    public string? Codec { get; init; }

    public double? Crf { get; init; }

    public bool Lossless { get; init; }

    public bool Overwrite { get; init; }

    public ExportState State { get; init; }

    /// <summary>How far it had come when its state last changed.</summary>
    public double? Fraction { get; init; }

    public string? Message { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static ExportRecord Of(FileJob job) => new(PresentVersion, job.Input, job.Output, [.. job.Stages.Select(stage => $"{stage}")])
    {
        Queued = DateTimeOffset.UtcNow,
        StartSeconds = job.Reading.Start.TotalSeconds,
        DurationSeconds = job.Reading.Duration?.TotalSeconds,
        Deinterlace = job.Reading.Deinterlace,
        Codec = job.Writing.Codec,
        Crf = job.Writing.Crf,
        Lossless = job.Writing.Lossless,
        Overwrite = job.Writing.Overwrite,
    };

    /// <summary>The same job every time, so that it finds the segments that an earlier run has finished.</summary>
    public FileJob ToJob() => new(Input, Output)
    {
        Stages = ChainText.Parse(Stages),
        Reading = new VideoReaderOptions
        {
            Start = TimeSpan.FromSeconds(StartSeconds),
            Duration = DurationSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Deinterlace = Deinterlace,
        },
        Writing = new VideoWriterOptions { Codec = Codec, Crf = Crf, Lossless = Lossless, Overwrite = Overwrite },
        KeepsPartial = false,
    };
}
