using System.Numerics;

namespace LiveRestore.Fitter.Corpus;

/// <summary>
/// One shot, drawn at random: a piece of real footage, or a photograph under a still or moving camera with things that move
/// and bend in front of it.
/// </summary>
internal sealed class Scene
{
    private const double FootageShare = 0.16, StillCameraShare = 0.42;

    private readonly int _width, _height;
    private readonly Func<int, RgbPicture> _backdrop;
    private readonly Func<float, Matrix3x2> _camera;
    private readonly Waves _parallax, _ripples;
    private readonly float _shore, _glitter;
    private readonly Thing[] _things = [];
    private readonly bool _isFixed;
    private Vector3[]? _fixedBackdrop;

    public Scene(SourceLibrary library, bool isHeldOut, int width, int height, int length, Random random)
    {
        (_width, _height) = (width, height);
        Source[] videos = library.Of(isVideo: true, isHeldOut), pictures = library.Of(isVideo: false, isHeldOut);
        (_parallax, _ripples, _shore) = (Waves.None, Waves.None, height);
        if (length > 1 && videos.Length > 0 && random.Sometimes(FootageShare))
        {
            RgbPicture[] frames = library[random.OneOf(videos)];
            (int start, int stride) = (random.Next(frames.Length), frames.Length > 100 ? random.OneOf(1, 1, 2) : 1);
            // Short footage plays forwards and backwards.
            _backdrop = t => frames[Math.Abs(((start + (t * stride)) % Math.Max(1, (2 * frames.Length) - 2)) - frames.Length + 1)];
            Matrix3x2 crop = View(frames[0], random.Between(0.8, Math.Max(0.8, Math.Min(1.5, (double)frames[0].Height / height))), random);
            _camera = _ => crop;
            return;
        }

        // The smaller sizes are preferred: a crop of a large one is often bare.
        RgbPicture[] sizes = library[random.OneOf(pictures)];
        RgbPicture picture = sizes[Math.Max(random.Next(sizes.Length), random.Next(sizes.Length))];
        Matrix3x2 view = View(picture, random.Sometimes(0.17) ? random.Between(0.4, 0.8) : random.Between(0.9, 1.25), random);
        bool isStill = length == 1 || random.Sometimes(StillCameraShare);
        Func<float, Matrix3x2> movement = isStill ? _ => Matrix3x2.Identity : Movement(random);
        (_backdrop, _camera) = (_ => picture, t => movement(t) * view);
        if (!isStill && random.Sometimes(0.6))
            _parallax = new Waves(random, wavelength: random.Scale(120, 500), height: random.Scale(1, 10), period: random.Scale(30, 150));
        if (length > 1 && random.Sometimes(0.2))
        {
            // Water, leaves and crowds: change that no motion vector explains.
            float wavelength = random.Scale(7, 40);
            _ripples = new Waves(random, wavelength, wavelength * random.Scale(0.02, 0.12), period: random.Scale(5, 30));
            (_shore, _glitter) = (random.Between(-0.3, 0.7) * height, random.Between(0, 0.25) * 10 / wavelength);
        }

        _isFixed = isStill && _shore >= height;
        _things = [.. Enumerable.Range(0, length == 1 ? random.Next(2) : random.OneOf(0, 1, 1, 2, 3, 4, 6)).Select(_ =>
            new Thing(random.OneOf(library[random.OneOf(pictures)]), new Vector2(width, height), length, random))];
    }

    public Vector3[] Render(int time)
    {
        Vector3[] pixels = _isFixed ? [.. _fixedBackdrop ??= Backdrop(0)] : Backdrop(time);
        foreach (Thing thing in _things)
            thing.Paint(pixels, _width, _height, time);
        return pixels;
    }

    private Vector3[] Backdrop(int time)
    {
        var pixels = new Vector3[_width * _height];
        (RgbPicture picture, Matrix3x2 camera) = (_backdrop(time), _camera(time));
        for (int i = 0; i < pixels.Length; i++)
        {
            var place = new Vector2(i % _width, i / _width);
            Vector2 ripple =
                place.Y > _shore ? _ripples.At(place * new Vector2(0.5f, 1), time) * Math.Min(1, (place.Y - _shore) / 16) : default;
            pixels[i] = picture.At(Vector2.Transform(place + ripple + _parallax.At(place, time), camera)) * (1 + (_glitter * ripple.Y));
        }

        return pixels;
    }

    private Matrix3x2 View(RgbPicture picture, float scale, Random random)
    {
        Vector2 size = new(_width, _height), room = Vector2.Max(default, new Vector2(picture.Width, picture.Height) - (scale * size));
        return Matrix3x2.CreateScale(random.OneOf(-1, 1), 1, size / 2) * Matrix3x2.CreateScale(scale)
            * Matrix3x2.CreateTranslation(room * new Vector2(random.NextSingle(), random.NextSingle()));
    }

    private Func<float, Matrix3x2> Movement(Random random)
    {
        Vector2 centre = new Vector2(_width, _height) / 2,
            pan = random.Sometimes(0.55) ? random.Direction() * random.Scale(0.1, 7) : default;
        var shake = new Waves(random, wavelength: 1, height: random.Scale(0.2, 7), period: random.Scale(7, 50));
        float zoom = random.Sometimes(0.35) ? 0.005f * random.Gaussian() : 0, roll = random.Sometimes(0.5) ? 0.003f * random.Gaussian() : 0;
        return t => Matrix3x2.CreateScale(MathF.Exp(zoom * t), centre) * Matrix3x2.CreateRotation(roll * t, centre)
            * Matrix3x2.CreateTranslation((pan * t) + shake.At(default, t));
    }
}
