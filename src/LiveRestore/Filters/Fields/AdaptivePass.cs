using System.Runtime.CompilerServices;
using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;
using static LiveRestore.Filters.Refining.Features;

namespace LiveRestore.Filters.Fields;

/// <summary>
/// The first estimate of a field's missing rows, from the fields about it where they lie. A tiny network sees how much changes at each
/// place, and weighs the field's own rows against the other fields' rows and their fine detail.
/// </summary>
internal sealed class AdaptivePass<W>(FrameFormat format, WorkerPool workers, INetworkRunner networks) : IPass where W : struct, IWords<W>
{
    /// <summary>The third field on one side stands in for the first on the other, where that is missing.</summary>
    public int Reach => 3;

    /// <summary>Interpolates a missing row from the four nearest of the field's own.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void InterpolateRow(MarginPlane<short> field, int y, Words<W> destination)
    {
        Words<W> farAbove = field.From(0, y - 3), above = field.From(0, y - 1), below = field.From(0, y + 1),
            farBelow = field.From(0, y + 3);
        for (nint x = 0; x < field.Width; x += W.Count)
            destination[x] = W.Clamp(Cubic(above[x] + below[x], farAbove[x] + farBelow[x]), W.Zero, W.All(WordPlanes.White));
    }

    public void Run(ReadOnlySpan<Picture?> around, Picture? ownLast, Picture result, bool isLast)
    {
        Picture own = around[Reach]!;
        (Picture? before, Picture? after, Picture? later) = (Field(around, -1), Field(around, 1), Field(around, 2));
        Picture? near = before ?? after, second = Field(around, -2) ?? later;
        bool isTwoSided = before is not null && after is not null;
        Picture? opposite = isTwoSided ? after : Field(around, -3) ?? Field(around, 3) ?? near;
        for (int plane = 0; plane < format.PlaneCount; plane++)
        {
            (MarginPlane<short> field, MarginPlane<short> to) = (own.Planes[plane], result.Planes[plane]);
            if (near is null || opposite is null || second is null)
            {
                workers.For((field.Height + own.Parity) / 2, (row, _) =>
                    InterpolateRow(field, (2 * row) + 1 - own.Parity, to.Row((2 * row) + 1 - own.Parity)));
            }
            else
            {
                networks.Run(isTwoSided ? Deinterlacer.TwoSidedNetwork : Deinterlacer.OneSidedNetwork, new Rows(own.Parity, to, field,
                    near.Planes[plane], opposite.Planes[plane], second.Planes[plane], (later ?? second).Planes[plane]));
            }

            if (!isLast)
                FieldRows.Finish(field, own.Parity, to, workers);
        }
    }

    // Where the field order changes, the parities do not alternate.
    private Picture? Field(ReadOnlySpan<Picture?> around, int distance) =>
        around[Reach + distance] is { } field && (field.Parity + around[Reach]!.Parity + distance) % 2 == 0 ? field : null;

    // (9·inner − outer)/16, of the sums of the two nearest and the two next rows.
    [MethodImpl(Kernel.Inline)]
    private static W Cubic(W inner, W outer) => (inner * OneHalf) + ((inner - outer) * (short)(32768 / 16));

