// What stays on the page whatever is open: warnings until they are dismissed, recordings and snapshots, and the sign of a recording.
import { element, icon, setText } from './dom.js';
import { agrees, send } from './messages.js';
import { iconButton, part, showRows } from './parts.js';
import { clock } from './words.js';

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/**
 * @typedef {{ id: number, time: string, text: string }} Alert
 * @typedef {object} Capture
 * @property {number} id
 * @property {string} path
 * @property {'recording' | 'saved' | 'failed'} state
 * @property {number | null} seconds
 * @property {string[]} problems
 */

let isRecording = false;

/**
 * @param {{ alerts: Alert[], captures: Capture[] }} journal
 * @param {number | null} recordedSeconds Null while nothing is being recorded.
 * @param {((path: string) => void) | undefined} open Opens a file, where the page may do that.
 */
export function showJournal({ alerts, captures }, recordedSeconds, open) {
  isRecording = recordedSeconds !== null;
  setText(part('recording-sign', HTMLElement), recordedSeconds === null ? '' : `Recording ${clock(recordedSeconds)}`);
  showRows(part('alerts', HTMLElement), alerts, alertRow);
  showRows(part('captures', HTMLElement), captures.toReversed(), capture => captureRow(capture, open));
  part('captured', HTMLElement).classList.toggle('unused', captures.length === 0);
}

/**
 * Asks before something ends a recording.
 * @param {string} action What the user is about to do, such as "Quit".
 */
export async function mayEndRecording(action) {
  return !isRecording
    || await agrees('Stop the recording?', 'The camera is being recorded. What it has recorded so far is saved.', `Stop and ${action}`);
}

/** @param {Alert} alert */
function alertRow({ id, time, text }) {
  return element('li', { className: 'note warning' },
    element('span', {}, text),
    element('small', {}, WHEN.format(new Date(time))),
    iconButton(icon('close'), 'Dismiss', () => send('dismiss', { id })));
}

/**
 * @param {Capture} capture
 * @param {((path: string) => void) | undefined} open
 */
function captureRow({ id, path, state, seconds, problems }, open) {
  const name = path.split(/[\\/]/).at(-1) ?? path;
  const folder = path.slice(0, -name.length - 1) || '/';
  const isTroubled = state === 'saved' && problems.length > 0;
  const word = { recording: 'Recording', saved: isTroubled ? 'Saved, with a problem' : 'Saved', failed: 'Failed' }[state];
  const buttons = [
    open && state !== 'recording' && iconButton(icon('sparkle'), `Open ${name}`, () => open(path)),
    open && iconButton(icon('folder'), `Show the folder of ${name}`, () => send('reveal', { id })),
    state !== 'recording' && iconButton(icon('close'), `Take ${name} off the list`, () => send('dismiss', { id })),
  ];
  const details = [seconds !== null && clock(Math.round(seconds)), `in ${folder}`].filter(Boolean).map(detail => ` · ${detail}`);
  return element('li', { className: `capture ${isTroubled ? 'troubled' : state}` },
    element('header', {}, element('b', { title: path }, name), ...buttons.filter(Boolean)),
    element('p', { className: 'quiet' }, element('strong', {}, word), ...details),
    ...problems.map(problem => element('p', { className: `note ${state === 'failed' ? 'problem' : 'warning'}` }, problem)));
}
