using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Gives back the frames of a film that was spread over the fields of a video.</summary>
[Stage("detelecine", "Gives back each frame of a film once, at its even time; follows edits, and deinterlaces a field without a partner",
    Purpose = StagePurpose.Deinterlace, Suits = "films and cartoons on NTSC discs, tapes and broadcasts, where two frames in five comb")]
public sealed record DetelecineStage : Stage
{
    private const int UsualLookahead = 6, LeastLookahead = 2, RunLength = 15, SettlingFrames = 10;

    // Film is pulled down to about 30 frames a second. At 25 it only runs fast.
    private const double SlowestPulldown = 27;

    /// <summary>
    /// Whether fields are only paired, and no frame in five is dropped. Null decides by the picture, or else by the rate.
    /// </summary>
    [Parameter("Only pair the fields, for film that was not pulled down 3:2", Automatic = "found")]
    public bool? KeepRate { get; init; }

    /// <summary>Which field comes first. Null decides by the picture, or else by the video's flag.</summary>
    [Parameter("The field that was taken first", Automatic = "found")]
    public FirstField? Order { get; init; }

    /// <summary>How many later frames it waits for. Null is 6 where nobody waits for each result, and else 2.</summary>
    [Parameter("Later frames to wait for", Unit = "frames", Min = LeastLookahead, Max = 24, Automatic = "6 in a file, 2 live")]
    public int? Lookahead { get; init; }

    /// <inheritdoc/>
    public override bool IsUndecided => KeepRate is null || Order is null;

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input)
    {
        StreamFormat progressive = input.Stream with { Frame = input.Stream.Frame with { FieldOrder = FieldOrder.Progressive } };
        return new(KeepsRateOf(input.Stream) ? progressive : progressive.WithRateTimes(4, 5))
        {
            Delay = Lookahead ?? (input.MayLookAhead ? UsualLookahead : LeastLookahead),
            History = SettlingFrames,
            TakesWholeFrames = true,
            KeepsRunning = true,
            Keeps = FactKinds.None,
        };
    }

    /// <inheritdoc/>
    public override Stage DecideFrom(IEnumerable<Frame> sample)
    {
        StreamFormat? stream = null;
        var found = FieldReading.Combine([.. sample.InRuns(RunLength).Select(run =>
        {
            stream ??= run[0].Stream;
            return FieldReading.Of(run);
        })]);
        return stream is null ? this : this with
        {
            KeepRate = KeepRate ?? found.Structure switch
            {
                FieldStructure.Telecined => false,
                FieldStructure.Progressive or FieldStructure.Shifted => true,
                _ => KeepsRateOf(stream),
            },
            Order = Order ?? FirstOf(found.Order ?? stream.Frame.FieldOrder),
        };
    }

    internal static FirstField FirstOf(FieldOrder order) => order == FieldOrder.BottomFirst ? FirstField.Bottom : FirstField.Top;

    /// <inheritdoc/>
    protected internal override FrameFilter CreateFilter(FilterContext context) => new DetelecineFilter(
        context, KeepsRateOf(context.Stream), Order ?? FirstOf(context.Format.FieldOrder));

    private bool KeepsRateOf(StreamFormat stream) => KeepRate ?? stream.AssumedFrameRate.Value < SlowestPulldown;
}
