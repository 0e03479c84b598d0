// The picture before and after: the views, the wipe, zooming and panning. Both sides always have one scale and one place.
import { byId, clamp, setText } from './dom.js';

const WIPE_STEPS = { ArrowLeft: -2, ArrowDown: -2, ArrowRight: 2, ArrowUp: 2, PageDown: -10, PageUp: 10, Home: -100, End: 100 };
const PAN_STEP = 80;
const REMOVED_GAIN = 4;
const GAP = 4;

export class Viewer {
  #picture = byId('picture');
  #pixelAspect = 1;
  #wipe = 50;
  #zoom = 0;
  // The point of the picture that is in the middle of each side, from 0 to 1.
  #center = { x: 0.5, y: 0.5 };
  #size = { width: 1, height: 1 };
  #isPannable = false;
  #label = ['', ''];

  constructor() {
    new ResizeObserver(() => this.#layOut()).observe(byId('screen'));
    byId('views').onchange = event => {
      this.#picture.dataset.view = event.target.value;
      this.#refresh();
      this.label(...this.#label);
    };
    byId('zooms').onchange = event => this.#zoomTo(Number(event.target.value));
    byId('full-screen').onclick = () => document.fullscreenElement ? document.exitFullscreen() : byId('screen').requestFullscreen();
    byId('wipe').onkeydown = event => {
      if (!(event.key in WIPE_STEPS) || event.altKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.#moveWipe(this.#wipe + WIPE_STEPS[event.key]);
    };
    this.#followPointer();
  }

  get showsOriginal() {
    return this.#picture.dataset.view !== 'restored';
  }

  get keys() {
    return {
      '+': () => this.#zoomBy(1),
      '=': () => this.#zoomBy(1),
      '-': () => this.#zoomBy(-1),
      'Shift+ArrowLeft': () => this.#pan(PAN_STEP, 0),
      'Shift+ArrowRight': () => this.#pan(-PAN_STEP, 0),
      'Shift+ArrowUp': () => this.#pan(0, PAN_STEP),
      'Shift+ArrowDown': () => this.#pan(0, -PAN_STEP),
    };
  }

  /** Begins again, for other footage. */
  reset(pixelAspect = 1) {
    [this.#pixelAspect, this.#center] = [pixelAspect, { x: 0.5, y: 0.5 }];
    this.hide();
    this.#zoomTo(0);
    this.curtain('');
  }

  hide() {
    this.#picture.hidden = true;
  }

  /** Takes bitmaps, and closes them. Both change in one paint; a side that is left out stays as it is. */
  show({ before, after, pixelAspect = this.#pixelAspect }) {
    this.#pixelAspect = pixelAspect;
    for (const [canvas, bitmap] of [[byId('before'), before], [byId('after'), after]]) {
      if (bitmap) sized(canvas, bitmap).drawImage(bitmap, 0, 0);
    }
    for (const bitmap of [before, after]) bitmap?.close();
    this.#picture.hidden = false;
    this.#refresh();
  }

  /** What the right side is. Its tone is '', 'busy' or 'warning'. */
  label(text, tone = '') {
    this.#label = [text, tone];
    const isRemoved = this.#picture.dataset.view === 'removed' && text.startsWith('Restored');
    setText(byId('after-label'), isRemoved ? text.replace('Restored', `What was removed, ×${REMOVED_GAIN}`) : text);
    byId('after-label').className = tone;
  }

  /** A message in front of the picture. */
  curtain(text, tone = '') {
    setText(byId('curtain'), text);
    byId('curtain').className = tone;
  }

  #refresh() {
    if (this.#picture.dataset.view === 'removed' && !this.#picture.hidden) drawDifference();
    this.#layOut();
  }

  #layOut() {
    const { width: columns, height: rows } = byId('after');
    const sides = this.#picture.dataset.view === 'side-by-side' ? 2 : 1;
    const room = { width: (byId('screen').clientWidth - (sides - 1) * GAP) / sides, height: byId('screen').clientHeight };

    // At 100% a pixel of the picture is one of the display.
    const scale = this.#zoom ? this.#zoom / devicePixelRatio : Math.min(room.width / (columns * this.#pixelAspect), room.height / rows);
    const size = this.#size = { width: columns * this.#pixelAspect * scale, height: rows * scale };
    if (!(scale > 0)) return;
    const side = { width: Math.min(room.width, size.width), height: Math.min(room.height, size.height) };
    const left = clamp(this.#center.x * size.width - side.width / 2, 0, size.width - side.width);
    const top = clamp(this.#center.y * size.height - side.height / 2, 0, size.height - side.height);
    this.#center = { x: (left + side.width / 2) / size.width, y: (top + side.height / 2) / size.height };
    this.#isPannable = size.width > side.width + 1 || size.height > side.height + 1;

    const width = sides * side.width + (sides - 1) * GAP;
    const lengths = { width, height: side.height, columns: size.width, rows: size.height, left, top };
    for (const [name, length] of Object.entries(lengths)) {
      this.#picture.style.setProperty(`--${name}`, `${Math.round(length * devicePixelRatio) / devicePixelRatio}px`);
    }
    this.#picture.classList.toggle('zoomed', this.#zoom > 0);
    this.#picture.classList.toggle('pannable', this.#isPannable);
  }

  #zoomTo(zoom) {
    this.#zoom = zoom;
    byId('zooms').querySelector(`[value="${zoom}"]`).checked = true;
    this.#layOut();
  }

  #zoomBy(steps) {
    const zooms = [...byId('zooms').querySelectorAll('input')].map(input => Number(input.value));
    const now = this.#size.height / byId('after').height * devicePixelRatio;
    const next = steps > 0 ? zooms.find(zoom => zoom > 1.01 * now) : zooms.findLast(zoom => zoom < this.#zoom);
    this.#zoomTo(next ?? this.#zoom);
  }

  #pan(across, down) {
    this.#center = { x: this.#center.x - across / this.#size.width, y: this.#center.y - down / this.#size.height };
    this.#layOut();
  }

  #moveWipe(percent) {
    this.#wipe = clamp(percent, 0, 100);
    this.#picture.style.setProperty('--wipe', `${this.#wipe}%`);
    byId('wipe').setAttribute('aria-valuenow', Math.round(this.#wipe));
  }

  // A drag pans what does not fit, unless it takes hold of the wipe. Otherwise it moves the wipe.
  #followPointer() {
    const picture = this.#picture;
    let drag;
    picture.onpointerdown = start => {
      if (start.button !== 0) return;
      let last = start;
      const wipe = event => this.#moveWipe(100 * (event.clientX - picture.getBoundingClientRect().left) / picture.clientWidth);
      const pan = event => {
        this.#pan(event.clientX - last.clientX, event.clientY - last.clientY);
        last = event;
      };
      drag = picture.dataset.view === 'wipe' && (!this.#isPannable || start.target.closest('#wipe')) ? wipe : pan;
      picture.setPointerCapture(start.pointerId);
      drag(start);
    };
    picture.onpointermove = event => picture.hasPointerCapture(event.pointerId) && drag(event);
    picture.onclick = () => !byId('timeline')?.checkVisibility() && byId('wipe').focus();
    picture.ondblclick = event => {
      const sides = [...picture.querySelectorAll('figure')].filter(figure => figure.offsetWidth > 0);
      const side = sides.findLast(figure => figure.getBoundingClientRect().left <= event.clientX) ?? sides[0];
      const { left, top, width, height } = side.getBoundingClientRect();
      this.#center.x += (event.clientX - left - width / 2) / this.#size.width;
      this.#center.y += (event.clientY - top - height / 2) / this.#size.height;
      if (this.#zoom) this.#zoomTo(0);
      else this.#zoomBy(1);
    };
    picture.addEventListener('wheel', event => {
      if (!this.#isPannable || event.ctrlKey) return;
      event.preventDefault();
      this.#pan(-event.deltaX, -event.deltaY);
    }, { passive: false });
  }
}

function sized(canvas, { width, height }) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  return canvas.getContext('2d', { alpha: false });
}

// Mid grey is no change. Noise alone leaves no outline of the scene in it.
function drawDifference() {
  const { width, height } = byId('after');
  const [before, after] = ['before', 'after'].map(id => byId(id).getContext('2d', { alpha: false }).getImageData(0, 0, width, height));
  const [from, to] = [before.data, after.data];
  for (let i = 0; i < from.length; i += 4) {
    for (let at = i; at < i + 3; at++) to[at] = 128 + REMOVED_GAIN * (from[at] - to[at]);
  }
  sized(byId('removed'), after).putImageData(after, 0, 0);
}
