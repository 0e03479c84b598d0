using System.Drawing;
using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Motion;

/// <summary>One patch of a grid, and where it was in the frame before.</summary>
internal struct TrackedPatch
{
    /// <summary>Its node in a <see cref="MotionField"/> of the grid's scale.</summary>
    public int Column, Row;

    /// <summary>Its middle, in picture units.</summary>
    public Vector2 Point;

    public TermsAtPoint Terms;

    /// <summary>To the frame before, in samples of the grid's scale.</summary>
    public Vector2 Vector;

    /// <summary>From zero for a flat or unmatched patch up to the identity for a sharp corner.</summary>
    public Certainty Certainty;

    public bool IsLost;
}

/// <summary>
/// Patches spread evenly over one scale of a pyramid. Each starts from the frame's motion field, which is smoothed and coarse, and is
/// refined on its own by Lucas and Kanade's method.
/// </summary>
internal sealed class PatchGrid
{
    private const int Spacing = MotionField.Spacing, WantedPatches = 1000, MostSteps = 5, Batch = 64;

    // In samples: a step at which the search has settled, and the longest that the linearisation is good for.
    private const float Settled = 0.03f, LongestStep = 1.5f;

    // A patch is half certain in a direction where its gradient's variance is this many times its mismatch.
    private const float HalfCertain = 1.5f;

    // In squared levels: the mismatch that rounding alone leaves.
    private const float LeastMismatch = 0.5f;

    private readonly CameraModel _model;

    public PatchGrid(CameraModel model, int width, int height, int scale)
    {
        (_model, Scale) = (model, scale);
        int step = Math.Max(1, (int)Math.Round(Math.Sqrt((double)width * height / WantedPatches) / Spacing));
        Patches = [.. from row in Nodes(height, step) from column in Nodes(width, step) select At(column, row)];
    }

    /// <summary>One sample is 2^n pixels.</summary>
    public int Scale { get; }

    public TrackedPatch[] Patches { get; }

    /// <summary>Samples in one picture unit.</summary>
    public Vector2 Unit => _model.HalfSize / (1 << Scale);

    /// <summary>The patches' mean certainty, from 0 to 1.</summary>
    public float Detail { get; private set; }

    /// <summary>The share of the patches whose search did not settle.</summary>
    public float LostShare { get; private set; }

    public void Track<P>(MarginPlane<short> current, MarginPlane<short> earlier, FrameMotion guess, WorkerPool workers)
        where P : struct, IWords<P>
    {
        Rectangle lit = LitArea.Of(current);
        workers.ForStrips(Patches.Length, Batch, (first, end, _) =>
        {
            foreach (ref TrackedPatch patch in Patches.AsSpan(first..end))
                Track<P>(current, earlier, guess, lit, ref patch);
        });
        (Detail, LostShare) = (0, 0);
        foreach (ref TrackedPatch patch in Patches.AsSpan())
        {
            Detail += patch.Certainty.Trace / 2 / Patches.Length;
            LostShare += patch.IsLost ? 1f / Patches.Length : 0;
        }
    }

    // Whole patches only, centred between the edges.
    private static IEnumerable<int> Nodes(int samples, int step)
    {
        int inside = (samples / Spacing) - 1;
        int first = 1 + ((inside - 1) % step / 2);
        return Enumerable.Range(0, Aligned.DivideUp(Math.Max(0, inside), step)).Select(i => first + (i * step));
    }

    private TrackedPatch At(int column, int row)
    {
        Vector2 point = _model.FromPixels(new Vector2(column, row) * (Spacing << Scale));
        return new TrackedPatch { Column = column, Row = row, Point = point, Terms = _model.At(point) };
    }

    [MethodImpl(Kernel.Hot)]
    private void Track<P>(
        MarginPlane<short> current, MarginPlane<short> earlier, FrameMotion guess, Rectangle lit, ref TrackedPatch patch)
        where P : struct, IWords<P>
    {
        var matcher = new PatchMatcher<P>(current, earlier);
        Vector2 middle = new Vector2(patch.Column, patch.Row) * Spacing;
        patch.Vector = guess.ToEarlier(middle * (1 << Scale)) / (1 << Scale);
        (patch.Certainty, patch.IsLost) = (default, false);
        for (int i = 0; i < MostSteps && IsInside(middle, lit) && IsInside(middle + patch.Vector, lit); i++)
        {
            Evidence seen = matcher.Linearize(patch.Column, patch.Row, patch.Vector);
            var damped = new Certainty(seen.XX + (0.02f * (seen.YY + 1)), seen.XY, seen.YY + (0.02f * (seen.XX + 1)));
            Vector2 step = new Certainty(damped.YY, -damped.XY, damped.XX).Times(new Vector2(seen.PullX, seen.PullY)) / damped.Determinant;
            float length = step.Length();
            patch.Vector += length > LongestStep ? step * (LongestStep / length) : step;
            patch.IsLost = length >= (i < MostSteps - 1 ? Settled : 8 * Settled);
            if (!patch.IsLost)
            {
                patch.Certainty = CertaintyOf(seen);
                return;
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static bool IsInside(Vector2 middle, Rectangle area) =>
        middle.X >= area.Left + Spacing && middle.X <= area.Right - Spacing
        && middle.Y >= area.Top + Spacing && middle.Y <= area.Bottom - Spacing;

    // Each eigenvalue g of the gradients' covariance becomes g / (g + k·mismatch), once the noise's own gradients are taken off.
    [MethodImpl(Kernel.Inline)]
    private static Certainty CertaintyOf(Evidence seen)
    {
        float mismatch = seen.Mismatch + LeastMismatch, mean = (seen.XX + seen.YY) / 2, lean = (seen.XX - seen.YY) / 2;
        float spread = MathF.Sqrt((lean * lean) + (seen.XY * seen.XY)) + 1e-6f;
        (float most, float least) = (Saturate(mean + spread), Saturate(mean - spread));
        (float even, float uneven) = ((most + least) / 2, (most - least) / 2 / spread);
        return new Certainty(even + (uneven * lean), uneven * seen.XY, even - (uneven * lean));

        float Saturate(float gradients)
        {
            float signal = Math.Max(0, gradients - (0.45f * mismatch));
            return signal / (signal + (HalfCertain * mismatch));
        }
    }
}
