namespace LiveRestore.Analysis;

/// <summary>Where a field stands in a cadence. The first five follow each other in 3:2 pulldown, and the next two in 2:2.</summary>
internal enum FieldRole
{
    FirstOfTwo,
    SecondOfTwo,
    FirstOfThree,
    SecondOfThree,
    ThirdOfThree,
    FirstOfPair,
    SecondOfPair,

    /// <summary>True interlaced video, in which each field is a moment of its own.</summary>
    Video,
}

/// <summary>A field's role, and whether it shows a picture that the field before it does not.</summary>
internal readonly record struct FieldPlace(FieldRole Role, bool StartsPicture)
{
    public bool IsPulledDown => Role <= FieldRole.ThirdOfThree;
}

/// <summary>
/// Finds the likeliest cadence of a stream of fields by Viterbi's algorithm. Weaving fields that comb costs much, and leaving the
/// cadence a little, so it is kept through a still scene and found again after an edit.
/// </summary>
/// <param name="allowsPulldown">Whether 3:2 is considered, or only pairs and video.</param>
internal sealed class CadenceTracker(bool allowsPulldown)
{
    private const int Roles = (int)FieldRole.Video + 1, FieldsKept = 64;

    // For weaving two wholly different pictures, and for parting two fields that match. The first falls with the cube of the combing,
    // since fine detail combs a little too.
    private const float WeavingCost = 12, PartingCost = 0.25f;

    // For a field that an edit leaves without a partner, and for a repeated field that is taken for video.
    private const float LoneFieldCost = 1.2f, RepeatInVideoCost = 1;

    // For each field that is not in 3:2, and for each edit. The last only decides where nothing moves.
    private const float PairCost = 0.05f, VideoCost = 0.4f, EditCost = 2, UnusualPhaseCost = 0.01f;

    private static readonly FieldRole[] Predecessors =
    [
        FieldRole.ThirdOfThree, FieldRole.FirstOfTwo, FieldRole.SecondOfTwo, FieldRole.FirstOfThree, FieldRole.SecondOfThree,
        FieldRole.SecondOfPair, FieldRole.FirstOfPair, FieldRole.Video,
    ];

    // For each field: the role from which an edit before it is cheapest, and a bit for each role that is best reached so.
    private readonly (FieldRole Cheapest, int Edits)[] _steps = new (FieldRole, int)[FieldsKept];
    private readonly float[] _costs = new float[Roles], _recentMotion = new float[4];

    /// <summary>The fields so far.</summary>
    public long Count { get; private set; }

    /// <summary>Begins a stream with its first field.</summary>
    /// <param name="number">The field's number in the whole video, so that runs that begin in a still scene agree.</param>
    public void Start(long number)
    {
        for (var role = FieldRole.FirstOfTwo; role <= FieldRole.Video; role++)
        {
            bool isUsual = (int)role == number % 5 || role == FieldRole.FirstOfPair;
            _costs[(int)role] = CostOf(role) + (isUsual ? 0 : UnusualPhaseCost);
        }

        Array.Clear(_recentMotion);
        (_steps[0], Count) = ((default, ~0), 1);
    }

    /// <summary>Takes the next field, by its link to the one before.</summary>
    public void Add(FieldLink link)
    {
        Span<float> before = stackalloc float[Roles];
        _costs.CopyTo(before);
        float CostOfLeaving(FieldRole role) => _costs[(int)role] + (StartsPicture(role) && role != FieldRole.Video ? LoneFieldCost : 0);
        (FieldRole cheapest, int edits) = (Enum.GetValues<FieldRole>().MinBy(CostOfLeaving), 0);
        float least = CostOfLeaving(cheapest);

        // The greatest recent motion may be a cut.
        float motion = Math.Max(link.Motion, _recentMotion.Order().ElementAt(_recentMotion.Length - 2)) + FieldLink.LeastMotion;
        _recentMotion[Count % _recentMotion.Length] = link.Motion;
        float weaving = WeavingCost * MathF.Pow(link.Mismatch / motion, 3), moving = link.Motion / motion;

        // A new picture is likelier where the picture changes than between two fields that match.
        float parting = PartingCost * Math.Max(0, 1 - weaving);
        for (var role = FieldRole.FirstOfTwo; role <= FieldRole.Video; role++)
        {
            float inCadence = before[(int)Predecessors[(int)role]] - least + role switch
            {
                FieldRole.Video => RepeatInVideoCost * Math.Max(0, 1 - (2 * moving)),
                _ => StartsPicture(role) ? parting : weaving,
            };
            float editing = EditCost + parting + (EndsPicture(role) ? LoneFieldCost : 0);
            edits |= inCadence > editing ? 1 << (int)role : 0;
            _costs[(int)role] = Math.Min(inCadence, editing) + CostOf(role);
        }

        _steps[Count++ % FieldsKept] = (cheapest, edits);
    }

    /// <summary>The places of the fields from <paramref name="first"/> to the latest, which are at most 64.</summary>
    public FieldPlace[] PlacesFrom(long first)
    {
        var places = new FieldPlace[Count - first];
        FieldRole role = Cheapest();
        for (long field = Count - 1; field >= first; field--)
        {
            (FieldRole cheapest, int edits) = _steps[field % FieldsKept];
            bool isEdit = (edits & (1 << (int)role)) != 0;
            places[field - first] = new(role, isEdit || StartsPicture(role));
            role = isEdit ? cheapest : Predecessors[(int)role];
        }

        return places;
    }

    private static bool StartsPicture(FieldRole role) =>
        role is FieldRole.FirstOfTwo or FieldRole.FirstOfThree or FieldRole.FirstOfPair or FieldRole.Video;

    private static bool EndsPicture(FieldRole role) => role is FieldRole.SecondOfTwo or FieldRole.ThirdOfThree or FieldRole.SecondOfPair;

    private FieldRole Cheapest() => (FieldRole)Array.IndexOf(_costs, _costs.Min());

    private float CostOf(FieldRole role) => role switch
    {
        FieldRole.Video => VideoCost,
        FieldRole.FirstOfPair or FieldRole.SecondOfPair => allowsPulldown ? PairCost : 0,
        _ => allowsPulldown ? 0 : float.PositiveInfinity,
    };
}
