using LiveRestore.Filters;
using LiveRestore.Media;
using LiveRestore.Media.Platform;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Preview;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Exports;

/// <summary>Starts exports of the open file, and steers the queue.</summary>
internal static class ExportRoutes
{
    public static void Map(Routes routes, ExportQueue queue, Func<FileFootage> open)
    {
        routes.Query("export-options", _ => OptionsFor(open(), queue));
        routes.Command<Order>("export", order => queue.Add(RecordFor(open(), order)));
        routes.Command<Chosen>("export-pause", chosen => queue.Pause(chosen.Id));
        routes.Command<Chosen>("export-resume", chosen => queue.Resume(chosen.Id));
        routes.Command<Chosen>("export-cancel", chosen => queue.Cancel(chosen.Id));
        routes.Command<Retry>("export-retry", asked =>
            queue.Retry(asked.Id, asked.Folder is null ? null : Folders.Resolve(asked.Folder), asked.Replace));
        routes.Command<Removal>("export-remove", asked => queue.Remove(asked.Id, asked.Discard));
        routes.Command<Chosen>("export-reveal", chosen => Desktop.ShowFolderOf(queue.OutputOf(chosen.Id)));
    }

    private static ExportOptions OptionsFor(FileFootage footage, ExportQueue queue)
    {
        IReadOnlyList<ExportFormat> formats = ExportFormat.For(footage.Clip.IsStill);
        return new ExportOptions(footage.Origin.OutputFolder, Folders.FreeStem(footage.Origin.OutputStem, IsFree), formats);

        bool IsFree(string name) => formats.Select(format => Path.Join(footage.Origin.OutputFolder, name + format.Extension))
            .All(path => !Path.Exists(path) && !queue.Uses(path));
    }

    private static ExportRecord RecordFor(FileFootage footage, Order order)
    {
        if (order.Footage != footage.Id)
            throw new LiveRestoreException("Another file has been opened meanwhile, in another tab.");
        ExportFormat format = ExportFormat.Find(order.Format, footage.Clip.IsStill);
        string name = Folders.CheckName(order.Name);
        if (!name.EndsWith(format.Extension, StringComparison.OrdinalIgnoreCase))
            name += format.Extension;
        string output = Path.Join(Folders.Resolve(order.Folder), name);

        // The page itself waits for the remedy, so that Cancel still works meanwhile.
        footage.Examined.Wait();
        Edits edits = footage.Editor.Edits;
        if (order.Size is not null)
            edits = PlainControls.SetSize(edits, order.Size, footage.Stream);

        // What can never be replaced, such as the original, is refused before the user is asked.
        OutputFile.Check(output, overwrite: true, [footage.Clip.Path, .. edits.Stages.SelectMany(stage => stage.Files())]);
        var job = new FileJob(footage.Clip.Path, output)
        {
            Stages = edits.Stages,
            Reading = footage.Clip.Part(edits.Marks),
            Writing = format.Writing(order.Quality) with { Overwrite = true },
        };
        job.Check();
        return ExportRecord.Of(job).WithConsent(order.Replace);
    }

    private sealed record ExportOptions(string Folder, string Name, IReadOnlyList<ExportFormat> Formats);

    private sealed record Order(
        int Footage, string Folder, string Name, string Format, string Quality, string? Size = null, bool Replace = false);

    private sealed record Chosen(string Id);

    private sealed record Retry(string Id, string? Folder = null, bool Replace = false);

    private sealed record Removal(string Id, bool Discard = false);
}
