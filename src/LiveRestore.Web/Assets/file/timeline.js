// The strip of thumbnails, with the playhead and the part that is marked for export.
import { byId, clamp, element } from '../dom.js';
import { preciseClock } from '../words.js';

export class Timeline {
  #strip = byId('timeline');
  #length = 0;
  #time = 0;

  /** seek(time, isUrgent) */
  constructor(seek) {
    const strip = this.#strip;
    let last;
    const follow = (event, isUrgent) => {
      const { left, width } = strip.getBoundingClientRect();
      const time = this.#length * clamp((event.clientX - left) / width, 0, 1);
      if (time !== last) seek(last = time, isUrgent);
    };
    strip.onpointerdown = event => {
      if (event.button !== 0) return;
      last = undefined;
      strip.setPointerCapture(event.pointerId);
      follow(event, true);
    };
    strip.onpointermove = event => strip.hasPointerCapture(event.pointerId) && follow(event, false);
    strip.onkeydown = event => {
      const tenth = this.#length / 10;
      const jump = { ArrowUp: 1, ArrowDown: -1, PageUp: tenth, PageDown: -tenth, Home: -Infinity, End: Infinity }[event.key];
      if (jump === undefined || event.shiftKey) return;
      event.preventDefault();
      seek(clamp(this.#time + jump, 0, this.#length), !event.repeat);
    };
  }

  clear() {
    byId('thumbnails').replaceChildren();
  }

  show(footage, { length, thumbnails, in: first, out: last, end }) {
    const cells = byId('thumbnails');
    this.#length = length;
    while (cells.children.length < thumbnails.count) cells.append(element('span'));
    [...cells.children].slice(0, thumbnails.ready).forEach((cell, number) => {
      if (!cell.firstChild) cell.append(element('img', { alt: '', src: `api/thumbnail?footage=${footage}&number=${number}` }));
    });
    this.#strip.setAttribute('aria-valuemax', length);
    this.#strip.classList.toggle('marked', first !== null || last !== null);
    this.#place('--in', first ?? 0);
    this.#place('--out', end ?? length);
  }

  showTime(time) {
    this.#place('--time', this.#time = time);
    this.#strip.setAttribute('aria-valuenow', time.toFixed(3));
    this.#strip.setAttribute('aria-valuetext', preciseClock(time));
  }

  #place(name, time) {
    this.#strip.style.setProperty(name, `${this.#length > 0 ? 100 * clamp(time / this.#length, 0, 1) : 0}%`);
  }
}
