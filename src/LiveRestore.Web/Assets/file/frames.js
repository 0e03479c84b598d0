// Asks the program for a file's frames. Each request cancels the one before, whose late answers are not passed on.
import { openSocket } from '../api.js';

export class FrameLink {
  #socket;
  #opened;
  #id = 0;
  #onAnswer;
  #before;

  constructor(footage, onLost) {
    this.#socket = openSocket(`preview?footage=${footage}`);
    this.#opened = new Promise(opened => { this.#socket.onopen = opened; });
    this.#socket.onclose = onLost;
    let answer;
    this.#socket.onmessage = ({ data }) => {
      if (typeof data === 'string') answer = { ...JSON.parse(data), blobs: {} };
      else answer.blobs[answer.pictures.shift()] = data;
      if (answer.pictures.length > 0) return;

      // The program sends a source frame once, even if the request for it has been overtaken since.
      this.#before = answer.blobs.before ?? this.#before;
      if (answer.id === this.#id) this.#onAnswer({ ...answer, before: this.#before, after: answer.blobs.after });
    };
  }

  /** onAnswer is given { time, before, after, isSettled, isRestored } with encoded pictures, perhaps several times, or { problem }. */
  ask(request, onAnswer) {
    const id = ++this.#id;
    this.#onAnswer = onAnswer;
    this.#opened.then(() => id === this.#id && this.#socket.send(JSON.stringify({ id, ...request })));
  }

  close() {
    this.#id++;
    this.#socket.onclose = null;
    this.#socket.close();
  }
}
