using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Web.Editing;

/// <summary>The pixels that a crop cuts off each edge. With none given, the borders are found.</summary>
internal sealed record Margins(int? Left = null, int? Top = null, int? Right = null, int? Bottom = null);

internal sealed record PictureFacts(int Width, int Height, double? FrameRate);

/// <summary>Where the plain controls stand.</summary>
/// <param name="Crop">Null if nothing is cropped.</param>
/// <param name="Deinterlace">Whether the chain has that stage.</param>
/// <param name="Steadiness">off, smooth or locked.</param>
/// <param name="Size">original, 720p, 1080p, 4k, or other.</param>
/// <param name="Source">What enters the chain.</param>
/// <param name="Result">What leaves it; null if a stage cannot work on the footage.</param>
internal sealed record PlainSettings(
    Margins? Crop, bool Deinterlace, string Steadiness, string Size, PictureFacts Source, PictureFacts? Result);

/// <summary>Crop, deinterlacing, steadiness and size: controls that stand for stages, for users who never see the chain.</summary>
internal static class PlainControls
{
    private const string Off = "off", OriginalSize = "original", OtherSize = "other";

    // Below this factor a plain scale looks the same.
    private const double LeastUpscaling = 1.25;

    private static readonly Dictionary<string, (int Long, int Short)> Screens = new()
    {
        ["720p"] = (1280, 720),
        ["1080p"] = (1920, 1080),
        ["4k"] = (3840, 2160),
    };

    public static PlainSettings Read(Edits edits, StreamFormat source)
    {
        StreamFormat? result;
        try
        {
            result = OutputOf(edits.Stages, source);
        }
        catch (LiveRestoreException)
        {
            // The preview says why.
            result = null;
        }

        return new PlainSettings(
            First<CropStage>(edits) is { } crop ? new Margins(crop.Left ?? 0, crop.Top ?? 0, crop.Right ?? 0, crop.Bottom ?? 0) : null,
            Deinterlace: First<DeinterlaceStage>(edits) is not null,
            Steadiness: First<StabilizeStage>(edits)?.Mode.ToString().ToLowerInvariant() ?? Off,
            SizeOf(edits, result),
            FactsOf(source),
            result is null ? null : FactsOf(result));
    }

    /// <exception cref="LiveRestoreException">A stage cannot work on what it would be given.</exception>
    public static StreamFormat OutputOf(IEnumerable<Stage> stages, StreamFormat source) =>
        new ChainDescription(stages, new StageInput(source)).Output;

    public static Edits SetDeinterlacing(Edits edits, bool on) =>
        on ? Put(edits, new DeinterlaceStage(), stage => stage) : Without<DeinterlaceStage>(edits);

    public static Edits SetSteadiness(Edits edits, string mode) =>
        mode == Off ? Without<StabilizeStage>(edits) : Put(edits, new StabilizeStage(), stage => stage.With("mode", mode));

    /// <exception cref="LiveRestoreException">The margins are negative, or leave nothing.</exception>
    public static Edits SetCrop(Edits edits, Margins margins, StreamFormat source)
    {
        if (margins == new Margins(0, 0, 0, 0))
            return Without<CropStage>(edits);
        var crop = new CropStage { Left = margins.Left, Top = margins.Top, Right = margins.Right, Bottom = margins.Bottom };
        Stage valid = StageCatalog.BuiltIn.Parse($"{crop}");
        OutputOf([valid], source);
        return Put(edits, valid, _ => valid);
    }

    /// <exception cref="LiveRestoreException">There is no such size.</exception>
    public static void CheckSize(string? size)
    {
        if (size is not (null or OriginalSize) && !Screens.ContainsKey(size))
            throw new LiveRestoreException($"There is no size '{size}'.");
    }

    /// <summary>Makes the picture as large as fits a screen of that size, turned as the picture is.</summary>
    /// <exception cref="LiveRestoreException">There is no such size.</exception>
    public static Edits SetSize(Edits edits, string size, StreamFormat source)
    {
        CheckSize(size);
        if (size == Read(edits, source).Size)
            return edits;

        // The scale that a finding added to make the pixels square stays that finding's. After a size it has nothing left to do.
        ChainEntry[] squaring =
            [.. edits.Chain.Where(entry => entry is { Stage: ScaleStage { Width: null, Height: null }, AddedFor: not [] })];
        edits = edits with { Chain = [.. edits.Chain.Where(entry => entry.Stage.Definition.Purpose != StagePurpose.Resize)] };
        if (size != OriginalSize)
            edits = edits.Insert(ChainEntry.Of(StageToFit(Screens[size], OutputOf(edits.Stages, source))));
        return squaring.Aggregate(edits, (sofar, entry) => sofar.Insert(entry));
    }

    private static Stage StageToFit((int Long, int Short) screen, StreamFormat stream)
    {
        (double width, double height) = (stream.Frame.Width * stream.PixelAspect.Value, stream.Frame.Height);
        (int screenWidth, int screenHeight) = width >= height ? screen : (screen.Short, screen.Long);
        (double across, double down) = (screenWidth / width, screenHeight / height);
        ScaleStage scale = across < down ? new() { Width = screenWidth } : new() { Height = screenHeight };
        bool suitsUpscale = Math.Min(across, down) >= LeastUpscaling && stream.Frame.FieldOrder == FieldOrder.Progressive;
        return suitsUpscale ? new UpscaleStage { Width = scale.Width, Height = scale.Height } : scale;
    }

    private static string SizeOf(Edits edits, StreamFormat? result)
    {
        if (!edits.Stages.Any(stage =>
            stage is { Definition.Purpose: StagePurpose.Resize } and not ScaleStage { Width: null, Height: null }))
            return OriginalSize;
        (int width, int height) = (result?.Frame.Width ?? 0, result?.Frame.Height ?? 0);
        (int longer, int shorter) = (Math.Max(width, height), Math.Min(width, height));
        return Screens.FirstOrDefault(screen => Math.Max(longer - screen.Value.Long, shorter - screen.Value.Short) == 0).Key ?? OtherSize;
    }

    private static PictureFacts FactsOf(StreamFormat stream) => new(stream.Frame.Width, stream.Frame.Height, stream.FrameRate?.Value);

    private static T? First<T>(Edits edits) where T : Stage => edits.Stages.OfType<T>().FirstOrDefault();

    private static Edits Without<T>(Edits edits) where T : Stage => edits.Remove(entry => entry.Stage is T);

    /// <summary>Changes the chain's stage of this kind, or adds one, as it last was.</summary>
    private static Edits Put(Edits edits, Stage fresh, Func<Stage, Stage> change) => edits.Find(fresh.Definition) is { } entry
        ? edits.Update(entry with { Stage = change(entry.Stage) })
        : edits.Insert(ChainEntry.Of(change(edits.Recall(fresh))));
}
