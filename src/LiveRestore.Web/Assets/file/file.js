// An open video or still: its picture, the transport and the marks.
import { byId, setLabel, setLines, setText } from '../dom.js';
import { send } from '../messages.js';
import { clock, preciseClock, rate } from '../words.js';
import { Player } from './player.js';
import { Timeline } from './timeline.js';

const SLOW_PACE = 0.93;
const PLACE = 'playhead';

export class FileView {
  #timeline = new Timeline((time, isUrgent) => this.#player.seek(time, isUrgent));
  #viewer;
  #player;
  #source;
  #edits;

  constructor(viewer) {
    this.#viewer = viewer;
    byId('play').onclick = () => this.#player.isPlaying ? this.#player.pause() : this.#play();
    byId('step-back').onclick = () => this.#player.step(-1);
    byId('step-on').onclick = () => this.#player.step(1);
    byId('mark-in').onclick = () => send('mark', { in: this.#player.time });
    byId('mark-out').onclick = () => send('mark', { out: this.#player.time });
    byId('unmark').onclick = () => send('mark');
    byId('deinterlace').onchange = event => send('deinterlace', { on: event.target.checked });
  }

  open(footage) {
    const { id, source } = footage;
    const kept = JSON.parse(sessionStorage.getItem(PLACE));
    [this.#source, this.#edits] = [source, editsOf(footage)];
    this.#viewer.reset(source.pixelAspect);
    this.#viewer.curtain('Reading the picture…', 'busy');
    this.#timeline.clear();

    // Videos often begin in black, and a first frame has no history to be restored from.
    const time = kept?.path === source.path ? kept.time : Math.min(source.length / 4, 30);
    this.#player = new Player(id, time, this.#viewer, () => this.#player && this.#showPlayhead());
  }

  close() {
    this.#player.close();
    this.#player = undefined;
  }

  pause() {
    this.#player?.pause();
  }

  show(footage, isCurrent) {
    const source = this.#source = footage.source;
    const facts = [`${source.width} × ${source.height}`, ...source.kind === 'video' ? [rate(source.frameRate), clock(source.length)] : []];
    setText(byId('source'), source.name);
    byId('source').title = source.path;
    setText(byId('facts'), facts.join(' · '));
    setLines(byId('file-warnings'), source.warnings, 'note warning');
    if (isCurrent) byId('deinterlace').checked = footage.deinterlace;
    this.#timeline.show(footage.id, source);
    this.#showMarks();
    this.#showPlayhead();
    if (this.#edits === editsOf(footage)) return;
    this.#edits = editsOf(footage);
    this.#player.refresh();
  }

  // From the end it begins again, and within the marks it plays only them.
  #play() {
    const { length, frameRate, in: first, out } = this.#source;
    const [time, half] = [this.#player.time, 0.5 / frameRate];
    const isAtEnd = time > length - 3 * half || (out !== null && Math.abs(time - out) < half);
    const from = isAtEnd ? first ?? 0 : time;
    this.#player.play(from, out !== null && from < out ? out + half : Infinity);
  }

  #showMarks() {
    const { in: first, out: last } = this.#source;
    for (const [id, time, end, key] of [['mark-in', first, 'Start', 'I'], ['mark-out', last, 'End', 'O']]) {
      setText(byId(id).querySelector('span'), time === null ? `${end} here` : `${end} ${preciseClock(time)}`);
      byId(id).title = `${end} the export at this frame (${key})`;
      byId(id).classList.toggle('set', time !== null);
    }
    byId('unmark').hidden = first === null && last === null;
  }

  #showPlayhead() {
    const { time, isPlaying, pace } = this.#player;
    this.#timeline.showTime(time);
    setText(byId('time'), preciseClock(time));
    setText(byId('length'), ` / ${preciseClock(this.#source.length)}`);
    setText(byId('pace'), isPlaying && pace < SLOW_PACE ? `${(Math.round(20 * pace) / 20 || 0.05).toFixed(2)}× speed` : '');
    if (byId('play').getAttribute('aria-label') !== (isPlaying ? 'Pause' : 'Play')) {
      setLabel(byId('play'), isPlaying ? 'Pause' : 'Play');
      byId('play').querySelector('use').setAttribute('href', isPlaying ? '#i-pause' : '#i-play');
    }
    if (!isPlaying) sessionStorage.setItem(PLACE, JSON.stringify({ path: this.#source.path, time }));
  }
}

const editsOf = ({ chain, deinterlace, source }) => JSON.stringify([chain, deinterlace, source.in, source.out]);
