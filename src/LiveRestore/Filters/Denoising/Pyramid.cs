using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>Every plane at each scale that is filtered, and luma halved further for the motion search.</summary>
internal sealed class Pyramid
{
    public const int Scales = 3;

    private const int BrightnessLevel = 3, SmallestMotionSide = 48;

    public Pyramid(FrameFormat format)
    {
        Layers[0] = [.. Enumerable.Range(0, format.ColorPlaneCount).Select(i => format.IsChroma(i)
            ? new Layer(format.PlaneWidth(i), format.PlaneHeight(i), format.ChromaShiftX, format.ChromaShiftY)
            : new Layer(format.Width, format.Height, 0, 0))];
        for (int scale = 1; scale < Scales; scale++)
            Layers[scale] = [.. Layers[scale - 1].Select(layer => layer.Halved())];
        All = [.. Layers.SelectMany(scale => scale)];
        List<Layer> luma = [.. Layers.Select(scale => scale[0])];
        while (luma.Count <= BrightnessLevel || Math.Max(luma[^1].Width, luma[^1].Height) >= 2 * SmallestMotionSide)
            luma.Add(luma[^1].Halved());
        Luma = [.. luma];
    }

    /// <summary>By scale, from full size down, then by plane.</summary>
    public Layer[][] Layers { get; } = new Layer[Scales][];

    public Layer[] Full => Layers[0];

    public Layer[] All { get; }

    /// <summary>The first plane at every level, from full size down.</summary>
    public Layer[] Luma { get; }

    /// <summary>The new frame's luma at an eighth of its size.</summary>
    public MarginPlane<short> Brightness => Luma[BrightnessLevel].Noisy;

    /// <summary>Where each piece of a length starts.</summary>
    public static IEnumerable<int> Starts(int length, int piece) =>
        Enumerable.Range(0, Aligned.DivideUp(length, piece)).Select(i => i * piece);

    /// <summary>Takes some new rows of a plane, from a multiple of four, down through the scales.</summary>
    public void Descend<W>(int plane, int top, int rows) where W : struct, IWords<W>
    {
        for (int scale = 0; scale < Scales; scale++)
        {
            MarginPlane<short> noisy = Layers[scale][plane].Noisy;
            int bottom = Math.Min((top + rows) >> scale, noisy.Height);
            if (scale > 0)
                WordPlanes.Halve<W>(Layers[scale - 1][plane].Noisy, noisy, top >> scale, bottom);
            noisy.MirrorSides(top >> scale, bottom, Layer.PatchReach);
        }
    }

    /// <summary>Finishes the new frame's margins, and the levels that only the motion search uses.</summary>
    public void Complete<W>() where W : struct, IWords<W>
    {
        foreach (Layer layer in All)
            layer.Noisy.MirrorEnds(Layer.PatchReach);
        for (int level = Scales; level < Luma.Length; level++)
        {
            (Layer finer, Layer layer) = (Luma[level - 1], Luma[level]);
            WordPlanes.Halve<W>(finer.Noisy, layer.Noisy, 0, layer.Height);
            layer.Noisy.Mirror(Layer.PatchReach);
            WordPlanes.Halve<W>(finer.Clean, layer.Clean, 0, layer.Height);
            layer.Clean.Mirror(Layer.HistoryReach);
            layer.Noise.SetHalved(finer.Noise);
        }
    }
}
