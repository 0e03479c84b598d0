using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Media;

namespace LiveRestore.Web.Pictures;

/// <summary>Brings HDR and wide-gamut frames to what an ordinary screen shows, for the preview only. For one thread.</summary>
/// <param name="primaries">Those of the source. If it does not say, HDR has BT.2020's and all else BT.709's.</param>
internal sealed class ToneMapper(ColorPrimaries? primaries)
{
    // In cd/m²: diffuse white by BT.2408, which is 1 in the linear light below, and the peak that most HDR is made for.
    private const double ReferenceWhite = 203, Peak = 1000;

    // Light up to the knee is shown as it is. What lies between it and the peak shares the rest of the screen's range.
    private const float Knee = 0.5f;

    // BT.1886's, with which the page shows standard video too; and HLG's system gamma at the peak above, from BT.2100.
    private const double DisplayGamma = 2.4, HlgSystemGamma = 1.2;

    private const int Steps = 4096;

    private static readonly Vector3 Bt2020Luminance = new(0.2627f, 0.678f, 0.0593f);
    private static readonly Matrix4x4 FromBt2020 =
        Rows(new(1.6605f, -0.5876f, -0.0728f), new(-0.1246f, 1.1329f, -0.0083f), new(-0.0182f, -0.1006f, 1.1187f));

    private static readonly Matrix4x4 FromP3 =
        Rows(new(1.2249f, -0.2249f, 0), new(-0.0421f, 1.0421f, 0), new(-0.0196f, -0.0786f, 1.0983f));

    // Both go by the square root of the light, which keeps their steps fine in the shadows.
    private static readonly float[] ToCode = Table(root => 255 * Math.Pow(root * root, 1 / DisplayGamma));
    private static readonly float[] HlgGain = Table(root => Math.Pow(root * root, HlgSystemGamma - 1) * Peak / ReferenceWhite);

    private readonly FramePool _pool = new();
    private (TransferFunction Transfer, float[] Table)? _toLight;

