using System.Drawing;
using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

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

    /// <summary>The motion between two results, from that between their sources, so that later stages need not search again.</summary>
    /// <param name="source">From this view's source to the earlier one's.</param>
    /// <param name="earlier">The view of the frame before.</param>
    [MethodImpl(Kernel.Hot)]
    public MotionField MotionOfResult(MotionField source, View earlier)
    {
        MotionField result = source.Copy(source.Scale);
        float toSamples = 1 / ((1 - earlier.Margin) * (1 << source.Scale));
        for (int row = 0; row < result.Rows; row++)
        {
            for (int column = 0; column < result.Columns; column++)
            {
                Vector2 node = new Vector2(column, row) * (MotionField.Spacing << source.Scale), shown = ToSource(node);
                Vector2 vector = (shown + source.ToEarlier(shown) - earlier.ToSource(node)) * toSamples;
                (result.X[column, row], result.Y[column, row]) = (vector.X, vector.Y);
            }
        }

        return result;
    }
}
