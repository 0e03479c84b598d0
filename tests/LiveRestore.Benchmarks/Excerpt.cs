using LiveRestore.Fitter.Corpus;

namespace LiveRestore.Benchmarks;

/// <summary>A part of a clip that is in no fit's corpus.</summary>
/// <param name="Package">Debian's package that has it; null for the bundled clip.</param>
/// <param name="File">Its path there.</param>
/// <param name="FirstFrame">Where the part begins.</param>
internal sealed record Excerpt(string Package, string File, int FirstFrame)
{
    public static IReadOnlyList<Excerpt> All { get; } =
    [
        new(null, "media/box.mp4", 0),
        new("opencv-doc", "usr/share/doc/opencv-doc/examples/data/vtest.avi", 100),
        new("opencv-doc", "usr/share/doc/opencv-doc/examples/data/Megamind.avi", 30),
        new("python3-imageio", "usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4", 20),
    ];

    /// <summary>Writes it scaled down, which averages away its own noise and coding.</summary>
    public void Write(ProgramRuns runs, int frames, string name)
    {
        string path = Package is null
            ? Path.Join(AppContext.BaseDirectory, File)
            : new DebianPackages(DebianPackages.UsualCache).Locate(Package, File);
        string part = $"trim=start_frame={FirstFrame}:end_frame={FirstFrame + frames},setpts=PTS-STARTPTS";
        runs.Filter(path, $"{part},scale=384:-4:flags=area,setsar=1", name);
    }
}
