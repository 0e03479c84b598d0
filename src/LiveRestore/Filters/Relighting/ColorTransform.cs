using System.Numerics;
using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Between a frame's three planes, in levels, and red, green and blue from 0 to 1. Grey stands for all three.</summary>
internal readonly struct ColorTransform
{
    public ColorTransform(FrameFormat format)
    {
        float range = format.WhiteLevel() - format.BlackLevel(0), chromaRange = format.FullRange ? range : range * 224 / 219;
        (float red, float blue) = format.Matrix switch
        {
            ColorMatrix.Bt2020 => (0.2627f, 0.0593f),
            ColorMatrix.Bt709 => (0.2126f, 0.0722f),
            ColorMatrix.Unspecified when format.Height >= 720 => (0.2126f, 0.0722f),
            _ => (0.299f, 0.114f),
        };
        float green = 1 - red - blue, fromU = 2 * (1 - blue) / chromaRange, fromV = 2 * (1 - red) / chromaRange;
        (Luminance, Black) = (new Vector3(red, green, blue), new Vector3(format.BlackLevel(0), format.BlackLevel(1), format.BlackLevel(2)));
        ToRgb = format.Model != ColorModel.Yuv ? Matrix4x4.CreateScale(1 / range) : new Matrix4x4(
            1 / range, 1 / range, 1 / range, 0, 0, -fromU * blue / green, fromU, 0, fromV, -fromV * red / green, 0, 0, 0, 0, 0, 1);
    }

    /// <summary>The levels of black, which are taken off first.</summary>
    public Vector3 Black { get; }

    /// <summary>A row for each plane.</summary>
    public Matrix4x4 ToRgb { get; }

    /// <summary>The shares of red, green and blue in brightness.</summary>
    public Vector3 Luminance { get; }

    /// <summary>What gains on red, green and blue do to the planes.</summary>
    public Matrix4x4 OnPlanes(Vector3 gains)
    {
        Matrix4x4.Invert(ToRgb, out Matrix4x4 fromRgb);
        return ToRgb * Matrix4x4.CreateScale(gains) * fromRgb;
    }
}