    // The fields before and after have the rows that are missing. The earlier and the later one, two fields away, have the field's own.
    private sealed class Rows(int parity, MarginPlane<short> destination, MarginPlane<short> own,
        MarginPlane<short> before, MarginPlane<short> after, MarginPlane<short> earlier, MarginPlane<short> later)
        : FieldRows(parity, destination)
    {
        private static readonly NetworkLayout Planes = new(Features: (int)Input.Before, Unseen: Input.Guess - Input.Before,
            [[.. Enumerable.Range((int)Input.Before, Input.Guess - Input.Before)]]);

        private enum Input
        {
            // Logarithms of magnitudes.
            ChangeAcross,
            ChangeSinceEarlier,
            ChangeUntilLater,
            Gradient,
            Slant,
            BeforeMismatch,
            AfterMismatch,
            CoarseMismatch,

            // Candidates.
            Before,
            After,
            BeforeDetail,
            AfterDetail,
            Curvature,
            TemporalCurvature,
            Twist,

            Guess,
            Least,
            Most,
        }

        public override NetworkLayout Layout => Planes;

        public override void Read(int row, int left, int width, Span<short> planes, int stride)
        {
            int y = DestinationRow(row, 0);
            ReadOwnField(y, left, width, planes, stride);
            ReadOtherParity(y, left, width, planes, stride);
            ReadChanges(y, left, width, planes, stride);
        }

        [MethodImpl(Kernel.Inline)]
        private static nint At(Input plane, nint stride) => (int)plane * stride;

        [MethodImpl(Kernel.Hot)]
        private void ReadOwnField(int y, int left, nint width, Words<W> planes, nint stride)
        {
            Words<W> above = own.From(left - 1, y - 1), below = own.From(left - 1, y + 1);
            Words<W> farAbove = own.From(left, y - 3), farBelow = own.From(left, y + 3);
            for (nint x = 0; x < width; x += W.Count)
            {
                W inner = above[x + 1] + below[x + 1], outer = farAbove[x] + farBelow[x];
                planes[At(Input.Guess, stride) + x] = Cubic(inner, outer);
                planes[At(Input.Curvature, stride) + x] = (inner - outer) * OneEighth;
                planes[At(Input.Gradient, stride) + x] = Log(Distance(above[x + 1], below[x + 1]));

                // Interpolating along a slanted edge adds a multiple of the mixed derivative, whose sign is that of the slant.
                planes[At(Input.Slant, stride) + x] = Log(Distance(above[x], below[x + 2])) - Log(Distance(above[x + 2], below[x]));
                planes[At(Input.Twist, stride) + x] = (above[x] + below[x + 2] - above[x + 2] - below[x]) * OneQuarter;
            }
        }

        [MethodImpl(Kernel.Hot)]
        private void ReadOtherParity(int y, int left, nint width, Words<W> planes, nint stride)
        {
            Words<W> a = before.From(left, y), aboveA = before.From(left, y - 2), belowA = before.From(left, y + 2);
            Words<W> b = after.From(left, y), aboveB = after.From(left, y - 2), belowB = after.From(left, y + 2);
            for (nint x = 0; x < width; x += W.Count)
            {
                W guess = planes[At(Input.Guess, stride) + x], towardA = a[x] - guess, towardB = b[x] - guess;
                W detailA = (a[x] * OneHalf) - ((aboveA[x] + belowA[x]) * OneQuarter),
                    detailB = (b[x] * OneHalf) - ((aboveB[x] + belowB[x]) * OneQuarter);
                planes[At(Input.Before, stride) + x] = towardA;
                planes[At(Input.After, stride) + x] = towardB;
                planes[At(Input.BeforeDetail, stride) + x] = detailA;
                planes[At(Input.AfterDetail, stride) + x] = detailB;
                planes[At(Input.BeforeMismatch, stride) + x] = Log(Distance(a[x], guess));
                planes[At(Input.AfterMismatch, stride) + x] = Log(Distance(b[x], guess));
                planes[At(Input.CoarseMismatch, stride) + x] = Log(Distance((towardA - detailA) * OneHalf, (detailB - towardB) * OneHalf));
            }
        }

        [MethodImpl(Kernel.Hot)]
        private void ReadChanges(int y, int left, nint width, Words<W> planes, nint stride)
        {
            Words<W> a = before.From(left, y), b = after.From(left, y), above = own.From(left, y - 1), below = own.From(left, y + 1);
            Words<W> earlierAbove = earlier.From(left, y - 1), earlierBelow = earlier.From(left, y + 1);
            Words<W> laterAbove = later.From(left, y - 1), laterBelow = later.From(left, y + 1);
            for (nint x = 0; x < width; x += W.Count)
            {
                W across = Distance(a[x], b[x]);
                W since = Distance(above[x], earlierAbove[x]) + Distance(below[x], earlierBelow[x]);
                W until = Distance(above[x], laterAbove[x]) + Distance(below[x], laterBelow[x]);
                planes[At(Input.ChangeAcross, stride) + x] = Log(across);
                planes[At(Input.ChangeSinceEarlier, stride) + x] = Log(since);
                planes[At(Input.ChangeUntilLater, stride) + x] = Log(until);
                planes[At(Input.TemporalCurvature, stride) + x] = ((above[x] + below[x]) * OneQuarter)
                    - ((earlierAbove[x] + earlierBelow[x]) * OneEighth) - ((laterAbove[x] + laterBelow[x]) * OneEighth);
                W change = W.AddSaturate(across << 1, W.AddSaturate(since, until));
                Bound((a[x] + b[x]) * OneHalf, change, out planes[At(Input.Least, stride) + x], out planes[At(Input.Most, stride) + x]);
            }
        }
    }
}
