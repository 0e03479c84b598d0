// One tab's playhead: paused, it shows the frame as the export will hold it; playing, the frames in step with the sound.
import { whenAccepted } from '../waiting.js';
import { FrameLink } from './frames.js';
import { Playback } from './playback.js';

// While a slider is dragged, a request is given this long to show something before the next cancels it.
const PATIENCE_MS = 600;
const RETRY_MS = 1000;

export class Player {
  /** That of the frame that is shown or on its way, in seconds. */
  time;
  length = 0;
  isPlaying = false;
  /** How far rendering ahead is, while playing waits for that. */
  rendered;
  #footage;
  #viewer;
  #onChange;
  #link;
  #turn = 0;
  #drawn = Promise.resolve();
  #shownBefore;
  #shownTime;
  #isPending = false;
  #patience;
  #steps = 0;
  #playback;
  #playing;

  constructor(footage, time, viewer, onChange, sound) {
    [this.#footage, this.time, this.#viewer, this.#onChange] = [footage, time, viewer, onChange];
    this.#playback = new Playback({
      fetch: (at, step) => new Promise(answer => this.#link.ask({ time: at, step, isPlaying: true }, answer)),
      draw: async (frame, due) => {
        const turn = this.#turn;
        await this.#draw(frame, turn, due);
        if (turn !== this.#turn) return;
        this.time = frame.time;
        this.#onChange();
      },
      length: () => this.length,
      showProgress: share => {
        this.rendered = share;
        this.#onChange();
      },
    }, sound);
    this.#connect();
  }

  close() {
    this.#interrupt();
    this.#footage = undefined;
    this.#link.close();
  }

  /** A seek that is not urgent waits for the one before it, so that scrubbing shows pictures on its way. */
  seek(time, isUrgent = true) {
    [this.time, this.#steps] = [time, 0];
    this.#want(isUrgent);
  }

  step(frames) {
    this.#steps += frames;
    this.#want(false);
  }

  /** The edits have changed. */
  refresh() {
    const until = this.isPlaying && this.#playing.until;
    if (until) this.#interrupt();
    this.#playback.forget();
    if (until) this.play(this.time, until);
    else this.#want(false);
  }

  pause() {
    if (this.isPlaying) this.#want(true);
  }

  /** Plays from a time until the frame at another, or the last. */
  async play(from, until) {
    const turn = this.#interrupt();
    this.#playing = { until, stop: new AbortController() };
    this.isPlaying = true;
    this.#onChange();
    await this.#playback.play(from, until, this.#playing.stop.signal);
    if (turn === this.#turn) this.pause();
  }

  #connect() {
    const reconnect = () => whenAccepted(`preview?footage=${this.#footage}`, RETRY_MS, () => this.#footage !== undefined)
      .then(isAccepted => isAccepted && this.#connect());
    this.#link = new FrameLink(this.#footage, reconnect);
    this.#want(true);
  }

  #interrupt() {
    clearTimeout(this.#patience);
    [this.#patience, this.#isPending] = [undefined, false];
    this.#playing?.stop.abort();
    [this.isPlaying, this.rendered] = [false, undefined];
    return ++this.#turn;
  }

  #want(isUrgent) {
    if (this.#patience && !isUrgent) {
      this.#isPending = true;
      return this.#onChange();
    }
    const turn = this.#interrupt();
    const [time, step] = [this.time, this.#steps];
    const goOn = () => {
      if (turn !== this.#turn) return;
      clearTimeout(this.#patience);
      this.#patience = undefined;
      if (this.#isPending) this.#want(true);
    };
    let isFound = false;
    this.#patience = setTimeout(goOn, PATIENCE_MS);
    this.#viewer.label(step === 0 && time === this.#shownTime ? 'Restoring…' : 'Finding the frame…', 'busy');
    this.#link.ask({ time, step }, async frame => {
      // Steps that were made meanwhile count from the frame that was found.
      if (!isFound && !frame.problem && this.time === time) [this.time, this.#steps] = [frame.time, this.#steps - step];
      isFound = true;
      const isNews = frame.after || frame.before !== this.#shownBefore;
      await this.#draw(frame, turn);
      if (turn === this.#turn) this.#onChange();
      if (isNews) goOn();
    });
    this.#onChange();
  }

  // Pictures are decoded side by side, and drawn in order.
  #draw(frame, turn, due) {
    const isNew = frame.before !== this.#shownBefore;
    const decoding = Promise.all([isNew && frame.before, frame.after].map(blob => blob && !frame.problem && createImageBitmap(blob)));
    decoding.catch(() => {});
    return this.#drawn = this.#drawn.then(async () => {
      const [before, after] = (await decoding).map(bitmap => bitmap || undefined);
      await due?.();
      if (turn !== this.#turn) return [before, after].forEach(bitmap => bitmap?.close());
      this.#viewer.curtain(frame.problem ?? '', 'problem');
      this.#viewer.label(...labelOf(frame, this.isPlaying));
      if (frame.problem) return;
      this.#viewer.show({ before, after: after ?? before, pixelAspect: frame.pixelAspect });
      [this.#shownBefore, this.#shownTime] = [frame.before, frame.time];
    }).catch(() => this.#viewer.curtain('The browser cannot show a picture of this size. It can still be exported.', 'problem'));
  }
}

function labelOf({ problem, after, isRestored, isSettled }, isPlaying) {
  if (problem) return ['Not restored', 'warning'];
  if (!isRestored) return ['Unchanged'];
  if (!after) return ['Restoring…', 'busy'];
  return isSettled || isPlaying ? ['Restored'] : ['Restored, refining…', 'busy'];
}
