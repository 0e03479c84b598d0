using System.Numerics;

namespace LiveRestore.Fitter.Corpus;

/// <summary>A cut-out of a photograph that crosses a scene, sways, turns and bends, as a hand, a head or a passer-by does.</summary>
internal sealed class Thing
{
    private readonly RgbPicture _texture;
    private readonly Vector2 _radii, _start, _velocity, _origin;
    private readonly Waves _sway, _bending;
    private readonly float _spin, _scale, _softness, _brightness, _shading;

    public Thing(RgbPicture texture, Vector2 frame, int length, Random random)
    {
        float size = random.Scale(5, 70);
        (_texture, _origin) = (texture, new Vector2(random.Next(texture.Width), random.Next(texture.Height)));
        _radii = size * new Vector2(random.Scale(0.5, 1.2), random.Scale(0.7, 1.6));
        _velocity = random.Sometimes(0.7) ? random.Direction() * random.Scale(0.3, 8) : default;
        _start = (frame * new Vector2(random.NextSingle(), random.NextSingle())) - (_velocity * length * random.NextSingle());
        _sway = new Waves(random, 1, random.Scale(0.5, 20), random.Scale(20, 90));
        _bending = new Waves(random, size * random.Scale(1.5, 5), size * random.Scale(0.04, 0.35), random.Scale(14, 80));
        _spin = random.Sometimes(0.5) ? 0.015f * random.Gaussian() : 0;
        // What moves fast is blurred.
        _scale = random.Between(0.6, 1.2) / (1 + (0.1f * _velocity.Length()));
        _softness = random.Scale(1, 3) + (0.3f * _velocity.Length());
        (_brightness, _shading) = (random.Scale(0.4, 1.4), random.Between(0, 0.25) / size);
    }

    public void Paint(Vector3[] pixels, int width, int height, int time)
    {
        Vector2 centre = _start + (_velocity * time) + _sway.At(default, time);
        var turn = Matrix3x2.CreateRotation(_spin * time);
        float smaller = Math.Min(_radii.X, _radii.Y), reach = (1.5f * Math.Max(_radii.X, _radii.Y)) + _softness;
        for (int y = Math.Max(0, (int)(centre.Y - reach)); y < Math.Min(height, centre.Y + reach); y++)
        {
            for (int x = Math.Max(0, (int)(centre.X - reach)); x < Math.Min(width, centre.X + reach); x++)
            {
                Vector2 local = Vector2.Transform(new Vector2(x, y) - centre, turn), bend = _bending.At(local, time);
                float cover = Math.Clamp((1 - ((local + bend) / _radii).Length()) * smaller / _softness, 0, 1);
                if (cover == 0)
                    continue;
                Vector3 colour = _texture.At(_origin + ((local + bend) * _scale)) * _brightness * (1 + (_shading * bend.X));
                pixels[(y * width) + x] = Vector3.Lerp(pixels[(y * width) + x], colour, cover);
            }
        }
    }
}
