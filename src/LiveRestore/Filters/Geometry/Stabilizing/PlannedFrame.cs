using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>One frame of a plan, whose correction is chosen a term at a time so that its view stays in the source.</summary>
internal sealed class PlannedFrame(CameraModel model, Vector2[] outline)
{
    public CameraTerms Motion, Correction;

    private readonly TermsAtPoint[] _outlineTerms = new TermsAtPoint[outline.Length];
    private float _margin = -1;

    public void Begin(float margin)
    {
        for (int i = 0; margin != _margin && i < outline.Length; i++)
            _outlineTerms[i] = model.At(outline[i] * (1 - margin));
        (_margin, Correction) = (margin, default);
    }

    /// <summary>The values that a term may take, given those that are chosen already.</summary>
    [MethodImpl(Kernel.Hot)]
    public (double Low, double High) Bounds(CameraTerm term, float keep)
    {
        (float low, float high) = (float.MinValue, float.MaxValue);
        for (int i = 0; i < outline.Length; i++)
        {
            ref TermsAtPoint terms = ref _outlineTerms[i];
            Vector2 moved = terms.Displacement(Correction);

            // A point on the right edge has the margin to move right in, and likewise on the other edges.
            Limit(outline[i].X, moved.X, terms.X[(int)term], ref low, ref high);
            Limit(outline[i].Y, moved.Y, terms.Y[(int)term], ref low, ref high);
        }

        float share = StabilizerPlan.ShareOfRoom(term);
        if (share == 1)
            return (low, high);
        float room = Math.Min(-low, high) * share;
        if (term == CameraTerm.Zoom)
            room = Math.Min(room, Math.Max(1 - (keep / (1 - _margin)), 1e-7f));
        return (-room, room);
    }

    [MethodImpl(Kernel.Inline)]
    private void Limit(float side, float moved, float effect, ref float low, ref float high)
    {
        if (Math.Abs(side) != 1 || effect == 0)
            return;
        float bound = (_margin - (side * moved)) / (side * effect);
        if (side * effect > 0)
            high = Math.Min(high, bound);
        else
            low = Math.Max(low, bound);
    }
}
