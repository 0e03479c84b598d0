using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>The squares of one frame in which nothing has changed since the last, but for the noise.</summary>
internal sealed class RestingRegions(int columns, int rows)
{
    /// <summary>A region's side is 2^n samples of luma.</summary>
    public const int Shift = 5;

    private readonly bool[] _rests = new bool[columns * rows];

    public bool this[int column, int row]
    {
        get => _rests[(row * columns) + column];
        set => _rests[(row * columns) + column] = value;
    }

    /// <summary>Whether all of the frame rests within some distance of a place, in a plane that is so many times halved.</summary>
    [MethodImpl(Kernel.Inline)]
    public bool Hold(int shiftX, int shiftY, int placeX, int placeY, int reach)
    {
        int left = Math.Clamp((placeX - reach) << shiftX >> Shift, 0, columns - 1);
        int top = Math.Clamp((placeY - reach) << shiftY >> Shift, 0, rows - 1);
        int right = Math.Min((((placeX + reach) << shiftX) - 1) >> Shift, columns - 1);
        int bottom = Math.Min((((placeY + reach) << shiftY) - 1) >> Shift, rows - 1);
        for (int y = top; y <= bottom; y++)
        {
            for (int x = left; x <= right; x++)
            {
                if (!this[x, y])
                    return false;
            }
        }

        return true;
    }
}
