// The list of files: a row for each with what is wrong with it. Any can be opened and adjusted, and all exported together.
import { query } from '../api.js';
import { element, icon, setText } from '../dom.js';
import { complain, send } from '../messages.js';
import { iconButton, part, showRows } from '../parts.js';
import { enableExportAll } from './export-all.js';

/**
 * @typedef {object} ListedFile
 * @property {number} id
 * @property {string} name
 * @property {string} path
 * @property {string | null} folder Null for a dropped file.
 * @property {string} kind
 * @property {boolean} isPending
 * @property {string | null} problem
 * @property {boolean} isAdjusted
 * @property {{ summary: string, isSuggestion: boolean, isMended: boolean | null }[]} findings
 *
 * @typedef {{ id: string, name: string, purpose: string, hasQualities: boolean }} Format
 * @typedef {{ files: ListedFile[], formats: Format[], stillFormats: Format[] }} Listing
 */

export class ListView {
  /** @type {Listing} */
  #listing = { files: [], formats: [], stillFormats: [] };
  /** @type {number | undefined} That of the rows that are shown or on their way. */
  #revision;
  #isFetching = false;
  #open;

  /**
   * @param {(path: string) => void} open
   * @param {{ name: string }[]} presets
   */
  constructor(open, presets) {
    this.#open = open;
    part('list-clear', HTMLButtonElement).onclick = () => send('list-clear');
    enableExportAll(() => this.#listing, presets);
  }

  /**
   * @param {{ count: number, revision: number }} list
   * @param {boolean} isShown Edits change the rows too, so they are fetched anew whenever the list comes into view.
   */
  show({ count, revision }, isShown) {
    const button = part('show-list', HTMLButtonElement);
    button.hidden = count === 0 || isShown;
    setText(part('list-count', HTMLElement), countOf(count));
    if (!isShown) this.#revision = undefined;
    else if (revision !== this.#revision && !this.#isFetching) this.#fetch(revision);
  }

  /** @param {number} revision */
  async #fetch(revision) {
    [this.#revision, this.#isFetching] = [revision, true];
    this.#listing = await query('list').catch(complain) ?? this.#listing;
    this.#isFetching = false;
    const { files } = this.#listing;
    const pending = files.filter(file => file.isPending).length;
    const progress = part('list-progress', HTMLElement);
    setText(part('list-heading', HTMLElement), files.length === 0 ? 'The list is empty' : countOf(files.length));
    setText(progress, pending > 0 ? `Looking for damage: ${pending} to go` : '');
    progress.classList.toggle('busy', pending > 0);
    part('list-clear', HTMLElement).hidden = part('export-all', HTMLElement).hidden = files.length === 0;
    showRows(part('listed', HTMLElement), files, file => this.#row(file));
  }

  /** @param {ListedFile} file */
  #row(file) {
    const { id, name, path, folder, kind, isAdjusted } = file;
    const opener = element('button', { title: `Open ${name} to adjust it`, onclick: () => this.#open(path) },
      icon(kind),
      element('span', {}, element('b', {}, name), element('small', {}, folder ?? 'Dropped', isAdjusted ? ' · with your changes' : '')),
      element('span', { className: 'verdicts' }, ...verdictsOn(file)));
    return element('li', {}, opener, iconButton(icon('close'), `Take ${name} off the list`, () => send('list-remove', { id })));
  }
}

/** @param {ListedFile} file */
function verdictsOn({ isPending, problem, findings }) {
  if (isPending) return [element('span', { className: 'quiet' }, 'Waiting to be examined')];
  if (problem !== null) return [element('span', { className: 'problem' }, problem)];
  if (findings.length === 0) return [element('span', { className: 'quiet' }, 'No damage found')];
  return findings.map(({ summary, isSuggestion, isMended }) => element('span', {}, `${summary} `, isMended === null ? '' :
    element('small', { className: isMended ? 'mended' : isSuggestion ? '' : 'warning' }, isMended ? 'Will be mended' : 'Left as it is')));
}

/** @param {number} files */
function countOf(files) {
  return files === 1 ? '1 file' : `${files} files`;
}
