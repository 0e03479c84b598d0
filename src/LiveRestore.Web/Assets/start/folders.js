// A list of one of this computer's folders, on the start screen and in a dialog.
import { command, query } from '../api.js';
import { byId, element, fromTemplate, icon, setText } from '../dom.js';
import { converse } from '../messages.js';
import { fileSize } from '../words.js';

const NOTHING = { media: 'No videos or photos in this folder.', presets: 'No presets in this folder.', folders: 'No folders in this one.' };
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

export class FolderView {
  /** The folder that is listed. */
  path = '';
  #parts = fromTemplate('folders');
  #show;
  #onFile;
  #turn = 0;
  #ticks;

  /** show is 'media', 'presets' or 'folders'. onFile is given the path of a file that is chosen. */
  constructor(holder, show, onFile, ticks) {
    const { root, path, filter, entries } = this.#parts;
    [this.#show, this.#onFile] = [show, onFile];
    this.#ticks = ticks;
    holder.replaceChildren(root);
    path.onkeydown = event => event.key === 'Enter' && this.go(path.value);
    filter.oninput = () => this.go(this.path);
    enableArrows(entries);
  }

  /** Lists the folder that has been typed, if Enter was not pressed. Says whether that is a folder. */
  async settle() {
    const { path, problem } = this.#parts;
    if (path.value === this.path) return true;
    const former = this.path;
    const isListed = await this.go(path.value);
    if (isListed && path.value !== this.path && former === this.path) setText(problem, 'That is a file. Name a folder.');
    return isListed && problem.textContent === '';
  }

  /** Makes a folder in the one that is listed, and goes into it. */
  async make(name) {
    try {
      if (await this.settle()) await this.go((await command('make-folder', { parent: this.path, name })).path);
    } catch (refusal) {
      setText(this.#parts.problem, refusal.message);
    }
  }

  /** Says whether the path could be listed. */
  async go(path = this.path) {
    const { filter, problem, entries } = this.#parts;
    const turn = ++this.#turn;
    if (path !== this.path) filter.value = '';
    try {
      const folder = await query('folder', { path, show: this.#show, filter: filter.value });
      if (turn !== this.#turn) return true;
      const hadFocus = entries.contains(document.activeElement);
      setText(problem, '');
      if (folder.isFile) this.#onFile(folder.path);
      else this.#list(folder);
      if (hadFocus) (entries.querySelector('button') ?? this.#parts.up).focus();
      return true;
    } catch (refusal) {
      setText(problem, refusal.message);
      return false;
    }
  }

  #list({ path, parent, places, entries, leftOut }) {
    const parts = this.#parts;
    parts.path.value = this.path = path;
    parts.up.setAttribute('aria-disabled', parent === null);
    parts.up.onclick = () => parent && this.go(parent);
    if (parts.places.children.length === 0) {
      parts.places.append(...places.map(({ name, path: value }) => element('button', { value, onclick: () => this.go(value) }, name)));
    }
    for (const button of parts.places.children) button.setAttribute('aria-current', button.value === path);
    parts.entries.replaceChildren(...entries.map((entry, i) => {
      const row = entryRow(entry, () => entry.kind === 'folder' ? this.go(entry.path) : this.#onFile(entry.path),
        element('small', {}, entry.bytes === null ? '' : fileSize(entry.bytes)),
        element('small', {}, DAY.format(new Date(entry.modified))));
      row.firstChild.tabIndex = i === 0 ? 0 : -1;
      this.#ticks?.addTo(row, entry);
      return row;
    }));
    parts.entries.parentElement.scrollTop = 0;
    const nothing = parts.filter.value ? 'No name has that in it.' : NOTHING[this.#show];
    setText(parts.remark, leftOut > 0 ? `And ${leftOut} more. Use the filter to find them.` : entries.length === 0 ? nothing : '');
  }
}

export function entryRow({ name, path, kind }, onclick, ...details) {
  return element('li', {}, element('button', { className: kind, title: path, onclick }, icon(kind), element('span', {}, name), ...details));
}

/** Asks for a file, or with 'folders' for a folder. It gives '' if none is chosen. */
export function choose(heading, show, start = '') {
  const dialog = byId('chooser');
  const view = new FolderView(byId('chooser-folders'), show, path => show !== 'folders' && dialog.close(path));
  setText(byId('chooser-heading'), heading);
  Object.assign(byId('chosen'), { hidden: show !== 'folders', onclick: async () => await view.settle() && dialog.close(view.path) });
  byId('new-folder').hidden = show !== 'folders';
  byId('new-folder').onsubmit = event => {
    event.preventDefault();
    view.make(byId('new-folder-name').value).then(() => event.target.reset());
  };
  view.go(start).then(isListed => isListed || view.go(''));
  return converse(dialog);
}

// A long list is one stop for Tab, and the arrows go through it.
function enableArrows(list) {
  list.onkeydown = event => {
    const rows = [...list.querySelectorAll('button')];
    const at = rows.indexOf(event.target);
    const next = rows[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key]];
    if (!next) return;
    event.preventDefault();
    for (const row of rows) row.tabIndex = row === next ? 0 : -1;
    next.focus();
  };
}
