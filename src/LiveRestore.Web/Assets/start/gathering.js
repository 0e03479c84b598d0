// Gathers several files for the list: ticked in a folder, or dropped on the page, alone or in folders.
import { command } from '../api.js';
import { element, setText } from '../dom.js';
import { part } from '../parts.js';

// As many as the list holds. A larger drop is refused before anything is copied.
const MOST_FILES = 1000;
// A command may have 64 kB, and a path 4 kB.
const NAMES_AT_ONCE = 200;
const PATHS_AT_ONCE = 12;

/** The ticks in the start screen's list of a folder. They last while the user goes from folder to folder. */
export class Ticks {
  /** @type {Set<string>} */
  #paths = new Set();
  #button = part('add-ticked', HTMLButtonElement);

  /**
   * @param {() => string} folder Gives the folder that is listed.
   * @param {(work: () => Promise<void>) => void} gather Does the work, and then shows the list.
   */
  constructor(folder, gather) {
    this.#button.onclick = () => gather(async () => {
      const paths = this.#paths.size > 0 ? [...this.#paths] : [folder()];
      for (const some of inBatches(paths, PATHS_AT_ONCE)) await command('list-add', { paths: some });
      this.#paths.clear();
      for (const box of part('start-folders', HTMLElement).querySelectorAll('input')) box.checked = false;
      this.#show();
    });
    this.#show();
  }

  /**
   * Puts a tick beside a row. Space on the row sets it too, and Enter opens the row.
   * @param {HTMLElement} row
   * @param {{ name: string, path: string }} entry
   */
  addTo(row, { name, path }) {
    const box = element('input', { type: 'checkbox', checked: this.#paths.has(path), tabIndex: -1, ariaLabel: `Choose ${name}` });
    box.onchange = () => {
      if (box.checked) this.#paths.add(path);
      else this.#paths.delete(path);
      this.#show();
    };
    row.onkeydown = row.onkeyup = event => {
      if (event.key !== ' ' || event.target === box) return;
      event.preventDefault();
      if (event.type === 'keydown') box.click();
    };
    row.append(box);
  }

  #show() {
    setText(this.#button, this.#paths.size > 0 ? `Add the ${this.#paths.size} ticked to the list` : 'Add this whole folder to the list');
    this.#button.classList.toggle('primary', this.#paths.size > 0);
  }
}

/**
 * What a drop holds, unless that is just one file. The browser empties a drop once its event is over, so call this at once.
 * @param {DataTransfer} drop
 * @returns {(() => Promise<File[]>) | undefined} Lists the videos and photos, those in folders too.
 */
export function severalIn(drop) {
  const items = [...drop.items].filter(item => item.kind === 'file').map(item => item.webkitGetAsEntry() ?? item.getAsFile());
  if (items.length < 2 && !items.some(item => item && !(item instanceof File) && item.isDirectory)) return undefined;
  return async () => {
    /** @type {File[]} */
    const media = [];
    for (const item of items) {
      if (item) await collect(item, media);
    }
    if (media.length === 0) throw new Error('There are no videos or photos in what you dropped.');
    return media;
  };
}

/**
 * @param {File | FileSystemEntry} item
 * @param {File[]} media Takes the videos and photos.
 */
async function collect(item, media) {
  const entries = item instanceof File || item.isFile ? [item] : await entriesOf(/** @type {FileSystemDirectoryEntry} */ (item));
  for (const some of inBatches(entries.filter(entry => !entry.name.startsWith('.')), NAMES_AT_ONCE)) {
    /** @type {boolean[]} */
    const isMedia = await command('choose-media', { names: some.map(entry => entry.name) });
    for (const [i, entry] of some.entries()) {
      if (!(entry instanceof File) && entry.isDirectory) await collect(entry, media);
      else if (isMedia[i]) media.push(await fileOf(entry));
      if (media.length > MOST_FILES) throw new Error(`The list holds up to ${MOST_FILES} files. Drop fewer at a time.`);
    }
  }
}

/** @param {FileSystemDirectoryEntry} folder */
async function entriesOf(folder) {
  const reader = folder.createReader();
  /** @type {FileSystemEntry[]} */
  const all = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (some.length === 0) return all.sort((a, b) => a.name.localeCompare(b.name));
    all.push(...some);
  }
}

/**
 * @param {File | FileSystemEntry} entry
 * @returns {Promise<File>}
 */
function fileOf(entry) {
  return new Promise((done, fail) => entry instanceof File ? done(entry) : /** @type {FileSystemFileEntry} */ (entry).file(done, fail));
}

/**
 * @template T
 * @param {T[]} items
 * @param {number} size
 */
function inBatches(items, size) {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
