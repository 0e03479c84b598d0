using System.Numerics;

namespace LiveRestore.Fitter.Corpus;

/// <summary>The distributions that scenes and damage are drawn from.</summary>
internal static class Chance
{
    // Drawing each sample anew would take most of the time that a corpus does.
    private static readonly float[] Gaussians = Draw(new Random(1), 1 << 21);

    public static bool Sometimes(this Random random, double probability) => random.NextDouble() < probability;

    public static float Between(this Random random, double least, double most) => (float)double.Lerp(least, most, random.NextDouble());

    /// <summary>Uniform in the logarithm.</summary>
    public static float Scale(this Random random, double least, double most) => MathF.Exp(random.Between(Math.Log(least), Math.Log(most)));

    public static T OneOf<T>(this Random random, params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    public static float Gaussian(this Random random) =>
        (float)(Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()));

    public static Vector2 Direction(this Random random) =>
        Vector2.Transform(Vector2.UnitX, Matrix3x2.CreateRotation(random.Between(0, Math.Tau)));

    /// <summary>White noise of unit variance.</summary>
    public static Field White(this Random random, int width, int height)
    {
        var field = new Field(width, height);
        for (int y = 0; y < height; y++)
            Gaussians.AsSpan(random.Next(Gaussians.Length - width), width).CopyTo(field.Samples.AsSpan(y * width));
        return field;
    }

    private static float[] Draw(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Gaussian())];
}
