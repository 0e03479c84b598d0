using System.Drawing;
using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Motion;

namespace LiveRestore.Filters;

/// <summary>What a result shows of its source: point q shows p + correction(p), where p = (1 - margin)·q, in picture units.</summary>
internal readonly record struct View(CameraModel Model, float Margin, CameraTerms Correction)
{
    public bool IsWhole => Margin == 0;

    /// <summary>The nearest upright rectangle, in pixels.</summary>
    public RectangleF Area
    {
        get
        {
            CameraTerms terms = Correction;
            var shift = new Vector2(terms[(int)CameraTerm.Across], terms[(int)CameraTerm.Down]);
            Vector2 half = (1 - Margin) * (new Vector2(1 + terms[(int)CameraTerm.Zoom]) + new Vector2(0, terms[(int)CameraTerm.Stretch]));
            return new RectangleF(new PointF(Model.ToPixels(shift - half)), new SizeF(2 * half * Model.HalfSize));
        }
    }

    /// <summary>From a position in the result to one in the source, in pixels.</summary>
    public Vector2 ToSource(Vector2 position)
    {
        Vector2 point = Model.FromPixels(position) * (1 - Margin);
        return Model.ToPixels(point + Model.At(point).Displacement(Correction));
    }

    public Vector2 FromSource(Vector2 position)
    {
        // The correction varies so slowly over the picture that each round gains more than a digit.
        Vector2 source = Model.FromPixels(position), point = source;
        for (int round = 0; round < 3; round++)
            point = source - Model.At(point).Displacement(Correction);
        return Model.ToPixels(point / (1 - Margin));
    }
}

/// <summary>The motion between two results, from that between their sources, so that later stages need not search again.</summary>
internal sealed class StabilizedMotion(FrameMotion source, View current, View earlier) : FrameMotion
{
    public override Vector2 ToEarlier(Vector2 point)
    {
        Vector2 shown = current.ToSource(point);
        return earlier.FromSource(shown + source.ToEarlier(shown)) - point;
    }
}
