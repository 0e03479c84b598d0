using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>
/// Moves a reference plane onto the current frame. Each node carries its patch, and overlapping patches fade into each other.
/// </summary>
internal sealed class Warper<P> where P : struct, IWords<P>
{
    private const int Patch = MotionField.Patch, Spacing = MotionField.Spacing;

    // Patches are blended a few at a time, to stay in the cache.
    private const int NodesAcross = 64, Stride = (NodesAcross + 4) * Spacing;

    private readonly short[] _fade =
        [.. Enumerable.Range(0, Patch).Select(i => Fixed.Fraction(MathF.Pow(float.SinPi((i + 0.5f) / Patch), 2)))];

    // Patches of even nodes abut, as do those of odd nodes; the lower halves wait for the next row of nodes.
    private readonly ArraySegment<short> _even = Aligned.Allocate<short>(Patch * Stride), _odd = Aligned.Allocate<short>(Patch * Stride);
    private readonly ArraySegment<short> _waiting = Aligned.Allocate<short>(Spacing * Stride);

    /// <summary>
    /// Fills a strip of rows, from a multiple of 16, and mirrors its sides. Without overlap, only every second node's patch is moved,
    /// which takes a fifth of the time, and every strip of a plane must be moved before any is read. Then too, what lies more than
    /// eight samples inside some resting regions is left out.
    /// </summary>
    public void Warp(MarginPlane<short> from, MarginPlane<short> to, Subsampling plane, MotionField field, int top, int bottom,
        bool overlap, RestingRegions? resting = null)
    {
        if (overlap)
        {
            for (int left = 0; left < from.Width; left += NodesAcross * Spacing)
                BlendPatches(from, to, plane, field, left, top, bottom);
        }
        else
        {
            // Patches lie about their nodes, so the strip is half a patch higher up.
            (top, bottom) = (top - Spacing, bottom == from.Height ? bottom : bottom - Spacing);
            TilePatches(from, to, plane, field, top, bottom, resting);
        }

        to.MirrorSides(top, bottom, WordPlanes.Reach);
    }

    [MethodImpl(Kernel.Hot)]
    private static void TilePatches(
        MarginPlane<short> from, MarginPlane<short> to, Subsampling plane, MotionField field, int top, int bottom, RestingRegions? resting)
    {
        for (int y = top; y < bottom; y += Patch)
        {
            for (int x = -Spacing; x < from.Width; x += Patch)
            {
                if (resting?.Hold(plane.ShiftX, plane.ShiftY, x + Spacing, y + Spacing, Patch) == true)
                    continue;

                // The CPU does not foresee sixteen rows read side by side. Two patches share cache lines, so each asks for half below.
                int ahead = to.IndexOf(x + Patch, Math.Min(y + Patch, from.Height) + (((x + Spacing) & Patch) / 2));
                for (int line = 0; line < Patch / 2; line++, ahead += to.Stride)
                {
                    ((Words<P>)from.Samples).Prefetch(ahead + (3 * from.Stride));
                    ((Words<P>)to.Samples).Prefetch(ahead);
                }

                (int column, int row) = ((x / Spacing) + 1, (y / Spacing) + 1);
                Vector2 corner = MotionField.Source(column, row, field.For(plane, column, row), from);
                PatchReader<P>.Read(from, corner, to.Samples[to.IndexOf(x, y)..], to.Stride);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void BlendPatches(
        MarginPlane<short> from, MarginPlane<short> to, Subsampling plane, MotionField field, int left, int top, int bottom)
    {
        int width = Math.Min(NodesAcross * Spacing, from.Width - left), nodes = MotionField.NodesFor(width);
        for (int y = top; y < bottom + Spacing; y += Spacing)
        {
            for (int node = 0; node < nodes; node++)
            {
                (int column, int row) = ((left / Spacing) + node, y / Spacing);
                Vector2 corner = MotionField.Source(column, row, field.For(plane, column, row), from);
                PatchReader<P>.Read(from, corner, (node % 2 == 0 ? _even : _odd).AsSpan(node / 2 * Patch), Stride);
            }

            BlendRow(to, left, y - Spacing, width, isFirst: y == top);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void BlendRow(MarginPlane<short> to, int left, int top, int width, bool isFirst)
    {
        Words<P> even = _even, odd = _odd, waiting = _waiting, result = to.Samples, fade = _fade.AsSpan();
        for (int line = 0; line < Spacing; line++)
        {
            P fadeIn = P.All(_fade[line]);
            for (nint x = 0, upper = line * Stride, lower = (line + Spacing) * Stride, at = to.IndexOf(left, top + line);
                x < width; x += P.Count)
            {
                P oddShare = fade[x & (Patch - 1)];
                if (!isFirst)
                    result[at + x] = Fixed.Between(waiting[upper + x],
                        Fixed.Between(even[upper + x + Spacing], odd[upper + x], oddShare), fadeIn);
                waiting[upper + x] = Fixed.Between(even[lower + x + Spacing], odd[lower + x], oddShare);
            }
        }
    }
}
