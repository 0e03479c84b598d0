using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>A frame, with each row's log gain as <see cref="FlickerMeter{V, P}.LightAt"/> gives it.</summary>
internal readonly record struct LitFrame(Frame Frame, Vector4[] Light);

/// <summary>
/// Takes the correction back from burned-in titles, dates and logos, which never flickered. They are the samples that stay as they are
/// over several frames while the light on the scene changes. One row in a few is probed, and only the cells about a find are tested.
/// </summary>
internal sealed class OverlayKeeper<V> where V : struct, ILanes<V>
{
    private const int FewestWitnesses = 3, ProbedRows = 60, FewestHits = 3;

    // A sample's squared changes, as a share of those that the light would cause. It is all overlay below the first, and none above.
    private const float Steady = 0.1f, Flickering = 0.3f;

    // Moving texture is steady here and there by chance. So a cell gains evidence on each frame with steady samples, more if they are
    // as still as this, and loses one on the others.
    private const float Motionless = 0.015f;
    private const int EnoughEvidence = 4, MostEvidence = 12;

    // The light must change a sample by this many levels a frame, or rounding would explain why it stays.
    private const float LeastChange = 2;

    // A counter's digits never stay, but they share the level of the steady ones beside them, if that is as bright as this.
    private const float LeastInk = 200, InkTolerance = 3;

    private readonly FilterContext _context;
    private readonly float[][] _columns;
    private readonly int _lightScale, _cellWidth, _cellHeight;

    // For each cell: its evidence of an overlay, and the brightest steady level that was found in it.
    private readonly (int Evidence, float Ink)[,] _cells;

    /// <param name="context">Of the filter.</param>
    /// <param name="columns">For each plane, the place of each column from −1 to 1.</param>
    /// <param name="lightScale">One row of a frame's light is 2^n rows of its luma.</param>
    public OverlayKeeper(FilterContext context, float[][] columns, int lightScale)
    {
        (_context, _columns, _lightScale) = (context, columns, lightScale);
        FrameFormat format = context.Format;

        // A cell is about as wide as a letter or two, and whole vectors and rows in every plane.
        _cellWidth = Aligned.RoundUp(Math.Max(32, format.Width / 32), Aligned.Floats << format.ChromaShiftX);
        _cellHeight = Aligned.RoundUp(Math.Max(2, format.Height / ProbedRows), 1 << format.ChromaShiftY);
        _cells = new (int, float)[Aligned.DivideUp(format.Height, _cellHeight), Aligned.DivideUp(format.Width, _cellWidth)];
    }

    /// <summary>How many frames on each side are compared, at most.</summary>
    public static int Witnesses => 4;

    /// <summary>Moves the overlays of <paramref name="corrected"/> back to what they are in <paramref name="source"/>.</summary>
    /// <param name="source">The frame as it came.</param>
    /// <param name="earlier">Frames of its shot before it.</param>
    /// <param name="later">And after it. A title that comes or goes is steady on one side only.</param>
    /// <param name="corrected">The frame without its flicker.</param>
    public void Restore(LitFrame source, LitFrame[] earlier, LitFrame[] later, Frame corrected)
    {
        LitFrame[][] sides = [.. new[] { later, earlier }.Where(side => side.Length >= FewestWitnesses)];
        if (sides.Length == 0)
            return;
        if (source.Frame.Format.BitDepth == 8)
            Restore<byte>(source, sides, corrected);
        else
            Restore<ushort>(source, sides, corrected);
    }

    public void Reset() => Array.Clear(_cells);

