using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>What one term's path costs, beside its squared acceleration.</summary>
/// <param name="Centring">The weight of the squared distance from the middle of the bounds. It grows without limit towards them.</param>
/// <param name="Following">The weight of the squared difference from the speed that the camera is taken to keep.</param>
/// <param name="FollowsFrom">The first of the coming frames that has that cost.</param>
internal readonly record struct PathCosts(double Centring, double Following, int FollowsFrom);

/// <summary>The correction of the last frame that was shown, and the speed that it was shown with.</summary>
internal readonly record struct PathStart(double Correction, double Speed);

/// <summary>
/// Finds one term's corrections u for the coming frames. With the camera's motion d, the result moves by v[t] = u[t] - u[t-1] + d[t].
/// It minimises Σ (v[t] - v[t-1])² + following·(v[t] - course)² - centring·h²·log((u[t] - low)(high - u[t])), h being half the room
/// between the bounds, by a primal-dual Newton method. Each step solves a matrix of five diagonals.
/// </summary>
internal sealed class PathSolver(int capacity)
{
    private const int MostSteps = 40;

    // A step goes at most this share of the way to a bound.
    private const double ToBoundary = 0.99;

    // The quadratic part is ½·uᵀQu + gᵀu. Row t of Q holds the entries in columns t, t-1 and t-2.
    private readonly Band[] _quadratic = new Band[capacity], _factor = new Band[capacity];
    private readonly double[] _linear = new double[capacity], _step = new double[capacity];
    private readonly double[] _lowForce = new double[capacity], _highForce = new double[capacity];

    /// <summary>For each coming frame, the camera's motion and the bounds, to be filled in before each call.</summary>
    public double[] Motion { get; } = new double[capacity];

    public double[] Low { get; } = new double[capacity];

    public double[] High { get; } = new double[capacity];

    /// <summary>The result, strictly between the bounds.</summary>
    public double[] Corrections { get; } = new double[capacity];

    /// <param name="count">The coming frames.</param>
    /// <param name="start">Null at the start of a shot, where the path may begin anywhere.</param>
    /// <param name="course">The speed that the camera is taken to keep.</param>
    /// <param name="costs">The weights.</param>
    [MethodImpl(Kernel.Hot)]
    public void Solve(int count, PathStart? start, double course, PathCosts costs)
    {
        BuildQuadratic(count, start, course, costs);
        double[] u = Corrections;

        // The barrier starts stiff, and is relaxed to its weight as fast as the steps allow.
        double centring = Math.Max(1, costs.Centring);
        for (int t = 0; t < count; t++)
        {
            u[t] = (Low[t] + High[t]) / 2;
            _lowForce[t] = _highForce[t] = centring * (High[t] - u[t]) / 2;
        }

        for (int i = 0; i < MostSteps; i++)
        {
            NewtonStep(count, centring);
            (double share, double largest) = Advance(count, centring);
            if (centring == costs.Centring && largest < 1e-5)
                break;
            centring = Math.Max(costs.Centring, centring * (share > 0.7 ? 0.03 : 0.5));
        }
    }

    private void BuildQuadratic(int count, PathStart? start, double course, PathCosts costs)
    {
        Array.Clear(_quadratic);
        Array.Clear(_linear);
        (double before, double speed) = start ?? default;
        for (int t = start is null ? 1 : 0; t < count; t++)
        {
            if (t >= costs.FollowsFrom)
                AddSquare(t, costs.Following, -1, 0, Motion[t] - course - (t == 0 ? before : 0));
            if (t >= 2)
                AddSquare(t, 1, -2, 1, Motion[t] - Motion[t - 1]);
            else if (start is not null && t == 1)
                AddSquare(t, 1, -2, 0, Motion[1] - Motion[0] + before);
            else if (start is not null)
                AddSquare(t, 1, 0, 0, Motion[0] - before - speed);
        }
    }

