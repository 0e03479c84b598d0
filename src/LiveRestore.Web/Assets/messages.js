// What the page tells and asks the user.
import { command } from './api.js';
import { byId, element } from './dom.js';

const TOAST_MS = 5000;
const MOST_TOASTS = 3;
export const NEEDS_CONSENT = 409;

export function toast({ text, isWarning }) {
  const toasts = byId('toasts');
  const shown = toasts.appendChild(element('p', { className: isWarning ? 'warning' : '' }, text));
  if (toasts.children.length > MOST_TOASTS) toasts.firstElementChild.remove();
  setTimeout(() => shown.remove(), isWarning ? 2 * TOAST_MS : TOAST_MS);
}

export const complain = refusal => toast({ text: refusal.message, isWarning: true });

/** A command whose refusal is shown to the user. */
export const send = (name, body) => command(name, body).catch(complain);

/** Shows a dialog until it is closed, and gives the value that it was closed with. */
export function converse(dialog) {
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise(closed => dialog.addEventListener('close', () => closed(dialog.returnValue), { once: true }));
}

export async function agrees(heading, text, yes) {
  byId('question-heading').textContent = heading;
  byId('question-text').textContent = text;
  Object.assign(byId('agree'), { textContent: yes, onclick: () => byId('question').close('yes') });
  return await converse(byId('question')) === 'yes';
}

/** A command that writes a file, and asks before it replaces one. It gives undefined if the user declines. */
export function commandThatWrites(name, body) {
  return command(name, body).catch(async refusal => {
    if (refusal.status !== NEEDS_CONSENT) throw refusal;
    return await agrees('Replace it?', refusal.message, 'Replace') ? command(name, { ...body, replace: true }) : undefined;
  });
}

/** Covers the whole page with a message, or uncovers it. */
export function cover(heading = '', text = '') {
  if (byId('cover-heading').textContent === heading) return;
  byId('cover').hidden = heading === '';
  byId('cover-heading').textContent = heading;
  byId('cover-text').textContent = text;
}
