using LiveRestore.Frames;

namespace LiveRestore.Filters.Refining;

/// <summary>One step of a <see cref="Cascade"/>.</summary>
internal interface IPass
{
    /// <summary>The moments before and after its own that it reads.</summary>
    int Reach { get; }

    /// <summary>It reads its own result for the moment just before, and so draws on all the earlier ones.</summary>
    bool IsRecurrent => false;

    /// <param name="around">The last pass's pictures from <see cref="Reach"/> before to as far after; null where there is none.</param>
    /// <param name="ownLast">That result of its own, if it is recurrent and there is one.</param>
    /// <param name="result">Takes the better picture.</param>
    /// <param name="isLast">No later pass reads the result. Unless this one does, it needs no margins, nor a field's own rows.</param>
    void Run(ReadOnlySpan<Picture?> around, Picture? ownLast, Picture result, bool isLast);
}

/// <summary>
/// Improves a sequence of moments, fields or frames, in passes. Each pass reads what the one before made of a moment and of its
/// neighbours, so motion is sought in ever better pictures, and a result draws on ever more moments. A cheaper quality stops after fewer
/// passes. Pictures are made when they are needed, from the moments that have come by then.
/// </summary>
/// <param name="format">Of the results.</param>
/// <param name="load">Makes the first picture of a moment from its frame.</param>
/// <param name="passes">In order.</param>
internal sealed class Cascade(FrameFormat format, Action<Frame, Picture> load, IReadOnlyList<IPass> passes)
{
    private readonly List<Moment> _moments = [];
    private readonly Stack<Picture> _spare = new();
    private readonly int _reach = passes.Sum(pass => pass.Reach);
    private long _forgotten, _shot;

    /// <summary>The moments that were added since the last reset.</summary>
    public long Count => _forgotten + _moments.Count;

    /// <summary>Takes a lease on the frame of the next moment. Moments on two sides of a cut are no neighbours.</summary>
    public void Add(Frame source, int parity = 0, bool isCut = false) =>
        _moments.Add(new Moment(source.Lease(), parity, _shot += isCut ? 1 : 0, new Picture?[passes.Count + 1]));

    public Frame Source(long moment) => _moments[(int)(moment - _forgotten)].Source;

    /// <summary>A moment after some passes, until the next call. Moments are asked for in order, and some may be left out.</summary>
    public Picture Result(long moment, int passCount)
    {
        Forget(moment);
        return After(passCount, (int)(moment - _forgotten), isLast: true);
    }

    /// <summary>Lets go of what only the moments before this one need.</summary>
    public void Forget(long moment)
    {
        for (; _forgotten < moment - _reach && _moments.Count > 0; _forgotten++)
        {
            Release(_moments[0]);
            _moments.RemoveAt(0);
        }

        foreach (Moment kept in _moments)
        {
            if (kept.Unfinished is { } pass)
                Release(kept, pass);
        }
    }

    public void Reset()
    {
        _moments.ForEach(Release);
        _moments.Clear();
        _forgotten = 0;
    }

    private Picture After(int passCount, int index, bool isLast = false)
    {
        Moment moment = _moments[index];
        if (moment.Pictures[passCount] is { } known)
            return known;
        if (passCount == 0)
        {
            load(moment.Source, moment.Pictures[0] = Rent(moment));
            return moment.Pictures[0]!;
        }

        IPass pass = passes[passCount - 1];
        var around = new Picture?[(2 * pass.Reach) + 1];
        for (int i = Math.Max(0, index - pass.Reach); i <= Math.Min(index + pass.Reach, _moments.Count - 1); i++)
            around[i - index + pass.Reach] = _moments[i].Shot == moment.Shot ? After(passCount - 1, i) : null;
        Picture? ownLast = pass.IsRecurrent && around[pass.Reach - 1] is not null ? _moments[index - 1].Pictures[passCount] : null;
        Picture result = moment.Pictures[passCount] = Rent(moment);
        pass.Run(around, ownLast, result, isLast);
        if (isLast && !pass.IsRecurrent)
            moment.Unfinished = passCount;

        // The next moment's pass starts one further on.
        for (int i = 0; i <= index - pass.Reach; i++)
            Release(_moments[i], passCount - 1);
        for (int i = 0; isLast && i < index; i++)
            Release(_moments[i], passCount);
        return result;
    }

    private Picture Rent(Moment moment)
    {
        Picture picture = _spare.TryPop(out Picture? spare) ? spare : new Picture(format);
        picture.Reuse(moment.Parity);
        return picture;
    }

    private void Release(Moment moment)
    {
        for (int pass = 0; pass < moment.Pictures.Length; pass++)
            Release(moment, pass);
        moment.Source.Dispose();
    }

    private void Release(Moment moment, int pass)
    {
        if (moment.Pictures[pass] is { } picture)
            _spare.Push(picture);
        moment.Pictures[pass] = null;
        if (moment.Unfinished == pass)
            moment.Unfinished = null;
    }

    private sealed record Moment(Frame Source, int Parity, long Shot, Picture?[] Pictures)
    {
        /// <summary>The pass whose picture was made as a result, and is not fit for another pass to read.</summary>
        public int? Unfinished { get; set; }
    }
}
