// Plays restored frames at their true speed, in step with the sound. If they cannot be made that fast, it renders ahead first.
import { sleep } from '../waiting.js';

// In seconds of video: what is rendered before a fast chain starts, and how long a slow one then plays without a break.
const HEAD_START = 0.4;
const STRETCH = 5;
// A picture may come this late, in seconds, before the sound stops for it.
const GRACE = 0.15;
const MOST_BYTES = 300e6;
// Showing pictures takes time from rendering them.
const SPEED_WHILE_PLAYING = 0.8;
const SPEED_FRAMES = 20;
const POLL_MS = 10;
// Two times this close, in seconds, are one frame's.
const SAME_TIME = 0.002;

/**
 * @typedef {{ time: number, before: Blob, after?: Blob, problem?: string }} Frame
 * @typedef {object} Screen
 * @property {(time: number, step: number) => Promise<Frame>} fetch Gives the frame at a time, or the one after it.
 * @property {(frame: Frame, due: () => Promise<void>) => Promise<void>} draw Decodes a frame, waits until it is due, and shows it.
 * @property {() => number} length Gives the length of the video.
 * @property {(share: number | undefined) => void} showProgress Is told how far rendering ahead is, and undefined while it plays.
 */

export class Playback {
  #screen;
  #sound;
  /** @type {Frame[]} An unbroken run of rendered frames. They outlast a pause, so that a part plays again at once. */
  #frames = [];
  #bytes = 0;
  /** The index of the frame to show next. */
  #next = 0;
  #isComplete = false;
  /** Seconds of video that are rendered in a second. */
  #speed = 0;

  /**
   * @param {Screen} screen
   * @param {import('./sound.js').Sound} sound
   */
  constructor(screen, sound) {
    this.#screen = screen;
    this.#sound = sound;
  }

  /** The edits have changed, so what was rendered is out of date. Not while it plays. */
  forget() {
    this.#frames = [];
    this.#bytes = 0;
  }

  /**
   * Plays from a time to the last frame before another. It ends early if the signal is aborted.
   * @param {number} from
   * @param {number} until
   * @param {AbortSignal} signal
   */
  async play(from, until, signal) {
    this.#next = this.#frames.findIndex(frame => Math.abs(frame.time - from) < SAME_TIME);
    if (this.#next < 0) this.forget();
    this.#next = Math.max(0, this.#next);
    this.#isComplete = false;
    this.#sound.wake();
    this.#render(from, until, signal);
    for (let hasStalled = false; !signal.aborted; hasStalled = true) {
      await this.#fill(until, hasStalled, signal);
      if (signal.aborted || !this.#isPlayable(until)) return;
      const stretch = new AbortController();
      await this.#show(until, AbortSignal.any([signal, stretch.signal]));
      stretch.abort();
    }
  }

  get #ahead() {
    return (this.#frames.at(-1)?.time ?? 0) - (this.#frames[this.#next]?.time ?? Infinity);
  }

  get #isFull() {
    return this.#bytes > MOST_BYTES && this.#next === 0 && this.#frames.length > 1;
  }

  /** @param {number} until */
  #isPlayable(until) {
    return this.#next < this.#frames.length && this.#frames[this.#next].time < until;
  }

  /**
   * @param {number} from
   * @param {number} until
   * @param {AbortSignal} signal
   */
  async #render(from, until, signal) {
    /** @type {{ time: number, at: number }[]} */
    let recent = [];
    while (!signal.aborted) {
      const last = this.#frames.at(-1);
      if (last && last.time >= until) break;
      while (this.#bytes > MOST_BYTES && this.#next > 0) {
        this.#bytes -= sizeOf(/** @type {Frame} */ (this.#frames.shift()));
        this.#next--;
      }
      if (this.#isFull || (this.#speed * SPEED_WHILE_PLAYING > 1 && this.#ahead > STRETCH)) {
        recent = [];
        await sleep(10 * POLL_MS);
        continue;
      }

      const frame = await this.#screen.fetch(last?.time ?? from, last ? 1 : 0);
      if (signal.aborted || frame.problem || (last && frame.time <= last.time)) break;
      this.#frames.push(frame);
      this.#bytes += sizeOf(frame);
      recent = [...recent.slice(-SPEED_FRAMES), { time: frame.time, at: performance.now() }];
      if (recent.length > 2) this.#speed = 1000 * (frame.time - recent[0].time) / (performance.now() - recent[0].at);
    }
    if (!signal.aborted) this.#isComplete = true;
  }

  /**
   * Waits until enough is rendered to play the rest of the marked part, or else the next seconds, without a break.
   * @param {number} until
   * @param {boolean} hasStalled The chain was too slow just now, whatever its speed promised.
   * @param {AbortSignal} signal
   */
  async #fill(until, hasStalled, signal) {
    let isShown = hasStalled;
    while (!signal.aborted && !this.#isComplete && !this.#isFull) {
      const first = this.#frames[this.#next];
      if (first && !isShown) {
        isShown = true;
        await this.#screen.draw(first, () => Promise.resolve());
        continue;
      }
      const rest = Math.max(HEAD_START, Math.min(until, this.#screen.length()) - (first?.time ?? 0));
      const stretch = Number.isFinite(until) ? rest : STRETCH;
      const shortfall = Math.max(hasStalled ? 0.25 : 0, 1 - this.#speed * SPEED_WHILE_PLAYING);
      const share = Math.max(0, this.#ahead) / (HEAD_START + stretch * shortfall);
      if (share >= 1) break;
      if (shortfall > 0 && this.#speed > 0) this.#screen.showProgress(Math.max(share, this.#ahead / rest, this.#bytes / MOST_BYTES));
      await sleep(5 * POLL_MS);
    }
    if (!signal.aborted) this.#screen.showProgress(undefined);
  }

  /**
   * Shows frames by the sound's clock until they run out.
   * @param {number} until
   * @param {AbortSignal} signal
   */
  async #show(until, signal) {
    let shownTime = this.#frames[this.#next].time;
    const now = await this.#sound.start(shownTime, signal);
    while (!signal.aborted) {
      if (!this.#isPlayable(until)) {
        if (this.#isComplete || now() > shownTime + GRACE + this.#interval) return;
        await sleep(POLL_MS);
        continue;
      }

      // A browser that cannot draw every picture leaves some out, and stays in step.
      while (this.#frames[this.#next + 1]?.time < Math.min(now(), until)) this.#next++;
      const frame = this.#frames[this.#next++];
      shownTime = frame.time;
      await this.#screen.draw(frame, async () => {
        while (now() < frame.time && !signal.aborted) await sleep(Math.min(1000 * (frame.time - now()), 10 * POLL_MS));
      });
    }
  }

  get #interval() {
    return this.#frames.length > 1 ? this.#frames[this.#frames.length - 1].time - this.#frames[this.#frames.length - 2].time : 0;
  }
}

/** @param {Frame} frame */
function sizeOf(frame) {
  return frame.before.size + (frame.after?.size ?? 0);
}
