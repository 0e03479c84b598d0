using System.Threading.Channels;

namespace LiveRestore.Pipeline;

/// <summary>What happens to frames that cross to another thread faster than it takes them.</summary>
public sealed class DeliveryPolicy
{
    private DeliveryPolicy(int capacity, BoundedChannelFullMode whenFull)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);
        (Capacity, WhenFull) = (capacity, whenFull);
    }

    /// <summary>One frame waits, and a newer one replaces it. For cameras and screens, where delay is worse than a gap.</summary>
    public static DeliveryPolicy NewestWins { get; } = new(1, BoundedChannelFullMode.DropOldest);

    /// <summary>Whether every frame arrives, however long the sender must wait.</summary>
    public bool IsLossless => WhenFull == BoundedChannelFullMode.Wait;

    internal int Capacity { get; }

    internal BoundedChannelFullMode WhenFull { get; }

    /// <summary>The sender waits for room, so no frame is lost. For files.</summary>
    /// <param name="capacity">Frames that may wait.</param>
    public static DeliveryPolicy Blocking(int capacity = 2) => new(capacity, BoundedChannelFullMode.Wait);

    /// <summary>A queue rides out a short stall, and beyond that new frames are dropped. For recording a live source.</summary>
    /// <param name="capacity">Frames that may wait.</param>
    public static DeliveryPolicy DropWhenFull(int capacity) => new(capacity, BoundedChannelFullMode.DropWrite);
}
