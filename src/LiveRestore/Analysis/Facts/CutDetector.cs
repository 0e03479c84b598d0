using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>
/// Finds the first frame of each shot. Blocks of a thumbnail's pattern are sought in the thumbnail before, up to a fifth of the picture
/// away. Light, dirt, noise and motion leave most of them to be found, and a cut does not.
/// </summary>
internal sealed class CutDetector<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int LongestSide = 95, RowsRead = 4, Block = 16, FarthestReach = 16;

    // Similarity is 1 for equal patterns. Unrelated pictures reach 0.25 to 0.4 by chance, and neighbours in a shot seldom fall below 0.6.
    private const float CutBelow = 0.45f, SurelyOneShot = 0.6f, AtStart = 0.8f, Repeated = 0.99f;

    // Footage that is mostly noise never matches well, so a cut must also fall below this share of the recent similarity.
    private const float ShareOfUsual = 0.62f, UsualMemory = 0.7f;

    // Contrasts, in levels. Below the first a picture is blank. Below the second it may be noise, so its first frames set the usual.
    private const float Blank = 0.15f, MaybeNoise = 1.5f, FramesToTell = 4;

    private readonly PlaneReducer<V, P> _reducer;
    private readonly Thumbnail<V> _clipped;
    private readonly (int X, int Y)[] _corners, _shifts;
    private readonly int _reach;
    private Thumbnail<V> _current, _reference;
    private float _usual;
    private long _frames;

    public CutDetector(FrameFormat format, WorkerPool workers)
    {
        int scale = 0;
        while (Math.Max(format.Width, format.Height) >> scale > LongestSide)
            scale++;
        _reducer = new(format, scale, workers, RowsRead);
        (int width, int height) = (_reducer.Width, _reducer.Height);
        (_current, _reference, _clipped) = (new(width, height), new(width, height), new(width, height));
        _corners = [.. Spread(height).SelectMany(y => Spread(width).Select(x => (x, y)))];
        _shifts = new (int, int)[_corners.Length];
        _reach = Math.Clamp(Math.Max(width, height) / 5, 1, FarthestReach);
    }

    /// <summary>Takes the next frame. The first after a reset is a cut.</summary>
    public bool IsCut(Plane brightness)
    {
        _reducer.Reduce(brightness, _current.Cells);
        _current.FindPattern();
        if (_frames++ == 0)
        {
            (_current, _reference, _usual) = (_reference, _current, AtStart);
            Array.Clear(_shifts);
            return true;
        }

        // After frames that show nothing, such as a flash that burns everything out, the shot is compared with what came before them.
        if (Similarity() is not { } similarity)
            return false;
        if (_frames <= FramesToTell && Math.Max(_current.Contrast, _reference.Contrast) < MaybeNoise)
            _usual = Math.Min(_usual, similarity);
        bool isCut = similarity < Math.Min(CutBelow, ShareOfUsual * _usual);
        if (similarity < Repeated)
            _usual = float.Lerp(similarity, _usual, UsualMemory);
        (_current, _reference) = (_reference, _current);
        return isCut;
    }

    public void Reset() => _frames = 0;

    // The starts of blocks that cover a side evenly.
    private static IEnumerable<int> Spread(int side)
    {
        int count = Math.Max(1, (side + (Block / 2)) / Block);
        return Enumerable.Range(0, count).Select(i => Math.Max(0, side - Block) * i / Math.Max(1, count - 1));
    }

    // 2Σab / (Σa² + Σb²) of two blocks, and that denominator.
    [MethodImpl(Kernel.Hot)]
    private static (float Similarity, float Energy) Match(MarginPlane<float> first, MarginPlane<float> second, int at, int offset)
    {
        Vectors<V> ours = first.Samples, theirs = second.Samples;
        V products = V.Zero, ourSquares = V.Zero, theirSquares = V.Zero;
        for (nint row = at, stride = first.Stride, end = at + (Block * stride); row < end; row += stride)
        {
            for (nint i = row; i < row + Block; i += V.Count)
            {
                V a = ours[i], b = theirs[i + offset];
                products = V.MultiplyAdd(a, b, products);
                ourSquares = V.MultiplyAdd(a, a, ourSquares);
                theirSquares = V.MultiplyAdd(b, b, theirSquares);
            }
        }

        float energy = (ourSquares + theirSquares).Sum() + 1e-3f;
        return (2 * products.Sum() / energy, energy);
    }

    // A flash burns out part of the picture, so where the two differ the less clipped one is clipped as far, and they are compared again.
    private float? Similarity()
    {
        float? plain = Similarity(_current, _reference);
        if (plain is null or >= CutBelow)
            return plain;
        (int now, int before) = (_current.CountClipped(), _reference.CountClipped());
        if (now == before)
            return plain;
        _clipped.CopyClipped(now > before ? _reference : _current, Math.Max(now, before));
        return (now > before ? Similarity(_current, _clipped) : Similarity(_clipped, _reference)) is { } clipped
            ? Math.Max(clipped, plain.Value)
            : now > before ? null : plain;
    }

    // Null if both are blank. The wide search is needed only where the blocks have not gone on as they were.
    private float? Similarity(Thumbnail<V> current, Thumbnail<V> reference)
    {
        if (Math.Max(current.Contrast, reference.Contrast) < Blank)
            return null;
        float near = Search(current.Pattern, reference.Pattern, reach: 1);
        return near >= SurelyOneShot ? near : Search(current.Pattern, reference.Pattern, _reach);
    }

    // The mean of the blocks' best similarities, by their energy. A narrow search is about each block's last shift.
    [MethodImpl(Kernel.Hot)]
    private float Search(MarginPlane<float> current, MarginPlane<float> reference, int reach)
    {
        (float sum, float total) = (0, 0);
        for (int block = 0; block < _corners.Length; block++)
        {
            int at = current.IndexOf(_corners[block].X, _corners[block].Y);
            (float best, float energy) = Match(current, reference, at, 0);
            (int aboutX, int aboutY) = reach < _reach ? _shifts[block] : default;
            _shifts[block] = default;
            for (int y = Math.Max(aboutY - reach, -_reach); y <= Math.Min(aboutY + reach, _reach); y++)
            {
                for (int x = Math.Max(aboutX - reach, -_reach); x <= Math.Min(aboutX + reach, _reach); x++)
                {
                    float similarity = Match(current, reference, at, (y * reference.Stride) + x).Similarity;
                    if (similarity > best)
                        (best, _shifts[block]) = (similarity, (x, y));
                }
            }

            (sum, total) = (sum + (best * energy), total + energy);
        }

        return sum / total;
    }
}
