using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>The camera's motion from one frame to the one before.</summary>
/// <param name="Terms">The displacement of the background, in picture units.</param>
/// <param name="Error">About how far its shift may be wrong, as a share of half the longer side.</param>
/// <param name="Agreement">The share of the tracked detail that moves so.</param>
internal readonly record struct CameraMotion(CameraTerms Terms, float Error, float Agreement)
{
    public Vector2 Shift => new(Terms[(int)CameraTerm.Across], Terms[(int)CameraTerm.Down]);
}

/// <summary>
/// Finds the motion that the background's patches share. Pairs of patches propose rigid motions, the one with the most votes wins, and
/// reweighted least squares then adds the other terms. Patches vote by area, not by contrast, and for more at the sides and if they
/// belonged to the background before: that outvotes a person in the middle, or a burned-in date.
/// </summary>
internal sealed class BackgroundFit(PatchGrid grid, CameraModel model)
{
    private const int Proposals = 40, MostVoters = 300, Rounds = 5;

    // In samples: how far a patch may differ from a proposal that it votes for, and the least spread that the last fit allows for.
    private const float Tolerance = 0.5f, LeastSpread = 0.15f;

    // Tolerance grows by this share of the speed, for a fast camera bends the picture more.
    private const float TolerancePerSpeed = 0.08f;

    // The background is worth at least so many sure patches, and this variance across the picture: that of 55% of its width.
    private const float LeastSupport = 3, LeastExtent = 0.1f, LeastAgreement = 0.15f;

    // It also has this share beyond this distance from the middle, which a person before a blank wall has not.
    private const float LeastAtSides = 0.05f, Side = 0.62f;

    // In samples: how far rolling bands of light, or a camera's blotchy noise, can mislead all the patches alike.
    private const float Bias = 0.12f;

    // A factor on the votes for standing exactly still, so that something large passing a tripod does not win.
    private const float StillBonus = 2;

    // How much of a patch's standing each frame renews.
    private const float Renewal = 0.2f;

    private static readonly CameraTerms Stiffness = StiffnessOfTerms();

    private readonly TermFit _fit = new();
    private readonly float[] _standing = [.. grid.Patches.Select(_ => 1f)], _agreement = new float[grid.Patches.Length];
    private readonly List<int> _usable = [];

    public PatchGrid Grid => grid;

    public void Reset() => Array.Fill(_standing, 1);

    /// <summary>From the grid's present vectors. Null if no background shows.</summary>
    [MethodImpl(Kernel.Hot)]
    public CameraMotion? Fit()
    {
        TrackedPatch[] patches = grid.Patches;
        _usable.Clear();
        float speed = 0;
        for (int i = 0; i < patches.Length; i++)
        {
            if (patches[i].Certainty.Trace > 0.05f)
            {
                _usable.Add(i);
                speed += patches[i].Vector.Length();
            }
        }

        if (_usable.Count < 2 * LeastSupport)
            return null;
        float tolerance = Tolerance + (TolerancePerSpeed * speed / _usable.Count), spread = tolerance;
        CameraTerms terms = BestProposal(tolerance);
        for (int round = 0; round < Rounds; round++)
        {
            float residual = Weigh(terms, spread);
            terms = Refit();
            spread = Math.Clamp(3 * residual, Math.Max(LeastSpread, spread / 2), tolerance);
        }

        return Judge(terms, Weigh(terms, spread));
    }

    // Where no patch holds a term, it stays near zero.
    private static CameraTerms StiffnessOfTerms()
    {
        CameraTerms stiffness = default;
        for (var term = CameraTerm.Across; (int)term < CameraTerms.Count; term++)
            stiffness[(int)term] = term <= CameraTerm.Zoom ? 1e-4f : 1e-3f;
        return stiffness;
    }

    [MethodImpl(Kernel.Inline)]
    private static float SquaredDistance(in TrackedPatch patch, Vector2 expected)
    {
        // Along an edge, any distance is none.
        Vector2 difference = patch.Vector - expected;
        return Vector2.Dot(difference, patch.Certainty.Times(difference)) / patch.Certainty.Trace * 2;
    }

