using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Live;
using LiveRestore.Media.Platform;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LiveRestore.Web.App;

/// <summary>Finds and opens files, presets and devices. These reach the user's disk, so they must stand behind a secret.</summary>
internal sealed class OpeningRoutes(AppWorkspace workspace)
{
    public void Map(Routes routes)
    {
        routes.Query("folder", ListFolder);
        routes.CommandWithAnswer<NewFolder>("make-folder", MakeFolder);
        routes.Query("home", _ => Home());
        routes.Command<Located>("open", asked => workspace.OpenFile(Folders.Resolve(asked.Path)));
        routes.Command<NoArguments>("open-sample", _ => workspace.OpenSampleAsync().GetAwaiter().GetResult());
        routes.Command<NoArguments>("open-live-sample", _ => workspace.OpenLiveSample());
        routes.Command<NoArguments>("close", _ => workspace.Close());
        routes.Command<NoArguments>("forget-recent", _ => workspace.Recent.Clear());

        // A browser that is refused in mid-upload sees only a broken connection, so the page asks first.
        routes.Command<Sized>("check-room", asked => workspace.Copies.CheckRoom(asked.Bytes));
        routes.CommandWithAnswer<FileNames>("choose-media", asked => asked.Names.Select(name => MediaFormats.IsMedia(name ?? "")));
        routes.Serve(HttpMethods.Put, "/api/drop", ReceiveAsync);

        routes.Query("presets", _ => workspace.Presets.Paths.Select(path => new NamedPath(Path.GetFileNameWithoutExtension(path), path)));
        routes.CommandWithAnswer<Saving>("save-preset", asked =>
            new Located(workspace.Presets.Save(asked.Name, Editor().Edits.Stages, asked.Replace)));
        routes.Command<Located>("load-preset", asked => LoadPreset(Folders.Resolve(asked.Path)));

        routes.Query("cameras", _ => Cameras());
        routes.Command<CameraChoice>("open-camera", asked => workspace.OpenCamera(asked.Index, asked.Mode));
        routes.Command<Numbered>("reveal", asked => Desktop.ShowFolderOf(workspace.Journal.PathOf(asked.Id)));
        routes.Query("devices", _ => Devices());
        routes.Command<MicrophoneChoice>("microphone", asked => workspace.Camera.ChooseMicrophone(asked.Name));
        routes.Command<Toggle>("virtual-camera", asked => workspace.Camera.ShowInVirtualCamera(asked.On));
    }

    private static DeviceList Devices() => new(
        FfmpegInstallation.Find() is null ? [] : [.. MicrophoneList.All().Select(each => new Microphone(each.Name, each.Description))],
        HasVirtualCamera: VirtualCamera.Available().Count > 0);

    private static Located MakeFolder(NewFolder asked)
    {
        string path = Path.Join(Folders.Resolve(asked.Parent), Folders.CheckName(asked.Name));
        OutputFile.CreateFolder(path);
        return new Located(path);
    }

    private Camera[] Cameras()
    {
        IReadOnlyList<CameraInfo> all = CameraList.All();
        return [.. all.Where(camera => !camera.Virtual).Select(camera =>
        {
            Mode[] modes = [.. camera.UsualModes.Select(mode => new Mode(mode.Width, mode.Height, mode.FrameRate)).Distinct()
                .OrderByDescending(mode => (mode.Width, mode.Height, mode.FrameRate))];
            CameraSettings? last = workspace.EditStore.Load(EditStore.KeyOfCamera(AppWorkspace.NameOf(camera, all)))?.Camera;
            return new Camera(camera.Index, camera.Name, camera.Forbidden, modes, Array.FindIndex(modes, mode => mode.Is(last)));
        })];
    }

    private ChainEditor Editor() => workspace.Open?.Editor ?? throw new LiveRestoreException("Nothing is open.");

    private void LoadPreset(string path) => Editor().Replace(PresetFile.Load(path, StageCatalog.BuiltIn));

    private StartScreen Home() => new(
        [.. workspace.Recent.All.Where(File.Exists)
            .Select(path => new RecentFile(Path.GetFileName(path), Path.GetDirectoryName(path), path, Folders.KindOf(path)))],
        workspace.HasSample,
        FfmpegInstallation.Find() is null
            ? $"FFmpeg is not installed, so exports have no sound and some videos do not open. {FfmpegInstallation.HowToInstall}"
            : null);

    private FolderListing ListFolder(IQueryCollection query)
    {
        string show = query["show"].ToString();
        return Folders.List(
            query["path"].ToString() is [_, ..] path ? Folders.Resolve(path)
                : show == "presets" && Directory.Exists(workspace.Presets.Folder) ? workspace.Presets.Folder
                : workspace.StartFolder,
            show switch { "presets" => SavedPresets.IsPreset, "folders" => _ => false, _ => MediaFormats.IsMedia },
            query["filter"].ToString());
    }

    private async Task ReceiveAsync(HttpContext context)
    {
        long bytes = context.Request.ContentLength
            ?? throw new BadHttpRequestException("A dropped file must state its length.", StatusCodes.Status411LengthRequired);
        workspace.Copies.CheckRoom(bytes);
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = bytes;
        await workspace.Copies.AddAsync(context.Request.Query["name"].ToString(), async path =>
        {
            await using (FileStream copy = File.Create(path))
                await context.Request.Body.CopyToAsync(copy, context.RequestAborted);
            try
            {
                await DedicatedThread.Run(() => TakeCopy(path, isForList: context.Request.Query.ContainsKey("list")));
            }
            catch (LiveRestoreException failure)
            {
                throw new LiveRestoreException(workspace.OriginOf(path).InMessage(Refusals.Describe(failure)), failure);
            }
        });
    }

    private void TakeCopy(string path, bool isForList)
    {
        if (isForList)
            workspace.List.Add([path]);
        else if (SavedPresets.IsPreset(path))
            LoadPreset(path);
        else
            workspace.OpenFile(path);
    }

    private sealed record StartScreen(IReadOnlyList<RecentFile> Recent, bool HasSample, string? Warning);

    private sealed record RecentFile(string Name, string? Folder, string Path, string Kind);

    /// <summary><c>LastMode</c> is the index of the mode that it was last used in, or -1 for its usual one.</summary>
    private sealed record Camera(int Index, string Name, bool Forbidden, IReadOnlyList<Mode> Modes, int LastMode);

    private sealed record Mode(int Width, int Height, double FrameRate)
    {
        // The page has the rate to three decimals.
        public bool Is(CameraSettings? settings) =>
            (settings?.Width, settings?.Height) == (Width, Height) && Math.Abs((settings!.FrameRate ?? 0) - FrameRate) < 0.01;
    }

    private sealed record DeviceList(IReadOnlyList<Microphone> Microphones, bool HasVirtualCamera);

    private sealed record Microphone(string Name, string Description);

    private sealed record NewFolder(string Parent, string Name);

    private sealed record Located(string Path);

    private sealed record FileNames(string?[] Names);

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