    private void Restore<T>(LitFrame source, LitFrame[][] sides, Frame corrected) where T : unmanaged
    {
        const int StripCells = 8;
        FrameFormat format = _context.Format;
        _context.Workers.ForStrips(_cells.GetLength(0), StripCells, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
                Probe<T>(source, sides[0], row);
        });
        _context.Workers.ForStrips(_cells.GetLength(0), StripCells, (top, bottom, _) =>
        {
            Span<float> inks = stackalloc float[_cells.GetLength(1)];
            for (int row = top; row < bottom; row++)
            {
                for (int plane = 0, planes = FindInks(row, inks) ? format.ColorPlaneCount : 0; plane < planes; plane++)
                {
                    int height = _cellHeight >> (format.IsChroma(plane) ? format.ChromaShiftY : 0);
                    for (int y = row * height; y < Math.Min((row + 1) * height, corrected[plane].Height); y++)
                        RestoreRow<T>(source, sides, corrected[plane], plane, y, inks);
                }
            }
        });
    }

    [MethodImpl(Kernel.Hot)]
    private void Probe<T>(LitFrame source, LitFrame[] witnesses, int row) where T : unmanaged
    {
        int plane = _context.Format.MainPlane(), y = Math.Min((row * _cellHeight) + (_cellHeight / 2), _context.Format.Height - 1);
        var test = new RowTest<T>(this, source, witnesses, plane, y);
        Span<float> lanes = stackalloc float[V.Count];
        V one = V.All(1f);
        for (int column = 0; column < _cells.GetLength(1); column++)
        {
            ref (int Evidence, float Ink) cell = ref _cells[row, column];
            (float steadyCount, float motionlessCount, float ink) = (0, 0, 0);
            for (int x = column * _cellWidth, end = Math.Min(x + _cellWidth, _context.Format.Width); x < end; x += V.Count)
            {
                V share = test.ShareOfFlicker(x, out V sample);
                V steady = V.LessThan(share, V.All(Steady)) & V.LessThan(V.Load<float>(_columns[plane], x), one);
                if (!steady.Any())
                    continue;
                steadyCount += (steady & one).Sum();
                motionlessCount += (steady & V.LessThan(share, V.All(Motionless)) & one).Sum();
                (steady & sample).Store(lanes, 0);
                foreach (float level in lanes)
                    ink = Math.Max(ink, level);
            }

            int gained = motionlessCount >= FewestHits ? EnoughEvidence : steadyCount >= FewestHits ? 1 : -1;
            cell = (Math.Clamp(cell.Evidence + gained, 0, MostEvidence), gained > 0 ? ink : cell.Ink);
        }
    }

    // For each cell of a row, the brightest ink in the cells about it; negative where none of them is marked.
    private bool FindInks(int row, Span<float> inks)
    {
        inks.Fill(-1);
        bool any = false;
        for (int y = Math.Max(0, row - 1); y <= Math.Min(_cells.GetLength(0) - 1, row + 1); y++)
        {
            for (int x = 0; x < inks.Length; x++)
            {
                if (_cells[y, x].Evidence < EnoughEvidence)
                    continue;
                any = true;
                foreach (ref float ink in inks[Math.Max(0, x - 1)..Math.Min(inks.Length, x + 2)])
                    ink = Math.Max(ink, _cells[y, x].Ink);
            }
        }

        return any;
    }

    [MethodImpl(Kernel.Hot)]
    private void RestoreRow<T>(LitFrame source, LitFrame[][] sides, Plane corrected, int plane, int y, ReadOnlySpan<float> inks)
        where T : unmanaged
    {
        RowTest<T> first = new(this, source, sides[0], plane, y), second = new(this, source, sides[^1], plane, y);
        Span<T> row = corrected.PaddedRow<T>(y);
        bool isChroma = _context.Format.IsChroma(plane);
        int width = _cellWidth >> (isChroma ? _context.Format.ChromaShiftX : 0);
        V tolerance = V.All(InkTolerance * corrected.LevelSize), one = V.All(1f);
        for (int column = 0; column < inks.Length; column++)
        {
            V ink = V.All(!isChroma && inks[column] >= LeastInk * corrected.LevelSize ? inks[column] : float.MinValue);
            for (int x = column * width; inks[column] >= 0 && x < Math.Min((column + 1) * width, corrected.Width); x += V.Count)
            {
                V share = V.Min(first.ShareOfFlicker(x, out V sample), second.ShareOfFlicker(x, out _));
                V scene = V.Min(V.Max((share - V.All(Steady)) * (1 / (Flickering - Steady)), V.Zero), one);
                scene = V.Select(V.LessThan(V.Abs(sample - ink), tolerance), V.Zero, scene);
                Integers<V, T>.StoreRounded(V.MultiplyAdd(Integers<V, T>.LoadAsFloats(row, x) - sample, scene, sample), row, x);
            }
        }
    }

    /// <summary>Compares one row of a frame with the same row of three or four others.</summary>
    private readonly ref struct RowTest<T> where T : unmanaged
    {
        private readonly ReadOnlySpan<T> _own, _first, _second, _third, _fourth;
        private readonly ReadOnlySpan<float> _columns;

        // The sum of the squared log gains to the others, as a + bx + cx² along the row.
        private readonly Vector3 _swing;
        private readonly float _black, _leastExpected;

        public RowTest(OverlayKeeper<V> keeper, LitFrame source, LitFrame[] others, int plane, int y)
        {
            FrameFormat format = keeper._context.Format;
            _own = source.Frame[plane].PaddedRow<T>(y);
            _first = others[0].Frame[plane].PaddedRow<T>(y);
            _second = others[1].Frame[plane].PaddedRow<T>(y);
            _third = others[2].Frame[plane].PaddedRow<T>(y);
            _fourth = others.Length > 3 ? others[3].Frame[plane].PaddedRow<T>(y) : _own;
            _columns = keeper._columns[plane];
            _black = format.Black(plane);
            _leastExpected = others.Length * MathF.Pow(LeastChange * source.Frame[plane].LevelSize, 2);

            int row = (y << (format.IsChroma(plane) ? format.ChromaShiftY : 0)) >> keeper._lightScale;
            Vector3 squares = default;
            foreach (LitFrame other in others)
            {
                Vector3 gains = GainBasis<V>.AtEdgesAndMiddle(other.Light[row] - source.Light[row]);
                squares += gains * gains;
            }

            _swing = GainBasis<V>.ParabolaThrough(squares);
        }

        /// <summary>The samples' squared changes over those that the light would cause; one where that is too little to tell.</summary>
        [MethodImpl(Kernel.Inline)]
        public V ShareOfFlicker(nint x, out V sample)
        {
            sample = Integers<V, T>.LoadAsFloats(_own, x);
            V a = Integers<V, T>.LoadAsFloats(_first, x) - sample, b = Integers<V, T>.LoadAsFloats(_second, x) - sample;
            V c = Integers<V, T>.LoadAsFloats(_third, x) - sample, d = Integers<V, T>.LoadAsFloats(_fourth, x) - sample;
            V place = V.Load(_columns, x), level = sample - V.All(_black), least = V.All(_leastExpected);
            V expected = level * level * V.MultiplyAdd(V.MultiplyAdd(V.All(_swing.Z), place, V.All(_swing.Y)), place, V.All(_swing.X));
            V seen = V.MultiplyAdd(a, a, V.MultiplyAdd(b, b, V.MultiplyAdd(c, c, d * d)));
            return V.Select(V.LessThan(expected, least), V.All(1f), seen / V.Max(expected, least));
        }
    }
}
