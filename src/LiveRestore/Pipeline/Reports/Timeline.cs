namespace LiveRestore.Pipeline;

/// <summary>A whole run in a fixed number of time slices, which double in length whenever it outgrows them.</summary>
internal sealed class Timeline
{
    public const int MostSlices = 512;

    private Slice?[] _slices = new Slice?[MostSlices];
    private double _sliceMs = 1;

    public void Add(FrameRecord record)
    {
        double atMs = Math.Max(0, record.CapturedMs);
        for (; atMs >= MostSlices * _sliceMs; _sliceMs *= 2)
            _slices = [.. _slices.Chunk(2).Select(pair => pair[0]?.Absorb(pair[1]) ?? pair[1]), .. new Slice?[MostSlices / 2]];
        (_slices[(int)(atMs / _sliceMs)] ??= new Slice()).Add(record);
    }

    /// <summary>The slices that hold frames. Each lasts until the next, unless a pause in the source lies between.</summary>
    public (double FromMs, double ToMs, Slice Slice)[] Spans()
    {
        int[] filled = [.. Enumerable.Range(0, MostSlices).Where(index => _slices[index] is not null)];
        int[] gaps = [.. filled.Zip(filled.Skip(1), (index, next) => next - index)];
        int usual = gaps.Length == 0 ? 1 : gaps.Order().ElementAt(gaps.Length / 2);
        return [.. filled.Select((index, i) =>
            (index * _sliceMs, (index + (i < gaps.Length && gaps[i] <= 4 * usual ? gaps[i] : usual)) * _sliceMs, _slices[index]!))];
    }

    internal sealed class Slice
    {
        private readonly Dictionary<string, double> _stageSumsMs = [];
        private double _latencySumMs;

        public long Processed { get; private set; }

        public long Dropped { get; private set; }

        public double WorstLatencyMs { get; private set; }

        public double MeanLatencyMs => _latencySumMs / Math.Max(1, Processed);

        public double MeanStageMs(string label) => _stageSumsMs.GetValueOrDefault(label) / Math.Max(1, Processed);

        public void Add(FrameRecord record)
        {
            (Processed, Dropped) = record.Processed ? (Processed + 1, Dropped) : (Processed, Dropped + 1);
            (_latencySumMs, WorstLatencyMs) = (_latencySumMs + record.LatencyMs, Math.Max(WorstLatencyMs, record.LatencyMs));
            foreach (StageTiming stage in record.Stages)
                AddStageTime(stage.Label, stage.TimeMs);
        }

        public Slice Absorb(Slice? other)
        {
            if (other is null)
                return this;
            (Processed, Dropped) = (Processed + other.Processed, Dropped + other.Dropped);
            (_latencySumMs, WorstLatencyMs) = (_latencySumMs + other._latencySumMs, Math.Max(WorstLatencyMs, other.WorstLatencyMs));
            foreach ((string label, double sumMs) in other._stageSumsMs)
                AddStageTime(label, sumMs);
            return this;
        }

        private void AddStageTime(string label, double timeMs) => _stageSumsMs[label] = _stageSumsMs.GetValueOrDefault(label) + timeMs;
    }
}
