// The buttons on a stage's card that limit it to a range of a video's timeline.
import { element, setText } from '../dom.js';
import { send } from '../messages.js';
import { preciseClock } from '../words.js';

/**
 * @param {{ id: number, name: string }} stage
 * @param {() => number} playhead Gives the time of the picture that is shown.
 * @returns {{ root: HTMLElement, show: (values: Record<string, string | undefined>) => void }}
 */
export function createRange({ id, name }, playhead) {
  /** @type {(parameter: string, time: number | null) => Promise<unknown>} */
  const tune = (parameter, time) => send('tune', { id, parameter, value: time === null ? null : time.toFixed(3) });
  /** @type {(text: string, title: string, onclick: () => unknown) => HTMLElement} */
  const button = (text, title, onclick) => element('button', { className: 'plain', title, onclick }, text);
  const extent = element('span', {});
  const whole = button('All', `Let ${name} work on the whole video`, () => Promise.all([tune('from', null), tune('to', null)]));
  return {
    root: element('div', { className: 'row range' }, extent, whole,
      button('From here', `Let ${name} start at this frame`, () => tune('from', playhead())),
      button('Until here', `Let ${name} stop before this frame`, () => tune('to', playhead()))),
    show({ from, to }) {
      whole.hidden = from === undefined && to === undefined;
      const end = to === undefined ? 'the end' : preciseClock(Number(to));
      setText(extent, whole.hidden ? 'The whole video' : `${preciseClock(Number(from ?? 0))} to ${end}`);
    },
  };
}
