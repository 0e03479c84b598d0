// The whole original with a frame on it, whose handles choose what to keep.
import { command } from './api.js';
import { clamp, setText } from './dom.js';
import { complain } from './messages.js';
import { part } from './parts.js';

// Encoders want even sizes.
const STEP = 2;
const LEAST_SIDE = 16;
/** @type {Record<string, number | undefined>} */
const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/**
 * @typedef {'left' | 'top' | 'right' | 'bottom'} Edge
 * @typedef {Record<Edge, number>} Margins The pixels that are cut off each edge.
 */

/** @type {Record<Edge, { opposite: Edge, side: 'width' | 'height', inward: number }>} */
const EDGES = {
  left: { opposite: 'right', side: 'width', inward: 1 },
  top: { opposite: 'bottom', side: 'height', inward: 1 },
  right: { opposite: 'left', side: 'width', inward: -1 },
  bottom: { opposite: 'top', side: 'height', inward: -1 },
};
/** @type {Margins} */
const WHOLE = { left: 0, top: 0, right: 0, bottom: 0 };

export class Cropper {
  #dialog = part('cropper', HTMLDialogElement);
  #picture = part('crop-picture', HTMLImageElement);
  #frame = part('crop-frame', HTMLElement);
  #margins = { ...WHOLE };
  #size = { width: 1, height: 1 };

  constructor() {
    this.#frame.onpointerdown = event => this.#drag(event);
    this.#frame.onkeydown = event => {
      const [[edge], arrow] = [edgesOf(event.target), ARROWS[event.key]];
      if (!edge || !arrow) return;
      event.preventDefault();
      this.#move(edge, this.#margins[edge] + arrow * EDGES[edge].inward * STEP * (event.shiftKey ? 10 : 1));
    };
    this.#picture.onload = () => {
      this.#dialog.style.setProperty('--shape', String(this.#picture.naturalWidth / this.#picture.naturalHeight));
      this.#dialog.classList.remove('loading');
    };
    this.#picture.onerror = () => {
      this.close();
      complain({ message: 'There is no picture to crop yet.' });
    };
    part('crop-whole', HTMLButtonElement).onclick = () => this.#show(WHOLE);
    part('crop-find', HTMLButtonElement).onclick = event => this.#apply({}, event);
    part('crop-done', HTMLButtonElement).onclick = event => this.#apply(this.#margins, event);
  }

  /**
   * @param {number} time
   * @param {{ width: number, height: number }} size The original's.
   * @param {Margins | null} margins
   */
  open(time, size, margins) {
    this.#size = size;
    this.#dialog.classList.add('loading');
    // A camera's picture is another each time.
    this.#picture.src = `api/original?time=${time}&asked=${Date.now()}`;
    this.#show(margins ?? WHOLE);
    this.#dialog.showModal();
  }

  close() {
    this.#dialog.close();
  }

  /**
   * @param {Partial<Margins>} margins With none, the program finds the borders.
   * @param {Event} click
   */
  async #apply(margins, click) {
    const button = /** @type {HTMLElement} */ (click.currentTarget);
    button.setAttribute('aria-busy', 'true');
    await command('crop', margins).catch(complain);
    button.removeAttribute('aria-busy');
    this.close();
  }

  /**
   * A handle moves its one or two edges, and the inside moves the whole frame.
   * @param {PointerEvent} start
   */
  #drag(start) {
    if (start.button !== 0) return;
    const [edges, from, shown] = [edgesOf(start.target), { ...this.#margins }, this.#picture.getBoundingClientRect()];
    this.#frame.setPointerCapture(start.pointerId);
    this.#frame.onpointermove = event => {
      if (!this.#frame.hasPointerCapture(event.pointerId)) return;
      const moved = {
        width: inSteps((event.clientX - start.clientX) * this.#size.width / shown.width),
        height: inSteps((event.clientY - start.clientY) * this.#size.height / shown.height),
      };
      for (const edge of edges) this.#move(edge, from[edge] + EDGES[edge].inward * moved[EDGES[edge].side]);
      if (edges.length > 0) return;
      const [across, down] = [clamp(moved.width, -from.left, from.right), clamp(moved.height, -from.top, from.bottom)];
      this.#show({ left: from.left + across, right: from.right - across, top: from.top + down, bottom: from.bottom - down });
    };
  }

  /**
   * @param {Edge} edge
   * @param {number} margin
   */
  #move(edge, margin) {
    const { opposite, side } = EDGES[edge];
    const most = Math.max(0, this.#size[side] - this.#margins[opposite] - LEAST_SIDE);
    this.#show({ ...this.#margins, [edge]: clamp(margin, 0, most - most % STEP) });
  }

  /** @param {Margins} margins */
  #show(margins) {
    this.#margins = { ...margins };
    for (const handle of this.#frame.querySelectorAll('[role=slider]')) {
      const [edge] = edgesOf(handle);
      const length = this.#size[EDGES[edge].side];
      this.#frame.style[edge] = `${100 * margins[edge] / length}%`;
      handle.setAttribute('aria-valuenow', String(margins[edge]));
      handle.setAttribute('aria-valuemax', String(length));
    }
    const { width, height } = this.#size;
    setText(part('crop-size', HTMLElement), `${width - margins.left - margins.right} × ${height - margins.top - margins.bottom}`);
  }
}

/** @param {number} pixels */
function inSteps(pixels) {
  return STEP * Math.round(pixels / STEP);
}

/** @param {EventTarget | null} handle */
function edgesOf(handle) {
  return /** @type {Edge[]} */ (handle instanceof HTMLElement ? handle.dataset.edges?.split(' ') ?? [] : []);
}
