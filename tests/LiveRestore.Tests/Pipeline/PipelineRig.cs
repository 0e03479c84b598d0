using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Pipeline;

/// <summary>A camera, a pool and a log on virtual time. Disposing it asserts that no frame and no record was leaked.</summary>
internal sealed class PipelineRig : IDisposable
{
    public static readonly FrameFormat Format = TestFrames.Gray(4, 4);

    public PipelineRig()
    {
        Log = new LatencyLog(Clock);
        Log.Records.Subscribe(Records.Add);
        Clock.Spend(1000);
    }

    public VirtualClock Clock { get; } = new();

    public FramePool Pool { get; } = new();

    public LatencyLog Log { get; }

    public List<FrameRecord> Records { get; } = [];

    public List<string> Notices { get; } = [];

    /// <summary>The share of the processors that other programs take.</summary>
    public double Load { get; set; }

    public RestoreOptions Options =>
        new() { Threads = 1, Pool = Pool, Log = Log, Scheduler = Clock.Scheduler, Notify = Notices.Add, OthersShare = () => Load };

    public Stage Taking(double milliseconds) => new Work((_, _) => Clock.Spend(milliseconds));

    /// <summary>A frame whose first sample is its number.</summary>
    public Frame Rent(int sequence, bool discontinuity = false, long? captured = null)
    {
        Frame frame = Pool.Rent(Format, new FrameStamp(sequence, TimeSpan.Zero, captured ?? Clock.GetTimestamp(), discontinuity));
        frame[0].Row<byte>(0)[0] = (byte)sequence;
        return frame;
    }

    /// <summary>Frames at fixed moments, however long the pipeline takes over them.</summary>
    public IObservable<Frame> Camera(int frames, double intervalMs = 10, int breakAt = -1, Exception failure = null) =>
        Observable.Create<Frame>(observer =>
        {
            long start = Clock.GetTimestamp(), interval = TimeSpan.FromMilliseconds(intervalMs).Ticks;
            return new CompositeDisposable(Enumerable.Range(1, frames + 1).Select(tick =>
                Clock.Scheduler.ScheduleAbsolute(start + (tick * interval), () => Capture(tick - 1, start + (tick * interval)))).ToList());

            void Capture(int sequence, long due)
            {
                if (sequence < frames)
                {
                    using Frame frame = Rent(sequence, sequence == breakAt, due);
                    observer.OnNext(frame);
                }
                else if (failure is null)
                {
                    observer.OnCompleted();
                }
                else
                {
                    observer.OnError(failure);
                }
            }
        });

    public void Run() => Clock.Scheduler.Start();

    public void Dispose() => Assert.Equal((0, 0), (Pool.Outstanding, Log.InFlight));
}