    [MethodImpl(Kernel.Hot)]
    private CameraTerms BestProposal(float tolerance)
    {
        TrackedPatch[] patches = grid.Patches;
        (Vector2 unit, var square) = (grid.Unit, new Vector2(1, model.Shape));
        (CameraTerms best, float mostVotes) = (default, StillBonus * VotesFor(default, Tolerance / 4));
        for (int proposal = 0; proposal < Proposals; proposal++)
        {
            // Two irrational steps spread the pairs evenly, and the same way in every run.
            ref TrackedPatch a = ref patches[_usable[(int)(proposal * 0.7548777 % 1 * _usable.Count)]];
            ref TrackedPatch b = ref patches[_usable[(int)(((proposal * 0.5698403) + 0.5) % 1 * _usable.Count)]];
            Vector2 apart = (b.Point - a.Point) * square, change = (b.Vector - a.Vector) / unit * square;
            float lever = apart.LengthSquared() + 1e-3f;
            CameraTerms terms = default;
            terms[(int)CameraTerm.Zoom] = Vector2.Dot(apart, change) / lever;
            terms[(int)CameraTerm.Roll] = Vector2.Cross(apart, change) / lever;
            Vector2 shift = (a.Vector / unit) - a.Terms.Displacement(terms);
            (terms[(int)CameraTerm.Across], terms[(int)CameraTerm.Down]) = (shift.X, shift.Y);
            float votes = VotesFor(terms, tolerance);
            if (votes > mostVotes)
                (best, mostVotes) = (terms, votes);
        }

        return best;
    }

    [MethodImpl(Kernel.Hot)]
    private float VotesFor(in CameraTerms terms, float tolerance)
    {
        (Vector2 unit, float votes) = (grid.Unit, 0);
        for (int voter = 0, stride = Aligned.DivideUp(_usable.Count, MostVoters); voter < _usable.Count; voter += stride)
        {
            ref TrackedPatch patch = ref grid.Patches[_usable[voter]];
            float closeness = 1 - (SquaredDistance(patch, patch.Terms.Displacement(terms) * unit) / (4 * tolerance * tolerance));
            float outwards = Math.Max(patch.Point.X * patch.Point.X, patch.Point.Y < 0 ? patch.Point.Y * patch.Point.Y / 2 : 0);
            if (closeness > 0)
                votes += closeness * closeness * MathF.Sqrt(patch.Certainty.Trace) * (0.2f + outwards) * (1 + _standing[_usable[voter]]);
        }

        return votes;
    }

    // Sets each patch's agreement with the terms, by Geman and McClure's weight. Returns the RMS distance of those that agree.
    [MethodImpl(Kernel.Hot)]
    private float Weigh(in CameraTerms terms, float spread)
    {
        (Vector2 unit, float squares, float total) = (grid.Unit, 0, 1e-9f);
        foreach (int i in _usable)
        {
            ref TrackedPatch patch = ref grid.Patches[i];
            float distance = SquaredDistance(patch, patch.Terms.Displacement(terms) * unit);
            float root = 1 / (1 + (distance / (spread * spread)));
            _agreement[i] = root * root;
            squares += _agreement[i] * patch.Certainty.Trace * distance;
            total += _agreement[i] * patch.Certainty.Trace;
        }

        return MathF.Sqrt(Math.Max(0, squares / total));
    }

    [MethodImpl(Kernel.Hot)]
    private CameraTerms Refit()
    {
        Vector2 unit = grid.Unit;
        _fit.Clear();
        foreach (int i in _usable)
        {
            ref TrackedPatch patch = ref grid.Patches[i];
            float weight = _agreement[i] * (0.05f + (_standing[i] * _standing[i]));
            if (_agreement[i] > 0.01f)
                _fit.Add(patch.Terms, patch.Vector / unit, patch.Certainty.Scaled(unit, weight));
        }

        return _fit.Solve(Stiffness);
    }

    [MethodImpl(Kernel.Hot)]
    private CameraMotion? Judge(in CameraTerms terms, float residual)
    {
        (float detail, float support, float sumX, float sumXX, float atSides) = (0, 1e-9f, 0, 0, 0);
        foreach (int i in _usable)
        {
            ref TrackedPatch patch = ref grid.Patches[i];
            float worth = MathF.Sqrt(patch.Certainty.Trace / 2), weight = worth * _agreement[i];
            detail += worth;
            support += weight;
            sumX += weight * patch.Point.X;
            sumXX += weight * patch.Point.X * patch.Point.X;
            atSides += Math.Abs(patch.Point.X) > Side ? weight : 0;
        }

        float extent = (sumXX - (sumX * sumX / support)) / support;
        if (support < LeastSupport || extent < LeastExtent || support < LeastAgreement * detail || atSides < LeastAtSides * support)
            return null;
        foreach (int i in _usable)
            _standing[i] = float.Lerp(_standing[i], _agreement[i], Renewal);

        // Neighbouring patches err together, so the error is some times that of independent ones. And a few may agree by chance.
        float error = Bias + (3 * Math.Max(residual, LeastSpread) / MathF.Sqrt(support));
        return new CameraMotion(terms, error / Math.Max(grid.Unit.X, grid.Unit.Y), support / detail);
    }
}
