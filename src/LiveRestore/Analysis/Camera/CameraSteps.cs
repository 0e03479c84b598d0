using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>What the camera did since the frame before.</summary>
/// <param name="Motion">Null if it could not be followed.</param>
internal readonly record struct CameraStep(CameraMotion? Motion)
{
    /// <summary>A moving picture was shown once more. No time has passed for the camera, so this counts as no step.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>The earlier steps that <see cref="Motion"/> covers too, because a flash hid them.</summary>
    public int Bridged { get; init; }

    /// <summary>A shot began so many steps before this one. It takes a few to tell a cut from a flash.</summary>
    public int? ShotAge { get; init; }
}

/// <summary>Tells a camera's steps from cuts, flashes and repeats, in a stream whose frames come with <see cref="Needs"/>.</summary>
/// <param name="stream">The frames.</param>
/// <param name="workers">The threads.</param>
/// <param name="width">Of the vectors.</param>
/// <param name="delay">How many frames late a cut may be told.</param>
internal sealed class CameraSteps(StreamFormat stream, WorkerPool workers, VectorWidth width, int delay)
{
    public const FactKinds Needs = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion;

    // After more repeats than this, the picture has simply stopped.
    private const int MostRepeats = 3, LongestFlash = 4;

    // A repeat moves by less than a share of the last step, and that step by more than a sixth of a pixel in 640.
    private const float RepeatShare = 0.04f, KnownRepeatShare = 0.25f, LeastStep = 0.0005f;

    // Two frames are of one shot, whatever else has changed, if this much of their detail moves as one.
    private const float SameShotAgreement = 0.5f;

    // With no time to wait, a change of the mean brightness by this factor is taken for a flash.
    private const float FlashFactor = 1.5f;

    private readonly CameraTracker _tracker = CameraTracker.For(stream, workers, width);
    private float _lastStep;
    private int _repeats;
    private bool _hasEarlier, _wasFollowed;

    // The steps since the camera was lost, while it may still be found again, and since a cut that may yet prove a flash.
    private int? _lostAge, _cutAge;

    public CameraModel Model { get; } = new(stream);

    public CameraStep Next(Frame frame, bool coarse)
    {
        FrameMotion field = frame.Facts.Motion ?? throw new ArgumentException("The frame comes without its motion.", nameof(frame));
        float brightnessBefore = _tracker.Brightness;
        _tracker.Load(frame[frame.Format.MainPlane()]);
        if (!_hasEarlier)
        {
            _hasEarlier = true;
            return new CameraStep(null) { ShotAge = 0 };
        }

        CameraMotion? motion = _tracker.ToEarlier(field, coarse);
        bool isBreak = frame.Facts.IsCut == true && !IsOneShot(motion);
        motion = isBreak ? null : motion;
        if (CountsAsRepeat(frame, motion))
            return new CameraStep(motion) { IsRepeat = true };

        (_lostAge, _cutAge) = (_lostAge + 1, _cutAge + 1);
        bool losesCamera = motion is null && (_wasFollowed || isBreak) && _lostAge is null;
        _wasFollowed = motion is not null;
        if (_lostAge is int age && _tracker.ToKept() is var across && IsOneShot(across))
        {
            (_lostAge, _cutAge, _wasFollowed) = (null, null, true);
            return new CameraStep(across) { Bridged = age };
        }

        if (losesCamera)
        {
            _tracker.KeepEarlier();
            _lostAge = 0;
        }

        if (isBreak)
        {
            _tracker.ForgetBackground();
            _cutAge ??= 0;
        }

        float change = (_tracker.Brightness + 1) / (brightnessBefore + 1);
        bool cannotWait = isBreak && delay < LongestFlash && change is < FlashFactor and > 1 / FlashFactor;
        if (!cannotWait && _lostAge != LongestFlash)
            return new CameraStep(motion);
        var step = new CameraStep(motion) { ShotAge = cannotWait ? 0 : _cutAge };
        (_lostAge, _cutAge) = (null, null);
        return step;
    }

    public void Reset()
    {
        _tracker.ForgetBackground();
        (_lastStep, _repeats, _hasEarlier, _wasFollowed) = (0, 0, false, false);
        (_lostAge, _cutAge) = (null, null);
    }

    private static bool IsOneShot(CameraMotion? motion) => motion?.Agreement >= SameShotAgreement;

    private bool CountsAsRepeat(Frame frame, CameraMotion? motion)
    {
        float step = motion is { Terms: var terms } ? MathF.Sqrt(CameraTerms.Dot(terms, terms)) : 0;
        bool isRepeat = motion is not null && _lostAge is null && _lastStep > LeastStep && _repeats < MostRepeats
            && step < (frame.Facts.IsRepeat == true ? KnownRepeatShare : RepeatShare) * _lastStep;
        (_lastStep, _repeats) = isRepeat ? (_lastStep, _repeats + 1) : (step, 0);
        return isRepeat;
    }
}
