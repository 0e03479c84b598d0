using System.Collections.Concurrent;
using System.Text;

namespace LiveRestore.Fitter.Corpus;

/// <summary>The manifest's sources, decoded when first asked for.</summary>
internal sealed class SourceLibrary(Manifest manifest, string cache)
{
    private const int MostFrames = 150;

    private readonly ConcurrentDictionary<Source, Lazy<RgbPicture[]>> _decoded = new();
    private readonly DebianPackages _packages = new(cache);

    public Source[] Of(bool isVideo, bool isHeldOut) =>
        [.. manifest.Sources.Where(source => source.IsVideo == isVideo && source.IsHeldOut == isHeldOut)];

    /// <summary>A video's frames, or a picture at falling sizes. Large ones are scaled down, which averages away their own noise.</summary>
    public RgbPicture[] this[Source source] => _decoded.GetOrAdd(source, source => new(() => Decode(source))).Value;

    private RgbPicture[] Decode(Source source)
    {
        string scale = source.IsVideo ? "scale='min(iw*0.8,640)':-2:flags=area" : "scale='min(iw,1400)':-2:flags=area";
        byte[] bytes = Programs.Ffmpeg(
            ["-i", Locate(source), "-vf", scale, "-frames:v", $"{MostFrames}", "-vsync", "passthrough", "-c:v", "ppm", "-pix_fmt", "rgb24",
            "-f", "image2pipe", "-"]);
        List<RgbPicture> pictures = [];
        for (int at = 0; at < bytes.Length;)
        {
            // "P6", the size, and the largest value, each on a line.
            string[] header = Encoding.Latin1.GetString(bytes, at, 24).Split('\n', 4)[..3];
            int[] size = Array.ConvertAll(header[1].Split(' '), int.Parse);
            at += header.Sum(line => line.Length + 1);
            pictures.Add(new RgbPicture(size[0], size[1], bytes[at..(at += 3 * size[0] * size[1])]));
        }

        while (!source.IsVideo && pictures[^1].Width >= 2 * manifest.Width)
            pictures.Add(pictures[^1].Halved());
        return [.. pictures];
    }

    private string Locate(Source source) => source.Package is null ? source.File : _packages.Locate(source.Package, source.File);
}
