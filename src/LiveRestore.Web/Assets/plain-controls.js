// Crop, deinterlacing, steadiness and size, for users who never open the chain.
import { Cropper } from './cropper.js';
import { setText } from './dom.js';
import { send } from './messages.js';
import { part } from './parts.js';
import { rate } from './words.js';

// A video with fewer lines than this is offered a larger size.
const FEW_LINES = 720;

/**
 * @typedef {{ width: number, height: number, frameRate: number | null }} PictureFacts
 * @typedef {object} PlainSettings
 * @property {import('./cropper.js').Margins | null} crop
 * @property {boolean} deinterlace
 * @property {string} steadiness
 * @property {string} size
 * @property {PictureFacts} source
 * @property {PictureFacts | null} result
 */

export class PlainControls {
  #deinterlace = part('deinterlace', HTMLInputElement);
  #steadiness = part('steadiness', HTMLSelectElement);
  #size = part('size', HTMLSelectElement);
  #enlarge = part('enlarge', HTMLInputElement);
  #cropper = new Cropper();
  /** @type {PlainSettings | undefined} */
  #settings;

  /** @param {() => number} freeze Pauses a video, and gives the time of its picture. */
  constructor(freeze) {
    this.#deinterlace.onchange = () => send('deinterlace', { on: this.#deinterlace.checked });
    this.#steadiness.onchange = () => send('steadiness', { name: this.#steadiness.value });
    this.#size.onchange = () => send('size', { name: this.#size.value });
    this.#enlarge.onchange = () => send('size', { name: this.#enlarge.checked ? '1080p' : 'original' });
    part('crop', HTMLButtonElement).onclick = () => {
      if (this.#settings) this.#cropper.open(freeze(), this.#settings.source, this.#settings.crop);
    };
  }

  /** Other footage is being opened. */
  close() {
    this.#cropper.close();
  }

  /** @param {{ plain: PlainSettings, source: { kind: string }, diagnosis: { isPending: boolean } | null }} footage */
  show({ plain, source: { kind }, diagnosis }) {
    const { crop, deinterlace, steadiness, size, source, result } = this.#settings = plain;
    this.#deinterlace.checked = deinterlace;
    if (this.#steadiness.value !== steadiness) this.#steadiness.value = steadiness;
    if (this.#size.value !== size) this.#size.value = size;
    const kept = crop && `${source.width - crop.left - crop.right} × ${source.height - crop.top - crop.bottom}`;
    setText(part('crop', HTMLElement), kept ? `${kept}, change…` : 'Choose the edges…');

    const isChanged = result !== null && describe(result, kind) !== describe(source, kind);
    setText(part('result-facts', HTMLElement), isChanged ? `The result is ${describe(result, kind)}.` : '');

    const lines = Math.min(source.width, source.height);
    const isEnlarged = size !== 'original' && result !== null && result.width * result.height > source.width * source.height;
    part('size-offer', HTMLElement).hidden = kind !== 'video' || lines >= FEW_LINES || (diagnosis?.isPending ?? true);
    this.#enlarge.checked = isEnlarged;
    setText(part('size-summary', HTMLElement), `With ${lines} lines, it is small for today’s screens.`);
    setText(part('size-remark', HTMLElement), isEnlarged ? 'Enlarged. Untick to keep its size.' : 'Tick to enlarge it to 1080p.');
  }
}

/**
 * @param {PictureFacts} picture
 * @param {string} kind
 */
function describe({ width, height, frameRate }, kind) {
  return `${width} × ${height}${kind !== 'still' && frameRate !== null ? ` at ${rate(frameRate)}` : ''}`;
}
