using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Live;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LiveRestore.Web.App;

/// <summary>Finds and opens files, presets and devices. These reach the user's disk, so they must stand behind a secret.</summary>
internal sealed class OpeningRoutes(Desk desk)
{
    public void Map(Routes routes)
    {
        routes.Query("folder", ListFolder);
        routes.Query("home", _ => Home());
        routes.Command<Located>("open", asked => desk.OpenFile(Folders.Resolve(asked.Path)));
        routes.Command<Nothing>("open-sample", _ => desk.OpenSampleAsync().GetAwaiter().GetResult());
        routes.Command<Nothing>("open-live-sample", _ => desk.OpenLiveSample());
        routes.Command<Nothing>("close", _ => desk.Close());
        routes.Command<Nothing>("forget-recent", _ => desk.Recent.Clear());

        // A browser that is refused in mid-upload sees only a broken connection, so the page asks first.
        routes.Command<Sized>("check-room", asked => desk.Copies.CheckRoom(asked.Bytes));
        routes.Serve(HttpMethods.Put, "/api/drop", ReceiveAsync);

        routes.Query("presets", _ => desk.Presets.Paths.Select(path => new { name = Path.GetFileNameWithoutExtension(path), path }));
        routes.CommandWithAnswer<Saving>("save-preset", asked =>
            new { path = desk.Presets.Save(asked.Name, Editor().Edits.Stages, asked.Replace) });
        routes.Command<Located>("load-preset", asked => LoadPreset(Folders.Resolve(asked.Path)));

        routes.Query("cameras", _ => CameraList.All().Where(camera => !camera.Virtual).Select(Describe));
        routes.Command<CameraChoice>("open-camera", asked => desk.OpenCamera(asked.Index, asked.Mode));
        routes.Query("devices", _ => Devices());
        routes.Command<MicrophoneChoice>("microphone", asked => desk.Camera.ChooseMicrophone(asked.Name));
        routes.Command<Toggle>("virtual-camera", asked => desk.Camera.ShowInVirtualCamera(asked.On));
    }

    private static object Describe(CameraInfo camera) => new
    {
        camera.Index,
        camera.Name,
        camera.Forbidden,
        modes = camera.UsualModes.Select(mode => new { mode.Width, mode.Height, mode.FrameRate }).Distinct()
            .OrderByDescending(mode => (mode.Width, mode.Height, mode.FrameRate)),
    };

    private static object Devices() => new
    {
        microphones = FfmpegInstallation.Find() is null ? [] : MicrophoneList.All().Select(each => new { each.Name, each.Description }),
        hasVirtualCamera = VirtualCamera.Available().Count > 0,
    };

    private ChainEditor Editor() => desk.Open?.Editor ?? throw new LiveRestoreException("Nothing is open.");

    private void LoadPreset(string path) => Editor().Replace(PresetFile.Load(path, StageCatalog.BuiltIn));

    private object Home() => new
    {
        recent = desk.Recent.All.Where(File.Exists)
            .Select(path => new { name = Path.GetFileName(path), folder = Path.GetDirectoryName(path), path, kind = Folders.KindOf(path) }),
        desk.HasSample,
        warning = FfmpegInstallation.Find() is null
            ? $"FFmpeg is not installed, so exports have no sound and some videos do not open. {FfmpegInstallation.HowToInstall}"
            : null,
    };

    private object ListFolder(IQueryCollection query) => Folders.List(
        query["path"].ToString() is [_, ..] path ? Folders.Resolve(path) : desk.StartFolder,
        query["show"].ToString() switch { "presets" => SavedPresets.IsPreset, "folders" => _ => false, _ => MediaFormats.IsMedia },
        query["filter"].ToString());

    private async Task ReceiveAsync(HttpContext context)
    {
        long bytes = context.Request.ContentLength
            ?? throw new BadHttpRequestException("A dropped file must state its length.", StatusCodes.Status411LengthRequired);
        desk.Copies.CheckRoom(bytes);
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = bytes;
        await desk.Copies.AddAsync(context.Request.Query["name"].ToString(), async path =>
        {
            await using (FileStream copy = File.Create(path))
                await context.Request.Body.CopyToAsync(copy, context.RequestAborted);
            try
            {
                await OwnThread.Run(() => OpenCopy(path));
            }
            catch (LiveRestoreException failure)
            {
                // The user knows the file by its name, and nothing of the copy.
                throw new LiveRestoreException(failure.Message.Replace(path, Path.GetFileName(path), StringComparison.Ordinal), failure);
            }
        });
    }

    private void OpenCopy(string path)
    {
        if (SavedPresets.IsPreset(path))
            LoadPreset(path);
        else
            desk.OpenFile(path);
    }

    private sealed record Located(string Path);

    private sealed record Sized(long Bytes);

    private sealed record Saving(string Name, bool Replace = false);

    private sealed record MicrophoneChoice(string? Name);

    private sealed record CameraChoice(int Index, int? Width = null, int? Height = null, double? FrameRate = null)
    {
        public LiveSourceOptions Mode => new()
        {
            Size = Side(Width) is { } width && Side(Height) is { } height ? (width, height) : null,
            FrameRate = FrameRate is >= 0.1 and <= 1000 ? FrameRate : null,
        };

        private static int? Side(int? pixels) => pixels is > 0 and <= FrameFormat.MaxSide ? pixels : null;
    }
}
