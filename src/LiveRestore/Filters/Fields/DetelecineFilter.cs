using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Weaves the first two fields of each picture that a <see cref="CadenceTracker"/> finds. Fields count from a reset, in time.
/// </summary>
internal sealed class DetelecineFilter : StreamFilter, IDisposable
{
    // A link is measured with one more field on each side. No cadence holds a picture for more than three fields.
    private const int ThumbnailsKept = 4, LongestPicture = 3, MostPairsInFilm = 3;

    private readonly IFieldComparer _comparer;
    private readonly CadenceTracker _cadence;
    private readonly FloatPlane[] _thumbnails;
    private readonly LoneFields _lone;
    private readonly bool _keepsRate;
    private readonly int _firstParity, _delay;
    private long _admitted, _processed, _lastStart = -1, _firstUnused, _pairsInARow = MostPairsInFilm;

    public DetelecineFilter(FilterContext context, bool keepsRate, FirstField order)
    {
        (_keepsRate, _firstParity, _delay) = (keepsRate, order == FirstField.Top ? 0 : 1, context.Description.Delay);
        (_comparer, _cadence) = (IFieldComparer.For(context.Format, context.VectorWidth), new(allowsPulldown: !keepsRate));
        _thumbnails = [.. Enumerable.Range(0, ThumbnailsKept).Select(_ => _comparer.NewThumbnail())];
        _lone = new(context, order);
    }

    public override void Admit(Frame frame, int level)
    {
        if (_admitted == 0)
            _cadence.Start(2 * frame.Stamp.Sequence);
        for (int i = 0; i < 2; i++)
        {
            _comparer.Sketch(frame[frame.Format.MainPlane()], i ^ _firstParity, _thumbnails[_admitted++ % ThumbnailsKept]);
            if (_cadence.Count == _admitted - 2)
                LinkNextField();
        }
    }

    public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
    {
        if (later.Count < _delay && _cadence.Count < _admitted)
            LinkNextField();
        FieldPlace[] places = _cadence.PlacesFrom(_processed);
        Frame? next = later.Count > 0 ? later[0] : null;
        if (_keepsRate)
        {
            // The second field belongs with the first of this frame or of the next, so each frame gives one picture.
            Give(1, places[1].StartsPicture ? 1 : 0, places, source, next, results, phase: 0);
        }
        else
        {
            for (int field = 0; field < 2; field++)
            {
                if (!IsShown(field, places, source))
                    continue;

                // The pictures of three fields begin half a field before their even time.
                double phase = (field + (places[field].Role == FieldRole.FirstOfThree ? 0.5 : 0)) / 2;
                _lastStart = _processed + field;
                _firstUnused = _lastStart + Give(field, field, places, source, next, results, phase);
            }
        }

        _lone.Pass(source);
        _processed += 2;
    }

    public override void Reset()
    {
        (_admitted, _processed, _lastStart, _firstUnused, _pairsInARow) = (0, 0, -1, 0, MostPairsInFilm);
        _lone.Reset();
    }

    public void Dispose() => _lone.Dispose();

    private static void CopyRows(Frame from, int parity, Frame to)
    {
        for (int plane = 0; plane < from.Format.PlaneCount; plane++)
        {
            for (int y = parity; y < from[plane].Height; y += 2)
                from[plane].Row<byte>(y).CopyTo(to[plane].Row<byte>(y));
        }
    }

    private void LinkNextField()
    {
        FloatPlane? At(long field) => field >= 0 && field < _admitted ? _thumbnails[field % ThumbnailsKept] : null;

        long next = _cadence.Count;
        _cadence.Add(_comparer.Compare(At(next - 2), At(next - 1)!, At(next)!, At(next + 1)));
    }

    private bool IsShown(int field, FieldPlace[] places, Frame source)
    {
        long index = _processed + field;
        if (index < _firstUnused)
            return false;

        // Of a stretch of true video, two fields in five fit the film's rate.
        if (places[field].Role == FieldRole.Video && index - _lastStart <= LongestPicture && index > 0)
            return ((2 * source.Stamp.Sequence) + field) % 5 is 0 or 2;

        // Later frames may change the tracker's mind about a still scene, which must not leave a gap.
        if (!places[field].StartsPicture)
            return index - _lastStart > LongestPicture + 1;

        // Of a stretch of progressive video, four frames in five fit. A few pairs in a row may be film around an edit.
        _pairsInARow = places[field].Role == FieldRole.FirstOfPair ? _pairsInARow + 1 : 0;
        return _pairsInARow <= MostPairsInFilm || source.Stamp.Sequence % 5 != 4;
    }

    // Weaves the fields from the first of a picture on, or deinterlaces the wanted one if it has no partner. Returns how many it used.
    private int Give(int wanted, int first, FieldPlace[] places, Frame source, Frame? next, FrameResults results, double phase)
    {
        if (first + 1 >= places.Length || places[first + 1].StartsPicture)
        {
            using Frame whole = _lone.Deinterlaced(source, next, wanted);
            results.Pass(whole, phase);
            return 1;
        }

        if (first == 0)
        {
            results.Pass(source, phase);
        }
        else
        {
            Frame woven = results.Add(phase);
            CopyRows(source, 1 - _firstParity, woven);
            CopyRows(next!, _firstParity, woven);
        }

        return 2;
    }
}
