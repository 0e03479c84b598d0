using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Transforms;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>
/// Undoes the blur that a <see cref="BlurFollower"/> finds. Each new estimate fades in, so that the sharpness never steps.
/// </summary>
internal sealed class SoftDeblurrer<V>(FilterContext context) where V : struct, ILanes<V>
{
    // A tile's margin holds the ringing of this many of the blur's sigmas.
    private const int Side = 256, MarginStep = 16, MostMargin = 64, SigmasInMargin = 8;

    // Chroma has weaker edges for its noise than luma has.
    private const float ChromaRegularization = 0.03f;

    // In levels: the roughness of noise and codecs, and that of a strong edge under a Gaussian of one pixel.
    private const float LeastRoughness = 2, RoughnessPerNoise = 2.5f, EdgeRoughness = 6;

    // In pixels: a blur that differs less from its mirror image counts as upright.
    private const float LeastSkew = 0.25f;

    private readonly BlurFollower _follower = new(ITileSpectra.For(context.Format, context.Workers, context.VectorWidth));
    private TileDeconvolver<V>[]? _tiles;
    private Setting? _now, _wanted;
    private BlurEstimate? _estimate;
    private int _stepsLeft;

    public BlurEstimate Estimate => _follower.Estimate;

    private TileDeconvolver<V>[] Tiles => _tiles ??= context.Workers.PerWorker(() => new TileDeconvolver<V>(Side));

    public void Process(Frame source, Frame destination, float strength, bool fast)
    {
        Follow(source);
        if (_now is not { Strength: > 0 } now || strength == 0)
        {
            source.CopyTo(destination);
            return;
        }

        for (int plane = 0; plane < source.Format.ColorPlaneCount; plane++)
        {
            bool isChroma = source.Format.IsChroma(plane);
            if (isChroma && fast)
            {
                source[plane].CopyTo(destination[plane]);
                continue;
            }

            Restore(source[plane], destination[plane], isChroma
                ? new(now.Chroma, MarginStep, Math.Max(now.Regularization, ChromaRegularization), false, float.MaxValue,
                    strength * now.Strength)
                : new(now.Luma, now.Margin, now.Regularization * (fast ? 1.5f : 1), !fast, now.Sharpest, strength * now.Strength,
                    now.IsOblique));
        }
    }

    public void Reset() => _follower.Reset();

    [MethodImpl(Kernel.Hot)]
    private static void Approach(RealSpectrum table, RealSpectrum target, float share)
    {
        for (int block = 0; block < table.Layout.Blocks; block++)
        {
            Vectors<V> now = table.Block(block), wanted = target.Block(block);
            for (nint at = 0; at < Side * V.Count; at += V.Count)
                now[at] = V.MultiplyAdd(wanted[at] - now[at], V.All(share), now[at]);
        }
    }

    private void Follow(Frame frame)
    {
        if (_follower.Follow(frame))
            (_now, _estimate) = (null, null);
        if (!ReferenceEquals(_estimate, Estimate))
        {
            _wanted = Estimate.Softness == Softness.Soft ? SettingFor(Estimate) : _now is null ? null : _now with { Strength = 0 };
            _now ??= _estimate is null || _wanted is null ? _wanted : _wanted with { Strength = 0 };
            (_estimate, _stepsLeft) = (Estimate, BlurFollower.Interval);
        }

        if (_now is null || _wanted is null || _stepsLeft == 0)
            return;
        float share = 1f / _stepsLeft--;
        Approach(_now.Luma, _wanted.Luma, share);
        Approach(_now.Chroma, _wanted.Chroma, share);
        _now = _now with
        {
            IsOblique = _wanted.IsOblique,
            Margin = _stepsLeft == 0 ? _wanted.Margin : Math.Max(_now.Margin, _wanted.Margin),
            Regularization = float.Lerp(_now.Regularization, _wanted.Regularization, share),
            Sharpest = float.Lerp(_now.Sharpest, _wanted.Sharpest, share),
            Strength = float.Lerp(_now.Strength, _wanted.Strength, share),
        };
    }

    private Setting SettingFor(BlurEstimate estimate)
    {
        (float major, float minor, Vector2 along) = estimate.Blur.Spread;
        FrameFormat format = context.Format;
        return new(
            Tiles[0].Tabulate(estimate.Blur, 1, 1),
            Tiles[0].Tabulate(estimate.Blur, 1 << format.ChromaShiftX, 1 << format.ChromaShiftY),
            Math.Min(MostMargin,
                MarginStep * (int)Math.Max(1, Math.Round(SigmasInMargin * major * (estimate.Blur.Line == default ? 1 : 2) / MarginStep))),
            estimate.Regularization,
            LeastRoughness + (RoughnessPerNoise * estimate.Noise) + (EdgeRoughness / MathF.Pow(Math.Max(minor, 0.5f), 3)),
            Strength: 1,
            IsOblique: Math.Abs(along.X * along.Y) * (major - minor) > LeastSkew);
    }

    private void Restore(Plane source, Plane destination, Deconvolution how)
    {
        (TileDeconvolver<V>[] tiles, int step) = (Tiles, Side - (2 * how.Margin));
        int columns = Aligned.DivideUp(source.Width, step);
        context.Workers.For(columns * Aligned.DivideUp(source.Height, step), (tile, worker) =>
            tiles[worker].Restore(source, tile % columns * step, tile / columns * step, how, destination));
    }

    private sealed record Setting(RealSpectrum Luma, RealSpectrum Chroma, int Margin, float Regularization, float Sharpest, float Strength,
        bool IsOblique);
}
