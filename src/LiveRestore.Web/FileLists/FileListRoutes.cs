using LiveRestore.Filters;
using LiveRestore.Media;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Exports;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Preview;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.FileLists;

/// <summary>Shows and changes the list of files, and exports all of them.</summary>
/// <param name="list">The files.</param>
/// <param name="store">Their edits.</param>
/// <param name="queue">Takes the exports.</param>
/// <param name="originOf">Tells where a file's export goes.</param>
/// <param name="onShortened">Is called when files have left the list.</param>
internal sealed class FileListRoutes(
    FileList list, EditStore store, ExportQueue queue, Func<string, FileOrigin> originOf, Action onShortened)
{
    public void Map(Routes routes)
    {
        routes.Query("list", _ =>
        {
            list.Examine();
            return new Listing([.. list.Files.Select(Describe)], ExportFormat.For(isStill: false), ExportFormat.For(isStill: true));
        });
        routes.Command<Addition>("list-add", asked => list.Add(asked.Paths.Select(path => Folders.Resolve(path ?? ""))));
        routes.Command<Numbered>("list-remove", asked => Shorten(() => list.Remove(asked.Id)));
        routes.Command<NoArguments>("list-clear", _ => Shorten(list.Clear));
        routes.CommandWithAnswer<Order>("list-export", ExportAll);
    }

    private void Shorten(Action change)
    {
        change();
        onShortened();
    }

    private Row Describe(ListedFile file)
    {
        FileOrigin origin = originOf(file.Path);
        Edits? own = file.EditsKey is null ? null : store.Load(file.EditsKey)?.Edits;
        Edits edits = own ?? OfferedFinding.TickAll(new Edits([]), file.Findings ?? []);
        return new Row(
            file.Id, origin.Name, file.Path, origin.IsCopy ? null : origin.OutputFolder, Folders.KindOf(file.Path), file.IsPending,
            file.Problem?.Replace(file.Path, origin.Name, StringComparison.Ordinal), IsAdjusted: own is not null,
            [.. (file.Findings ?? []).Select(finding => new RowFinding(
                finding.Summary, finding.IsSuggestion, IsMended: finding.SharesRemedy ? null : finding.MenderIn(edits) is not null))]);
    }

    /// <summary>Nothing is replaced: each export takes a free name. A file that cannot be exported does not hold up the others.</summary>
    private Outcome ExportAll(Order order)
    {
        string? folder = string.IsNullOrWhiteSpace(order.Folder) ? null : Folders.Resolve(order.Folder);
        if (folder is not null && !Directory.Exists(folder))
            throw new LiveRestoreException($"There is no folder '{folder}'. Browse can make one.");
        PlainControls.CheckSize(order.Size);
        IReadOnlyList<Stage>? chain = CommonChain(order);
        (int queued, List<string> leftOut) = (0, []);
        foreach (ListedFile file in list.Files)
        {
            FileOrigin origin = originOf(file.Path);
            try
            {
                if (file.Problem is not null)
                    throw new LiveRestoreException(file.Problem);
                queue.Add(RecordFor(origin with { OutputFolder = folder ?? origin.OutputFolder }, order, chain));
                queued++;
            }
            catch (Exception failure) when (failure is LiveRestoreException || Refusals.IsOfFiles(failure))
            {
                leftOut.Add($"{origin.Name}: {origin.InMessage(Refusals.Describe(failure))}");
            }
        }

        return new Outcome(queued, leftOut);
    }

    /// <summary>Null if each file is to have its own.</summary>
    private IReadOnlyList<Stage>? CommonChain(Order order)
    {
        if (order.Preset is not null)
            return EditingRoutes.StagesOfPreset(order.Preset);
        if (order.PresetFile is not null)
            return PresetFile.Load(Folders.Resolve(order.PresetFile), StageCatalog.BuiltIn);
        if (order.Like is null)
            return null;
        return list.Files.FirstOrDefault(file => file.Id == order.Like) is { Findings: { } findings, EditsKey: { } key }
            ? (store.Load(key)?.Edits ?? OfferedFinding.TickAll(new Edits([]), findings)).Stages
            : throw new LiveRestoreException("That file is no longer in the list, or has not been examined yet.");
    }

    private ExportRecord RecordFor(FileOrigin origin, Order order, IReadOnlyList<Stage>? chain)
    {
        bool isStill = MediaFormats.IsPicture(origin.Path);
        ExportFormat format = ExportFormat.Find(isStill ? order.StillFormat : order.Format, isStill);
        string stem = Folders.FreeStem(
            Path.Join(origin.OutputFolder, origin.OutputStem),
            each => !Path.Exists(each + format.Extension) && !queue.Uses(each + format.Extension));
        RememberedEdits? own = store.Load(EditStore.KeyOfFile(origin.Path));
        var job = new FileJob(origin.Path, stem + format.Extension)
        {
            Stages = chain ?? own?.Edits.Stages ?? [],
            Reading = own?.Edits.Marks is { } marks && marks != new Marks() ? Clip.Open(origin.Path, _ => { }).Part(marks) : new(),
            Writing = format.Writing(order.Quality),
        };
        job.Check();
        return ExportRecord.Of(job) with
        {
            AwaitsRemedy = chain is null && own is not { AwaitsRemedy: false },
            Size = isStill ? null : order.Size,
        };
    }

    private sealed record Listing(IReadOnlyList<Row> Files, IReadOnlyList<ExportFormat> Formats, IReadOnlyList<ExportFormat> StillFormats);

    private sealed record Row(
        int Id, string Name, string Path, string? Folder, string Kind, bool IsPending, string? Problem, bool IsAdjusted,
        IReadOnlyList<RowFinding> Findings);

    /// <summary><c>IsMended</c> is null where that follows from another finding.</summary>
    private sealed record RowFinding(string Summary, bool IsSuggestion, bool? IsMended);

    private sealed record Addition(string?[] Paths);

    /// <summary>With none of <c>Like</c>, <c>Preset</c> and <c>PresetFile</c>, each file has its own edits, or else its remedy.</summary>
    private sealed record Order(
        string Format, string Quality, string StillFormat = "png", string? Size = null, string? Folder = null, int? Like = null,
        string? Preset = null, string? PresetFile = null);

    private sealed record Outcome(int Queued, IReadOnlyList<string> LeftOut);
}
