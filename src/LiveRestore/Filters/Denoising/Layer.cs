using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>One colour plane at one scale, with all that the denoiser remembers of it. Samples are in 64ths of an 8-bit level.</summary>
internal sealed class Layer
{
    public const short Level = 64, Grey = 128 * Level, White = 255 * Level;

    /// <summary>The variance of one frame's noise, in <see cref="Variance"/>.</summary>
    public const short UnitVariance = 4096;

    /// <summary>The side of the squares for which one variance and one strength of noise are kept.</summary>
    public const int Cell = 8;

    /// <summary>How far the remembered planes are mirrored: the furthest that motion may reach outside.</summary>
    public const int HistoryReach = 24;

    /// <summary>How far the new frame is mirrored: the furthest that a motion patch or a block hangs over.</summary>
    public const int PatchReach = 16;

    private const float Drift = 0.055f, DriftSpeed = 0.2f;

    private MarginPlane<short>? _alignedMean, _draft;

    public Layer(int width, int height, int shiftX, int shiftY)
    {
        (Width, Height, ShiftX, ShiftY) = (width, height, shiftX, shiftY);
        Subsampling = new(shiftX, shiftY);
        (Noisy, Mean, Clean) = (NewPlane(), NewPlane(), NewPlane());
        (Variance, AlignedVariance, InverseSigma) = (NewCells(), NewCells(), NewCells());
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>One column here is 2^n columns of luma.</summary>
    public int ShiftX { get; }

    public int ShiftY { get; }

    /// <summary>One column and one row of luma, in this layer's.</summary>
    public Subsampling Subsampling { get; }

    /// <summary>The new frame.</summary>
    public MarginPlane<short> Noisy { get; }

    /// <summary>The running mean along the motion. It is hardly shrunk, so faint texture builds up in it and does not fade.</summary>
    public MarginPlane<short> Mean { get; }

    /// <summary>The result: <see cref="Mean"/> with its remaining noise shrunk away.</summary>
    public MarginPlane<short> Clean { get; }

    /// <summary>For each cell, the variance left in <see cref="Mean"/>.</summary>
    public MarginPlane<short> Variance { get; }

    /// <summary>The last frame's <see cref="Mean"/>, moved to where the scene is now. A still never needs it.</summary>
    public MarginPlane<short> AlignedMean => _alignedMean ?? throw new InvalidOperationException("Nothing has been aligned yet.");

    public MarginPlane<short> AlignedVariance { get; }

    /// <summary>The first result, when a second pass follows.</summary>
    public MarginPlane<short> Draft => _draft ??= NewPlane();

    /// <summary>The noise as the filter is to assume it.</summary>
    public NoiseProfile Noise { get; } = new();

    /// <summary>For each cell, as a fraction: a quarter over the factor on the noise's standard deviation at that brightness.</summary>
    public MarginPlane<short> InverseSigma { get; }

    /// <summary>What clipped noise has done to the shadows and to the highlights.</summary>
    public ClipBias DarkBias { get; set; }

    public ClipBias BrightBias { get; set; }

    public void AllocateAlignedMean() => _alignedMean ??= NewPlane();

    public Layer Halved() => new((Width + 1) / 2, (Height + 1) / 2, ShiftX + 1, ShiftY + 1);

    /// <summary>The 8-bit level of a cell's centre, looked up in luma at an eighth of its size.</summary>
    [MethodImpl(Kernel.Inline)]
    public int BrightnessOf(int cellX, int cellY, MarginPlane<short> brightness) =>
        brightness[Centre(cellX, ShiftX, brightness.Width), Centre(cellY, ShiftY, brightness.Height)] / Level;

    /// <summary>Which of so many cells of luma holds the centre of a cell of a smaller layer.</summary>
    [MethodImpl(Kernel.Inline)]
    public static int Centre(int cell, int shift, int cells) => Math.Min(cells - 1, (((2 * cell) + 1) << shift) >> 1);

    // Each two cells by two take the variances of the nearest that they came from.
    [MethodImpl(Kernel.Hot)]
    public static void AlignVariance(Layer layer, MotionField field, int top, int bottom)
    {
        Span<short> from = layer.Variance.Samples, to = layer.AlignedVariance.Samples;
        (MarginPlane<short> cells, int stride) = (layer.Variance, layer.Variance.Stride);
        for (int y = top; y < bottom; y += 2)
        {
            for (int x = 0, at = cells.IndexOf(0, y); x < cells.Width; x += 2, at += 2)
            {
                Vector2 exact = field.For(layer.Subsampling, x + 1, y + 1), vector = Vector2.Round(exact * (1f / Layer.Cell));
                (int column, int row) = (x + float.ConvertToIntegerNative<int>(vector.X), y + float.ConvertToIntegerNative<int>(vector.Y));
                // What comes in from outside the frame has no history.
                if ((uint)column >= (uint)cells.Width || (uint)row >= (uint)cells.Height)
                {
                    to[at] = to[at + 1] = to[at + stride] = to[at + stride + 1] = 2 * Layer.UnitVariance;
                    continue;
                }

                int source = cells.IndexOf(column, row);
                // What stands still is remembered exactly; what moves is never quite followed.
                float speed = Math.Abs(exact.X) + Math.Abs(exact.Y);
                int drift = float.ConvertToIntegerNative<int>(Drift * Layer.UnitVariance * speed / (speed + DriftSpeed));
                (to[at], to[at + 1]) = ((short)(from[source] + drift), (short)(from[source + 1] + drift));
                (to[at + stride], to[at + stride + 1]) =
                    ((short)(from[source + stride] + drift), (short)(from[source + stride + 1] + drift));
            }
        }
    }

    private MarginPlane<short> NewPlane() => new(Width, Height);

    private MarginPlane<short> NewCells() => new(Aligned.DivideUp(Width, Cell), Aligned.DivideUp(Height, Cell), marginRows: 2);
}