    /// <summary>The frame itself if it needs nothing, else 8-bit RGB. The caller disposes it.</summary>
    public Frame ToStandard(Frame frame)
    {
        (FrameFormat format, TransferFunction transfer) = (frame.Format, frame.Stream.Transfer);
        bool isHdr = transfer is TransferFunction.Pq or TransferFunction.Hlg;
        ColorPrimaries gamut = primaries ?? (isHdr ? ColorPrimaries.Bt2020 : ColorPrimaries.Bt709);
        if (transfer == TransferFunction.Gamma && gamut == ColorPrimaries.Bt709)
            return frame.Lease();

        if (_toLight?.Transfer != transfer)
            _toLight = (transfer, Table(signal => LightOf(signal, transfer)));
        Matrix4x4 toBt709 =
            gamut switch { ColorPrimaries.Bt2020 => FromBt2020, ColorPrimaries.DisplayP3 => FromP3, _ => Matrix4x4.Identity };
        (Matrix4x4 toSignal, float[] toLight) = (SamplesToSignal(format, isHdr), _toLight.Value.Table);
        Frame shown = _pool.Rent(new FrameFormat(format.Width, format.Height, ColorModel.Rgb), frame.Stamp);
        Parallel.For(0, format.Height, y =>
        {
            if (format.BytesPerSample == 1)
                MapRow<byte>(frame, shown, y, toSignal, toLight, toBt709);
            else
                MapRow<ushort>(frame, shown, y, toSignal, toLight, toBt709);
        });
        return shown;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MapRow<T>(Frame frame, Frame shown, int y, Matrix4x4 toSignal, float[] toLight, Matrix4x4 toBt709)
        where T : unmanaged, IBinaryInteger<T>
    {
        (FrameFormat format, TransferFunction transfer) = (frame.Format, frame.Stream.Transfer);
        (int shiftX, int chromaRow) = format.Model == ColorModel.Yuv ? (format.ChromaShiftX, y >> format.ChromaShiftY) : (0, y);
        ReadOnlySpan<T> first = frame[0].Row<T>(y);
        ReadOnlySpan<T> second = format.Model == ColorModel.Gray ? first : frame[1].Row<T>(chromaRow);
        ReadOnlySpan<T> third = format.Model == ColorModel.Gray ? first : frame[2].Row<T>(chromaRow);
        Span<byte> red = shown[0].Row<byte>(y), green = shown[1].Row<byte>(y), blue = shown[2].Row<byte>(y);
        for (int x = 0; x < first.Length; x++)
        {
            var samples = new Vector3(
                int.CreateTruncating(first[x]), int.CreateTruncating(second[x >> shiftX]), int.CreateTruncating(third[x >> shiftX]));
            Vector3 light = LookUp(toLight, Vector3.Transform(samples, toSignal));
            if (transfer == TransferFunction.Hlg)
                light *= HlgGain[(int)(MathF.Sqrt(Math.Min(1, Vector3.Dot(light, Bt2020Luminance))) * Steps)];
            light = Vector3.Max(Vector3.Transform(light, toBt709), Vector3.Zero);

            // One factor for all three keeps the hue.
            if (transfer is TransferFunction.Pq or TransferFunction.Hlg
                && Math.Max(light.X, Math.Max(light.Y, light.Z)) is > Knee and var most)
                light *= Compress(most) / most;
            Vector3 code = LookUp(ToCode, Vector3.SquareRoot(light)) + new Vector3(0.5f);
            (red[x], green[x], blue[x]) = ((byte)code.X, (byte)code.Y, (byte)code.Z);
        }
    }

    /// <summary>Reinhard's curve above the knee. It leaves the knee with slope 1, and reaches 1 at the peak.</summary>
    private static float Compress(float light)
    {
        const float PeakExcess = (float)((Peak / ReferenceWhite) - Knee) / (1 - Knee);
        float excess = Math.Min((light - Knee) / (1 - Knee), PeakExcess);
        return Knee + ((1 - Knee) * excess * (1 + (excess / (PeakExcess * PeakExcess))) / (1 + excess));
    }

    /// <summary>For PQ, light over reference white (SMPTE ST 2084). For HLG, the scene's light from 0 to 1 (BT.2100).</summary>
    private static double LightOf(double signal, TransferFunction transfer)
    {
        const double M1 = 2610 / 16384.0, M2 = 2523 / 32.0, C1 = 107 / 128.0, C2 = 2413 / 128.0, C3 = 2392 / 128.0;
        const double A = 0.17883277, B = 0.28466892, C = 0.55991073;
        double root = Math.Pow(signal, 1 / M2);
        return transfer switch
        {
            TransferFunction.Pq => 10_000 / ReferenceWhite * Math.Pow(Math.Max(root - C1, 0) / (C2 - (C3 * root)), 1 / M1),
            TransferFunction.Hlg => signal <= 0.5 ? signal * signal / 3 : (Math.Exp((signal - C) / A) + B) / 12,
            TransferFunction.Linear => signal,
            _ => Math.Pow(signal, DisplayGamma),
        };
    }

    /// <summary>The affine map from a pixel's three samples to red, green and blue signals from 0 to 1.</summary>
    private static Matrix4x4 SamplesToSignal(FrameFormat format, bool isHdr)
    {
        int step = 1 << (format.BitDepth - 8);
        (float black, float luma, float chroma) =
            format.FullRange ? (0, format.MaxValue, format.MaxValue) : (16 * step, 219 * step, 224 * step);
        if (format.Model != ColorModel.Yuv)
            return Matrix4x4.CreateTranslation(new Vector3(-black)) * Matrix4x4.CreateScale(1 / luma);
        (float kr, float kb) = format.Matrix switch
        {
            ColorMatrix.Bt601 => (0.299f, 0.114f),
            ColorMatrix.Bt2020 => (Bt2020Luminance.X, Bt2020Luminance.Z),
            ColorMatrix.Unspecified when isHdr => (Bt2020Luminance.X, Bt2020Luminance.Z),
            _ => (0.2126f, 0.0722f),
        };
        (float v, float u, float kg) = (2 * (1 - kr), 2 * (1 - kb), 1 - kr - kb);
        return Matrix4x4.CreateTranslation(-black, -128 * step, -128 * step) * Matrix4x4.CreateScale(1 / luma, 1 / chroma, 1 / chroma)
            * Rows(new(1, 0, v), new(1, -u * kb / kg, -v * kr / kg), new(1, u, 0));
    }

    // System.Numerics multiplies a row vector from the left, so each row of the usual notation is a column.
    private static Matrix4x4 Rows(Vector3 red, Vector3 green, Vector3 blue) =>
        Matrix4x4.Transpose(Matrix4x4.Create(new Vector4(red, 0), new Vector4(green, 0), new Vector4(blue, 0), Vector4.UnitW));

    private static float[] Table(Func<double, double> curve) =>
        [.. Enumerable.Range(0, Steps + 1).Select(i => (float)curve((double)i / Steps))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3 LookUp(float[] table, Vector3 shares)
    {
        Vector3 index = (Vector3.Clamp(shares, Vector3.Zero, Vector3.One) * Steps) + new Vector3(0.5f);
        return new Vector3(table[(int)index.X], table[(int)index.Y], table[(int)index.Z]);
    }
}
