using LiveRestore.Media;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Storage;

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

    /// <summary>Only in exports that 0.2.0 queued. Since then deinterlacing is a stage.</summary>
    public bool Deinterlace { get; init; }

    /// <summary>The file had not been examined yet. Its remedies are added to the stages when its turn comes.</summary>
    public bool AwaitsRemedy { get; init; }

    /// <summary>A size whose stages are added when its turn comes.</summary>
    public string? Size { get; init; }

    public string? Codec { get; init; }

    public double? Crf { get; init; }

    public bool Lossless { get; init; }

    public bool PlaysEverywhere { get; init; }

    public bool Overwrite { get; init; }

    /// <summary>The file that the user agreed to replace. Another one of the same name is kept.</summary>
    public FileStamp? Replaces { get; init; }

    public ExportState State { get; init; }

    /// <summary>How much of it was safe on the disk when its state last changed.</summary>
    public double? Fraction { get; init; }

    public string? Message { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether every value is one that the app could have written.</summary>
    internal bool IsSound => new[] { Input, Output }.All(path => Path.IsPathFullyQualified(path) && !path.Contains('\0'))
        && Path.GetFileName(Output).Length > 0 && !Stages.Concat(Warnings).Contains(null)
        && StartSeconds is >= 0 and <= Marks.MostSeconds && DurationSeconds is null or (> 0 and <= Marks.MostSeconds)
        && Crf is null or (>= 0 and <= 255) && Fraction is null or (>= 0 and <= 1);

    /// <summary>Whether a file stands at the output that the user has not agreed to replace.</summary>
    internal bool NeedsConsent => FileStamp.Of(Output) is { } present
        && !(Overwrite && (Replaces is null ? present.Modified <= Queued : Replaces == present));

    public static ExportRecord Of(FileJob job) => new(PresentVersion, job.Input, job.Output, [.. job.Stages.Select(stage => $"{stage}")])
    {
        Queued = DateTimeOffset.UtcNow,
        StartSeconds = job.Reading.Start.TotalSeconds,
        DurationSeconds = job.Reading.Duration?.TotalSeconds,
        Codec = job.Writing.Codec,
        Crf = job.Writing.Crf,
        Lossless = job.Writing.Lossless,
        PlaysEverywhere = job.Writing.PlaysEverywhere,
    };

    /// <summary>With the user's consent to replace the file that stands at the output now, if one does.</summary>
    /// <exception cref="Microsoft.AspNetCore.Http.BadHttpRequestException">One does, and the user has to be asked.</exception>
    public ExportRecord WithConsent(bool isGiven) => !NeedsConsent ? this
        : isGiven ? this with { Overwrite = true, Replaces = FileStamp.Of(Output) }
        : throw Refusals.NeedsConsent($"There is already a file called “{Path.GetFileName(Output)}” in that folder.");

    /// <summary>The same job every time, so that it finds the segments that an earlier run has finished.</summary>
    /// <param name="written">The file that the job writes.</param>
    public FileJob ToJob(string written) => new(Input, written)
    {
        Stages = ChainText.Parse(Stages),
        Reading = new VideoReaderOptions
        {
            Start = TimeSpan.FromSeconds(StartSeconds),
            Duration = DurationSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Deinterlace = Deinterlace,
        },
        Writing = new VideoWriterOptions
        {
            Codec = Codec,
            Crf = Crf,
            Lossless = Lossless,
            PlaysEverywhere = PlaysEverywhere,
            Overwrite = Overwrite,
        },
        KeepsPartial = false,
    };
}
