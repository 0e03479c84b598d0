using System.Numerics;

namespace LiveRestore.Fitter.Corpus;

/// <summary>A smooth displacement in space and time: four travelling sine waves across and four down.</summary>
internal sealed class Waves
{
    private readonly (Vector4 ByX, Vector4 ByY, Vector4 ByTime, Vector4 Phase)[] _axes = [];
    private readonly float _height;

    public Waves(Random random, float wavelength, float height, float period)
    {
        Vector4 Draw(float cycle) =>
            new Vector4(random.Gaussian(), random.Gaussian(), random.Gaussian(), random.Gaussian()) * (MathF.Tau / cycle);
        _axes = [.. Enumerable.Range(0, 2).Select(_ => (Draw(1.4f * wavelength), Draw(1.4f * wavelength), Draw(period), Draw(1)))];
        _height = height / 2;
    }

    private Waves()
    {
    }

    public static Waves None { get; } = new();

    public Vector2 At(Vector2 place, float time) =>
        _height == 0 ? default : new Vector2(Along(0, place, time), Along(1, place, time)) * _height;

    private float Along(int axis, Vector2 place, float time)
    {
        var (byX, byY, byTime, phase) = _axes[axis];
        return Vector4.Dot(Vector4.Sin((byX * place.X) + (byY * place.Y) + (byTime * time) + phase), Vector4.One);
    }
}
