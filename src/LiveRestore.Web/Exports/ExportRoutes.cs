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
        routes.Query("export-options", _ => Options(open(), queue));
        routes.Command<Order>("export", order => queue.Add(JobFor(open(), order)));
        routes.Command<Chosen>("export-pause", chosen => queue.Pause(chosen.Id));
        routes.Command<Chosen>("export-resume", chosen => queue.Resume(chosen.Id));
        routes.Command<Chosen>("export-cancel", chosen => queue.Cancel(chosen.Id));
        routes.Command<Chosen>("export-retry", chosen => queue.Retry(chosen.Id));
        routes.Command<Chosen>("export-remove", chosen => queue.Remove(chosen.Id));
        routes.Command<Chosen>("export-reveal", chosen =>
        {
            string folder = Path.GetDirectoryName(queue.OutputOf(chosen.Id))!;
            if (!Directory.Exists(folder) || !Desktop.TryOpen(folder))
                throw new LiveRestoreException($"The folder '{folder}' cannot be shown.");
        });
    }

    private static object Options(FileFootage footage, ExportQueue queue)
    {
        IReadOnlyList<ExportFormat> formats = ExportFormat.For(footage.Clip.IsStill);
        return new
        {
            folder = footage.OutputFolder,
            name = Enumerable.Range(1, int.MaxValue).Select(number => footage.OutputStem + (number == 1 ? "" : $"-{number}")).First(IsFree),
            formats,
        };

        bool IsFree(string name) => formats.Select(format => Path.Join(footage.OutputFolder, name + format.Extension))
            .All(path => !Path.Exists(path) && !queue.Uses(path));
    }

    private static FileJob JobFor(FileFootage footage, Order order)
    {
        if (order.Footage != footage.Id)
            throw new LiveRestoreException("Another file has been opened meanwhile, in another tab.");
        ExportFormat format = ExportFormat.For(footage.Clip.IsStill).FirstOrDefault(each => each.Id == order.Format)
            ?? throw new LiveRestoreException($"There is no format '{order.Format}'.");
        string name = Folders.CheckName(order.Name);
        if (!name.EndsWith(format.Extension, StringComparison.OrdinalIgnoreCase))
            name += format.Extension;
        string output = Path.Join(Folders.Resolve(order.Folder), name);

        // A quick user must not export before the mend is there.
        footage.Examined.Wait();
        Edits edits = footage.Editor.Edits;

        // What can never be replaced, such as the original, is refused before the user is asked.
        OutputFile.Check(output, overwrite: true, [footage.Clip.Path, .. edits.Stages.SelectMany(stage => stage.Files())]);
        if (File.Exists(output) && !order.Replace)
            throw Refusals.NeedsConsent($"There is already a file called “{name}” in that folder.");
        var job = new FileJob(footage.Clip.Path, output)
        {
            Stages = edits.Stages,
            Reading = footage.Reading(edits),
            Writing = format.Writing(order.Quality) with { Overwrite = order.Replace },
        };
        job.Check();
        return job;
    }

    private sealed record Order(int Footage, string Folder, string Name, string Format, string Quality, bool Replace = false);

    private sealed record Chosen(string Id);
}
