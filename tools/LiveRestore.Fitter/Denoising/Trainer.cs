using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LiveRestore.Fitter.Search;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Trains one network on the examples of the last few rounds.</summary>
internal abstract class Trainer<TExample>(Perceptron network, int capacity) : ITrainer
{
    protected const int Lanes = 8, Batch = Perceptron.Batch;

    private readonly List<TExample> _examples = [];
    private readonly Random _random = new(1);

    public Perceptron Network { get; } = network;

    /// <summary>Once it is full, new examples take the places of others at random.</summary>
    public void Add(TExample example)
    {
        if (_examples.Count < capacity)
            _examples.Add(example);
        else
            _examples[_random.Next(capacity)] = example;
    }

    public float Train(int steps, float rate)
    {
        float loss = 0;
        // A few examples would be learned by heart.
        steps = Math.Min(steps, _examples.Count);
        for (int step = 0; step < steps; step++)
        {
            loss += Slopes(() => _examples[_random.Next(_examples.Count)]);
            Network.Learn(rate);
        }

        return loss / Math.Max(1, steps);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector256<float> Load(short[] words, int vector) =>
        Vector256.ConvertToSingle(Vector256.WidenLower(Vector128.Create(words, vector * Lanes).ToVector256Unsafe()));

    /// <summary>Two to a power, straight between whole powers as the denoiser's own is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector256<float> Exp2(Vector256<float> log) =>
        Vector256.ConvertToInt32Native((log + Vector256.Create(127f)) * (1 << 23)).AsSingle();

    /// <summary>An output past a limit has no effect, so only a slope that leads it back counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector256<float> Within(Vector256<float> slope, Vector256<float> output, float least, float most) =>
        Vector256.AndNot(slope,
        (Vector256.GreaterThan(output, Vector256.Create(most)) & Vector256.LessThan(slope, Vector256<float>.Zero))
        | (Vector256.LessThan(output, Vector256.Create(least)) & Vector256.GreaterThan(slope, Vector256<float>.Zero)));

    /// <summary>Runs the network on a batch of examples, fills in its slopes, and returns the loss.</summary>
    protected abstract float Slopes(Func<TExample> draw);
}

internal interface ITrainer
{
    Perceptron Network { get; }

    /// <summary>Returns the mean loss.</summary>
    float Train(int steps, float rate);
}
