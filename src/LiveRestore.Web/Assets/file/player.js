// One tab's playhead: paused, it shows the frame as the export will hold it; playing, every frame as fast as it can be restored.
import { FrameLink } from './frames.js';

// While a slider is dragged, a request is given this long to show something before the next cancels it.
const PATIENCE_MS = 600;
const RETRY_MS = 1000;
const PACE_FRAMES = 20;

const sleep = ms => new Promise(resume => setTimeout(resume, ms));

export class Player {
  /** That of the frame that is shown or on its way, in seconds. */
  time;
  isPlaying = false;
  /** The share of its true speed at which the video plays. */
  pace = 1;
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

  constructor(footage, time, viewer, onChange) {
    [this.#footage, this.time, this.#viewer, this.#onChange] = [footage, time, viewer, onChange];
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

  /** The edits have changed. A playing video takes them up by itself. */
  refresh() {
    if (!this.isPlaying) this.#want(false);
  }

  pause() {
    if (this.isPlaying) this.#want(true);
  }

  /** Plays from a time until the frame at another, or the last. */
  async play(from, until) {
    const turn = this.#interrupt();
    const ask = (time, step) => new Promise(answer => this.#link.ask({ time, step, isPlaying: true }, answer));
    const recent = [];
    [this.isPlaying, this.pace] = [true, 1];
    this.#onChange();
    for (let next = ask(from, 0), due; ;) {
      const frame = await next;
      const last = recent.at(-1);
      if (frame.problem || frame.time <= last?.time || frame.time > until) break;
      next = ask(frame.time, 1);

      // A late frame is not made up for: every frame is shown.
      due = Math.max(performance.now(), last ? due + 1000 * (frame.time - last.time) : 0);
      await this.#draw(frame, turn, due);
      if (turn !== this.#turn) return;
      if (recent.push({ time: this.time = frame.time, due }) > PACE_FRAMES) {
        const first = recent.shift();
        this.pace = 1000 * (frame.time - first.time) / (due - first.due);
      }
      this.#onChange();
    }
    this.pause();
  }

  #connect() {
    this.#link = new FrameLink(this.#footage, () => sleep(RETRY_MS).then(() => this.#footage && this.#connect()));
    this.#want(true);
  }

  #interrupt() {
    clearTimeout(this.#patience);
    [this.#patience, this.#isPending] = [undefined, false];
    this.isPlaying = false;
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
  #draw(frame, turn, due = 0) {
    const isNew = frame.before !== this.#shownBefore;
    const decoding = Promise.all([isNew && frame.before, frame.after].map(blob => blob && !frame.problem && createImageBitmap(blob)));
    decoding.catch(() => {});
    return this.#drawn = this.#drawn.then(async () => {
      const [before, after] = (await decoding).map(bitmap => bitmap || undefined);
      if (due > performance.now()) await sleep(due - performance.now());
      if (turn !== this.#turn) return [before, after].forEach(bitmap => bitmap?.close());
      this.#viewer.curtain(frame.problem ?? '', 'problem');
      this.#viewer.label(...labelOf(frame, this.isPlaying));
      if (frame.problem) return;
      this.#viewer.show({ before, after: after ?? before });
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
