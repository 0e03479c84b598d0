// The chain as a list of cards. A card lasts as long as its stage, so the focus and a drag survive every update.
import { latestOnly } from '../api.js';
import { byId, fromTemplate, setText } from '../dom.js';
import { colorOf } from '../live/chart.js';
import { send } from '../messages.js';
import { milliseconds } from '../words.js';
import { createControl } from './controls.js';
import { createRange } from './stage-range.js';

// A stage declares its main parameters first.
const MAIN_PARAMETERS = 3;
const OF_EVERY_STAGE = ['budget', 'from', 'to'];

export class ChainView {
  #list = byId('stages');
  #cards = new Map();
  #wantsFocus;
  #declarations;
  #playhead;

  constructor(declarations, playhead) {
    this.#playhead = playhead;
    this.#declarations = new Map(declarations.map(stage => [stage.name, stage]));
  }

  async add(name) {
    this.#wantsFocus = (await send('add', { name }))?.id;
  }

  show(chain) {
    const focused = document.activeElement;
    for (const [id, card] of this.#cards) {
      if (chain.some(stage => stage.id === id)) continue;
      if (card.root.contains(focused)) byId('add').focus();
      card.root.remove();
      this.#cards.delete(id);
    }

    chain.forEach((stage, i) => {
      if (!this.#cards.has(stage.id)) this.#cards.set(stage.id, this.#createCard(stage));
      const card = this.#cards.get(stage.id);
      if (this.#list.children[i] !== card.root) {
        this.#list.insertBefore(card.root, this.#list.children[i] ?? null);
        if (card.root.contains(focused)) focused.focus();
      }
      card.earlier.setAttribute('aria-disabled', i === 0);
      card.later.setAttribute('aria-disabled', i === chain.length - 1);
      for (const [name, control] of card.controls) control.show(stage.values[name]);
      card.range?.show(stage.values);
      if (stage.id === this.#wantsFocus) {
        this.#wantsFocus = undefined;
        card.root.focus();
      }
    });
    byId('empty').hidden = chain.length > 0;
  }

  showTimes(timings) {
    for (const timing of timings) {
      const card = this.#cards.get(timing.id);
      if (!card) continue;
      card.cost.hidden = false;
      const share = timing.shareMs ? ` of ${milliseconds(timing.shareMs)}` : '';
      setText(card.time, `${milliseconds(timing.timeMs)}${share} ms`);
      setText(card.level, timing.level);
      card.level.classList.toggle('warning', timing.isReduced);
      card.root.style.setProperty('--color', colorOf(timing.label));
      card.meter.style.width = `${timing.shareMs ? Math.min(100, 100 * timing.timeMs / timing.shareMs) : 0}%`;
    }
  }

  #createCard({ id, name, values }) {
    const { summary, parameters } = this.#declarations.get(name);
    const card = { ...fromTemplate('stage'), controls: new Map() };
    card.root.dataset.stage = card.name.textContent = name;
    card.root.setAttribute('aria-label', name);
    card.summary.textContent = summary;
    const actions = [
      [card.earlier, `Move ${name} earlier`, () => send('move', { id, places: -1 })],
      [card.later, `Move ${name} later`, () => send('move', { id, places: 1 })],
      [card.remove, `Remove ${name}`, () => send('remove', { id })],
    ];
    for (const [button, title, onclick] of actions) Object.assign(button, { title, onclick }).setAttribute('aria-label', title);

    parameters.filter(parameter => parameter.type !== 'file' || parameter.name in values).forEach((parameter, i) => {
      const tune = latestOnly('tune');
      const control = createControl(parameter, value => tune({ id, parameter: parameter.name, value }));
      const isMain = (i < MAIN_PARAMETERS && !OF_EVERY_STAGE.includes(parameter.name)) || parameter.name in values;
      (isMain ? card.main : card.more).append(control.root);
      card.controls.set(parameter.name, control);
    });
    if (document.body.dataset.kind === 'video' && card.controls.has('from')) {
      card.range = createRange({ id, name }, this.#playhead);
      card.more.before(card.range.root);
    }
    card.more.hidden = card.more.children.length === 1;
    return card;
  }
}
