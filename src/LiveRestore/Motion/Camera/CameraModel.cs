using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>The ways in which a camera moves its whole picture. The first four keep its shape.</summary>
internal enum CameraTerm
{
    Across,
    Down,
    Roll,
    Zoom,

    // A rolling shutter reads the rows one after another, so a steady pan shears and stretches the picture.
    Shear,
    Stretch,

    // The perspective of a turn.
    Yaw,
    Pitch,

    // The camera's speed changes while the shutter rolls.
    BendAcross,
    BendDown,
    Twist,
    WaveAcross,
    WaveDown,
}

/// <summary>A number for each <see cref="CameraTerm"/>, padded with zeros to whole vectors.</summary>
[InlineArray(Length)]
internal struct CameraTerms
{
    public const int Count = (int)CameraTerm.WaveDown + 1, Length = 16;

    private float _first;

    [MethodImpl(Kernel.Inline)]
    public static float Dot(in CameraTerms a, in CameraTerms b)
    {
        Vector4 sum = default;
        for (int i = 0; i < Length / 4; i++)
            sum += Quad(a, i) * Quad(b, i);
        return Vector4.Sum(sum);
    }

    /// <summary>Adds <paramref name="factor"/> times <paramref name="other"/>.</summary>
    [MethodImpl(Kernel.Inline)]
    public void Add(in CameraTerms other, float factor)
    {
        for (int i = 0; i < Length / 4; i++)
            Quad(this, i) += Quad(other, i) * factor;
    }

    public void MoveTowards(in CameraTerms other, float share)
    {
        for (int i = 0; i < Length / 4; i++)
            Quad(this, i) = Vector4.Lerp(Quad(this, i), Quad(other, i), share);
    }

    [MethodImpl(Kernel.Inline)]
    private static ref Vector4 Quad(in CameraTerms terms, int index) =>
        ref Unsafe.Add(ref Unsafe.As<CameraTerms, Vector4>(ref Unsafe.AsRef(in terms)), index);
}

/// <summary>How far one unit of each term moves one point, across and down.</summary>
internal struct TermsAtPoint
{
    public CameraTerms X, Y;

    [MethodImpl(Kernel.Inline)]
    public readonly Vector2 Displacement(in CameraTerms terms) => new(CameraTerms.Dot(X, terms), CameraTerms.Dot(Y, terms));
}

/// <summary>
/// Smooth displacements of a whole picture, as sums of a few polynomials. Unlike a free mesh, they cannot follow a person or ripple.
/// Points and displacements are in picture units, which run from -1 to 1 between the edges in each direction.
/// </summary>
internal sealed class CameraModel(StreamFormat stream)
{
    /// <summary>Pixels in one picture unit.</summary>
    public Vector2 HalfSize { get; } = new Vector2(stream.Frame.Width, stream.Frame.Height) / 2;

    /// <summary>The picture's height over its width, on the screen.</summary>
    public float Shape { get; } = (float)(stream.Frame.Height / (stream.Frame.Width * stream.PixelAspect.Value));

    /// <summary>The length on the screen of one picture unit in each direction, as a share of half the longer side.</summary>
    public Vector2 ToScreen => new Vector2(1, Shape) / Math.Max(1, Shape);

    public Vector2 FromPixels(Vector2 position) => (position / HalfSize) - Vector2.One;

    public Vector2 ToPixels(Vector2 point) => (point + Vector2.One) * HalfSize;

    [MethodImpl(Kernel.Hot)]
    public TermsAtPoint At(Vector2 point)
    {
        // Legendre's polynomials, so that no term has a share of another over the whole picture.
        (float x, float y) = (point.X, point.Y);
        (float bendX, float bendY, float wave) = ((x * x) - (1 / 3f), (y * y) - (1 / 3f), y * ((y * y) - 0.6f));
        TermsAtPoint terms = default;
        Set(ref terms, CameraTerm.Across, 1, 0);
        Set(ref terms, CameraTerm.Down, 0, 1);
        Set(ref terms, CameraTerm.Roll, -y * Shape, x / Shape);
        Set(ref terms, CameraTerm.Zoom, x, y);
        Set(ref terms, CameraTerm.Shear, y, 0);
        Set(ref terms, CameraTerm.Stretch, 0, y);
        Set(ref terms, CameraTerm.Yaw, bendX, x * y);
        Set(ref terms, CameraTerm.Pitch, x * y, bendY);
        Set(ref terms, CameraTerm.BendAcross, bendY, 0);
        Set(ref terms, CameraTerm.BendDown, 0, bendY);
        Set(ref terms, CameraTerm.Twist, 0, x * y);
        Set(ref terms, CameraTerm.WaveAcross, wave, 0);
        Set(ref terms, CameraTerm.WaveDown, 0, wave);
        return terms;
    }

    [MethodImpl(Kernel.Inline)]
    private static void Set(ref TermsAtPoint terms, CameraTerm term, float x, float y)
    {
        terms.X[(int)term] = x;
        terms.Y[(int)term] = y;
    }
}
