using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>Tells a shaken photograph from a soft or a sharp one. Its edges along the path stay sharp, so their width cannot.</summary>
internal static class ShakenPhotograph
{
    private const int Tiles = 192;

    // Finding a path takes a second or two, so a picture whose spectrum shows no blur is spared that.
    public static bool Is(Frame picture, FilterHost host)
    {
        var spectra = ITileSpectra.For(picture.Format, host.Workers, host.VectorWidth);
        return BlurEstimate.Of(spectra.Bins, spectra.Measure(picture, Tiles, turn: 0)).Softness > Softness.Sharp
            && ShakeFinder.Find(Patch.Of(picture), host.Workers).Verdict == BlurVerdict.Shake;
    }
}
