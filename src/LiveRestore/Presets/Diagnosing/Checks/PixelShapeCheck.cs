using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>Reads the shape of the pixels. Tapes and DVDs have oblong ones, which some players and most editors of pictures ignore.</summary>
internal sealed class PixelShapeCheck : Check<Rational>
{
    // Scaling to an even size leaves such a remainder, which nobody sees.
    private const double Tolerance = 0.005;

    protected override Rational Measure(IReadOnlyList<Frame> run) => run[0].Stream.PixelAspect;

    protected override Verdict Conclude(IReadOnlyList<Rational> readings, FrameFormat format)
    {
        Rational aspect = readings.MedianBy(shape => shape.Value);
        object json = new { pixelAspect = aspect.Value };
        return Math.Abs(aspect.Value - 1) <= Tolerance
            ? new("Pixels", "Square.", json)
            : new("Pixels", $"Oblong: {aspect.Numerator} wide to {aspect.Denominator} high.", json,
                new Finding(DamageKind.NonSquarePixels, "The pixels are not square, so some players distort it.", new ScaleStage())
                {
                    Reshapes = true,
                });
    }
}