    // Adds ½·weight·(u[t] + a·u[t-1] + b·u[t-2] + constant)², without the frames before the first.
    private void AddSquare(int t, double weight, double a, double b, double constant)
    {
        _quadratic[t].Own += weight;
        _linear[t] += weight * constant;
        if (t >= 1)
        {
            _quadratic[t].First += weight * a;
            _quadratic[t - 1].Own += weight * a * a;
            _linear[t - 1] += weight * a * constant;
        }

        if (t >= 2)
        {
            _quadratic[t].Second += weight * b;
            _quadratic[t - 1].First += weight * a * b;
            _quadratic[t - 2].Own += weight * b * b;
            _linear[t - 2] += weight * b * constant;
        }
    }

    [MethodImpl(Kernel.Inline)]
    private double Barrier(int t, double centring) => centring * (High[t] - Low[t]) * (High[t] - Low[t]) / 8;

    // Factorises the matrix as L·D·Lᵀ, keeping 1/D in Own, and substitutes forwards and back.
    [MethodImpl(Kernel.Hot)]
    private void NewtonStep(int count, double centring)
    {
        (double[] u, double[] step, Band[] q, Band[] factor) = (Corrections, _step, _quadratic, _factor);
        for (int t = 0; t < count; t++)
        {
            double gradient = _linear[t] + (q[t].Own * u[t]) + (t >= 1 ? q[t].First * u[t - 1] : 0) + (t >= 2 ? q[t].Second * u[t - 2] : 0)
                + (t + 1 < count ? q[t + 1].First * u[t + 1] : 0) + (t + 2 < count ? q[t + 2].Second * u[t + 2] : 0);
            (double nearLow, double nearHigh) = (1 / (u[t] - Low[t]), 1 / (High[t] - u[t]));
            double second = t >= 2 ? q[t].Second * factor[t - 2].Own : 0;
            double coupling = t >= 1 ? q[t].First - (q[t].Second * factor[t - 1].First) : 0;
            double first = t >= 1 ? coupling * factor[t - 1].Own : 0;
            double pivot = q[t].Own + (_lowForce[t] * nearLow) + (_highForce[t] * nearHigh) - (first * coupling) - (second * q[t].Second);
            factor[t] = new Band { Own = 1 / pivot, First = first, Second = second };
            step[t] = (Barrier(t, centring) * (nearLow - nearHigh)) - gradient
                - (t >= 1 ? first * step[t - 1] : 0) - (t >= 2 ? second * step[t - 2] : 0);
        }

        for (int t = count - 1; t >= 0; t--)
        {
            step[t] = (step[t] * factor[t].Own)
                - (t + 1 < count ? factor[t + 1].First * step[t + 1] : 0) - (t + 2 < count ? factor[t + 2].Second * step[t + 2] : 0);
        }
    }

    // Returns the share of the step that the bounds allowed, and its largest part as a share of the room.
    [MethodImpl(Kernel.Hot)]
    private (double Share, double Largest) Advance(int count, double centring)
    {
        (double[] u, double share, double largest) = (Corrections, 1, 0);
        for (int t = 0; t < count; t++)
        {
            double room = ToBoundary * (_step[t] < 0 ? u[t] - Low[t] : High[t] - u[t]), length = Math.Abs(_step[t]);
            share = length * share > room ? room / length : share;
            largest = Math.Max(largest, length / (High[t] - Low[t]));
        }

        for (int t = 0; t < count; t++)
        {
            double barrier = Barrier(t, centring);
            _lowForce[t] = Math.Max((1 - ToBoundary) * _lowForce[t], (barrier - (_lowForce[t] * _step[t])) / (u[t] - Low[t]));
            _highForce[t] = Math.Max((1 - ToBoundary) * _highForce[t], (barrier + (_highForce[t] * _step[t])) / (High[t] - u[t]));
            u[t] += share * _step[t];
        }

        return (share, largest);
    }

    private struct Band
    {
        public double Own, First, Second;
    }
}
