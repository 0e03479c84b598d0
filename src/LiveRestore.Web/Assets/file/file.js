// An open video or still: its picture, the transport and the marks.
import { byId, setLabel, setLines, setText } from '../dom.js';
import { send } from '../messages.js';
import { clock, preciseClock, rate } from '../words.js';
import { Player } from './player.js';
import { Sound } from './sound.js';
import { Timeline } from './timeline.js';

const PLACE = 'playhead';

export class FileView {
  #timeline = new Timeline((time, isUrgent) => this.#player.seek(time, isUrgent));
  #sound = new Sound();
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
  }

  get time() {
    return this.#player?.time ?? 0;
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
    this.#player = new Player(id, time, this.#viewer, () => this.#player && this.#showPlayhead(), this.#sound);
    this.#sound.open(source.hasSound ? id : undefined);
  }

  close() {
    this.#player.close();
    this.#player = undefined;
  }

  pause() {
    this.#player?.pause();
  }

  show(footage) {
    const source = this.#source = footage.source;
    const facts = [`${source.width} × ${source.height}`, ...source.kind === 'video' ? [rate(source.frameRate), clock(source.length)] : []];
    setText(byId('source'), source.name);
    byId('source').title = source.isCopy ? source.name : source.path;
    setText(byId('facts'), facts.join(' · '));
    setLines(byId('file-warnings'), source.warnings, 'note warning');
    this.#player.length = source.length;
    this.#timeline.show(footage.id, source);
    this.#showMarks();
    this.#showPlayhead();
    if (this.#edits === editsOf(footage)) return;
    this.#edits = editsOf(footage);
    this.#player.refresh();
  }

  // From the end it begins again, and within the marks it plays only them.
  #play() {
    const { length, frameRate, in: first, out, end } = this.#source;
    const [time, half] = [this.#player.time, 0.5 / frameRate];
    const until = (end ?? Infinity) - half / 10;
    const isAtEnd = time > length - 3 * half || (out !== null && time > out - half && time < until);
    const from = isAtEnd ? first ?? 0 : time;
    this.#player.play(from, from < until ? until : Infinity);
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
    const { time, isPlaying, rendered } = this.#player;
    this.#timeline.showTime(time);
    setText(byId('time'), preciseClock(time));
    setText(byId('length'), ` / ${preciseClock(this.#source.length)}`);
    setText(byId('pace'), rendered === undefined ? '' : `Rendering ahead, ${Math.floor(100 * Math.min(1, rendered))}%`);
    if (byId('play').getAttribute('aria-label') !== (isPlaying ? 'Pause' : 'Play')) {
      setLabel(byId('play'), isPlaying ? 'Pause' : 'Play');
      byId('play').querySelector('use').setAttribute('href', isPlaying ? '#i-pause' : '#i-play');
    }
    if (!isPlaying) sessionStorage.setItem(PLACE, JSON.stringify({ path: this.#source.path, time }));
  }
}

const editsOf = ({ chain, source }) => JSON.stringify([chain, source.in, source.out]);
