using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>How the fields of some video came about.</summary>
internal enum FieldStructure
{
    /// <summary>Too little moves to tell.</summary>
    Unknown,

    /// <summary>Both fields of each frame show one moment.</summary>
    Progressive,

    /// <summary>Each field shows a moment of its own.</summary>
    Interlaced,

    /// <summary>Film, spread over three fields and two in turn.</summary>
    Telecined,

    /// <summary>Whole pictures, whose two fields lie in neighbouring frames.</summary>
    Shifted,
}

/// <summary>What the picture of a run of frames says of their fields, whatever the file claims.</summary>
/// <param name="Structure">How they came about.</param>
/// <param name="Order">Which comes first; null unless the picture shows it.</param>
/// <param name="Combing">The median <see cref="FieldLink.Combing"/> within the frames that move.</param>
internal readonly record struct FieldReading(FieldStructure Structure, FieldOrder? Order, float Combing = 0)
{
    private const int FewestFrames = 4, FewestMovingLinks = 3;

    // The links between frames must mismatch so many times more in one order than in the other.
    private const float OrderRatio = 1.25f;

    // In levels: mismatches below this are alike.
    private const float Floor = 0.1f;

    // In film, two fields of one picture mismatch by less than a share of what two pictures do, and those by nearly all the motion.
    private const float MatchedShare = 0.5f, AbruptShare = 0.8f, RepeatShare = 0.2f;

    // A frame is combed if its own fields mismatch by this share of what its neighbours' do, and by this share of the motion.
    private const float CombedShare = 0.7f, LeastCombing = 0.12f;

    /// <param name="run">Consecutive frames of one format.</param>
    public static FieldReading Of(IReadOnlyList<Frame> run)
    {
        if (run.Count < FewestFrames)
            return default;
        FrameFormat format = run[0].Format;
        var comparer = IFieldComparer.For(format, Cpu.WidestVector);
        FloatPlane[] topFirst = [.. Enumerable.Range(0, 2 * run.Count).Select(_ => comparer.NewThumbnail())];
        for (int field = 0; field < topFirst.Length; field++)
            comparer.Sketch(run[field / 2][format.MainPlane()], field % 2, topFirst[field]);
        FieldLink[] top = Links(comparer, topFirst), bottom = Links(comparer, [.. topFirst.Select((_, field) => topFirst[field ^ 1])]);

        // In the wrong order, the step from one frame to the next spans three fields' time and not one. The sum of logarithms ignores cuts.
        double lead = top.Zip(bottom)
            .Where((pair, link) => link % 2 == 1 && Math.Max(pair.First.Motion, pair.Second.Motion) > FieldLink.LeastMotion)
            .Select(pair => Math.Log((pair.Second.Mismatch + Floor) / (pair.First.Mismatch + Floor))).DefaultIfEmpty().Average();
        FieldOrder? order = Math.Abs(lead) < Math.Log(OrderRatio) ? null : lead > 0 ? FieldOrder.TopFirst : FieldOrder.BottomFirst;
        FieldLink[] links = (order ?? format.FieldOrder) == FieldOrder.BottomFirst ? bottom : top;
        FieldStructure structure = StructureOf(links);
        float combing = links.Where((link, i) => i % 2 == 0 && link.Motion > FieldLink.LeastMotion).DefaultIfEmpty()
            .MedianBy(link => link.Combing).Combing;
        return new(structure, structure > FieldStructure.Progressive ? order : null, combing);
    }

    /// <summary>What the runs of some footage agree on. Progressive runs do not count against others: a title may be either.</summary>
    public static FieldReading Combine(IReadOnlyList<FieldReading> runs)
    {
        int lead = runs.Count(run => run.Order == FieldOrder.TopFirst) - runs.Count(run => run.Order == FieldOrder.BottomFirst);
        FieldStructure structure = runs.Select(run => run.Structure).CountBy(each => each)
            .OrderBy(count => count.Key > FieldStructure.Progressive ? count.Value : 0).ThenBy(count => count.Key)
            .Select(count => count.Key).LastOrDefault();
        return new(structure, lead == 0 ? null : lead > 0 ? FieldOrder.TopFirst : FieldOrder.BottomFirst);
    }

    // Link i leads from field i to the next, so the even links lie within a frame.
    private static FieldLink[] Links(IFieldComparer comparer, FloatPlane[] fields) => [.. Enumerable.Range(0, fields.Length - 1)
        .Select(i => comparer.Compare(fields.ElementAtOrDefault(i - 1), fields[i], fields[i + 1], fields.ElementAtOrDefault(i + 2)))];

    private static FieldStructure StructureOf(FieldLink[] links)
    {
        int[] moving = [.. Enumerable.Range(1, links.Length - 2).Where(link => links[link].Motion > FieldLink.LeastMotion)];
        if (moving.Length < FewestMovingLinks)
            return FieldStructure.Unknown;

        float Beside(int link) => Math.Min(links[link - 1].Mismatch, links[link + 1].Mismatch);
        bool Breaks(int link) => links[link].Combing > LeastCombing && links[link].Mismatch > CombedShare * Beside(link);
        bool IsAbrupt(int link) =>
            links[link].Mismatch > AbruptShare * links[link].Motion && Beside(link) < MatchedShare * links[link].Mismatch;

        // One combed frame may be an edit between its fields.
        if (moving.Count(link => link % 2 == 0 && Breaks(link)) < Math.Min(2, (moving.Length + 7) / 8))
            return FieldStructure.Progressive;

        // A repeated field is as telling as an abrupt change: it leaves two links in five without motion.
        float motion = moving.Select(link => links[link].Motion).MedianBy(each => each);
        bool hasRepeats = 4 * links.Count(link => link.Motion < RepeatShare * motion) >= links.Length;
        int[] abrupt = [.. moving.Where(IsAbrupt)];
        if (!hasRepeats && 2 * abrupt.Length <= moving.Count(Breaks))
            return FieldStructure.Interlaced;

        var tracker = new CadenceTracker(allowsPulldown: true);
        tracker.Start(0);
        Array.ForEach(links, tracker.Add);
        FieldPlace[] places = tracker.PlacesFrom(1);
        int pulledDown = moving.Count(link => places[link].IsPulledDown), video =
            moving.Count(link => places[link].Role == FieldRole.Video);
        return 2 * video > moving.Length ? FieldStructure.Interlaced
            : pulledDown >= moving.Length - video - pulledDown ? FieldStructure.Telecined
            : 2 * abrupt.Count(link => link % 2 == 0) > abrupt.Length ? FieldStructure.Shifted
            : FieldStructure.Progressive;
    }
}
