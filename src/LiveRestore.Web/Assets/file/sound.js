// A video's sound, and the clock that the picture follows while it plays.
import { byId, setLabel } from '../dom.js';
import { complain } from '../messages.js';
import { sleep } from '../waiting.js';

const RATE = 48000;
const CHANNELS = 2;
const BYTES_PER_INSTANT = CHANNELS * Int16Array.BYTES_PER_ELEMENT;
const FULL_SCALE = 32768;
// In seconds: the time given to the first samples to reach the output, and how much sound is scheduled ahead.
const LEAD = 0.08;
const AHEAD = 3;
// A browser that has no output, or has not been allowed to use it, never starts its clock.
const START_PATIENCE_MS = 500;
const MUTED = 'muted';

/** @typedef {() => number} Clock Gives the time of the video that is due now, in seconds. */

export class Sound {
  /** @type {{ context: AudioContext, volume: GainNode } | undefined} */
  #output;
  #isMuted = localStorage.getItem(MUTED) !== null;
  /** @type {number | undefined} */
  #footage;

  constructor() {
    const button = /** @type {HTMLButtonElement} */ (byId('mute'));
    const show = () => {
      button.setAttribute('aria-pressed', String(this.#isMuted));
      button.querySelector('use')?.setAttribute('href', this.#isMuted ? '#i-muted' : '#i-sound');
      if (this.#output) this.#output.volume.gain.value = this.#isMuted ? 0 : 1;
    };
    button.onclick = () => {
      this.#isMuted = !this.#isMuted;
      if (this.#isMuted) localStorage.setItem(MUTED, '');
      else localStorage.removeItem(MUTED);
      show();
    };
    setLabel(button, 'Mute');
    show();
  }

  /** @param {number | undefined} footage The footage whose sound is played, or undefined if it has none. */
  open(footage) {
    this.#footage = footage;
    /** @type {HTMLElement} */ (byId('mute')).hidden = footage === undefined;
  }

  /** Browsers let sound begin only soon after a click or a key, so this is called before the pictures are rendered. */
  wake() {
    if (this.#footage === undefined) return;
    if (!this.#output) {
      const context = new AudioContext({ sampleRate: RATE });
      const volume = new GainNode(context, { gain: this.#isMuted ? 0 : 1 });
      volume.connect(context.destination);
      this.#output = { context, volume };
    }
    this.#output.context.resume().catch(() => {});
  }

  /**
   * Plays from a time until the signal is aborted. Without sound, the clock is the computer's.
   * @param {number} time
   * @param {AbortSignal} signal
   * @returns {Promise<Clock>}
   */
  async start(time, signal) {
    const output = this.#footage === undefined ? undefined : this.#output;
    if (output) await Promise.race([output.context.resume(), sleep(START_PATIENCE_MS)]);
    const samples = output?.context.state === 'running' ? await this.#fetch(time, signal) : undefined;
    if (!output || !samples || signal.aborted) {
      const started = performance.now();
      return () => time + (performance.now() - started) / 1000;
    }

    const { context, volume } = output;
    const firstInstant = Math.ceil((context.currentTime + LEAD) * RATE);
    const outlet = new GainNode(context);
    outlet.connect(volume);
    signal.addEventListener('abort', () => outlet.disconnect());
    schedule(samples, outlet, firstInstant, signal).catch(() => {});
    return () => time + context.currentTime - (context.outputLatency || 0) - firstInstant / RATE;
  }

  /**
   * @param {number} time
   * @param {AbortSignal} signal
   */
  async #fetch(time, signal) {
    const response = await fetch(`api/sound?footage=${this.#footage}&time=${time}`, { signal }).catch(() => undefined);
    if (!response || response.ok) return response?.body?.getReader();
    complain({ message: await response.text() });
    this.open(undefined);
    return undefined;
  }
}

/**
 * Queues the samples without a gap as they arrive, a few seconds ahead of what is heard.
 * @param {ReadableStreamDefaultReader<Uint8Array>} reader
 * @param {AudioNode} outlet
 * @param {number} firstInstant When they begin, in samples of the output's clock.
 * @param {AbortSignal} signal
 */
async function schedule(reader, outlet, firstInstant, signal) {
  const { context } = outlet;
  let next = firstInstant;
  let rest = new Uint8Array();
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const bytes = new Uint8Array(rest.length + chunk.value.length);
    bytes.set(rest);
    bytes.set(chunk.value, rest.length);
    const length = Math.floor(bytes.length / BYTES_PER_INSTANT);
    rest = bytes.slice(length * BYTES_PER_INSTANT);
    if (length === 0) continue;

    const source = new AudioBufferSourceNode(context, { buffer: toBuffer(new Int16Array(bytes.buffer, 0, length * CHANNELS)) });
    const late = Math.max(0, context.currentTime - next / RATE);
    source.connect(outlet);
    source.start(next / RATE + late, late);
    next += length;
    while (next / RATE - context.currentTime > AHEAD && !signal.aborted) await sleep(200);
  }
}

/** @param {Int16Array} interleaved */
function toBuffer(interleaved) {
  const buffer = new AudioBuffer({ length: interleaved.length / CHANNELS, numberOfChannels: CHANNELS, sampleRate: RATE });
  for (let channel = 0; channel < CHANNELS; channel++) {
    const samples = buffer.getChannelData(channel);
    for (let i = 0; i < samples.length; i++) samples[i] = interleaved[i * CHANNELS + channel] / FULL_SCALE;
  }
  return buffer;
}
