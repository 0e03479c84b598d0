// The dialog that puts every file of the list in the queue.
import { command, query } from '../api.js';
import { setLines, setText } from '../dom.js';
import { toast } from '../messages.js';
import { part } from '../parts.js';
import { choose } from '../start/folders.js';

/**
 * @param {() => import('./list.js').Listing} listing
 * @param {{ name: string }[]} presets The built-in ones.
 */
export function enableExportAll(listing, presets) {
  const dialog = part('list-exporter', HTMLDialogElement);
  const [chain, format, stillFormat, quality, size] = ['chain', 'format', 'still-format', 'quality', 'size']
    .map(name => part(`all-${name}`, HTMLSelectElement));
  const folder = part('all-folder', HTMLInputElement);
  const problem = part('all-problem', HTMLElement);
  const start = part('start-all', HTMLButtonElement);
  const showQuality = () => { quality.disabled = !listing().formats.find(({ id }) => id === format.value)?.hasQualities; };

  part('export-all', HTMLButtonElement).onclick = async () => {
    const { files, formats, stillFormats } = listing();
    /** @type {{ name: string, path: string }[]} */
    const saved = await query('presets').catch(() => []);
    const examined = files.filter(file => !file.isPending && file.problem === null);
    offer(chain, [
      new Option('Each as its row says', '{}'),
      ...examined.map(({ id, name }) => new Option(`All like ${name}`, JSON.stringify({ like: id }))),
      ...saved.map(({ name, path }) => new Option(`All with your preset ${name}`, JSON.stringify({ presetFile: path }))),
      ...presets.filter(({ name }) => name !== 'auto')
        .map(({ name }) => new Option(`All with the preset ${name}`, JSON.stringify({ preset: name }))),
    ]);
    offer(format, formats.map(formatOption));
    offer(stillFormat, stillFormats.map(formatOption));
    part('all-videos', HTMLElement).hidden = files.every(file => file.kind === 'still');
    part('all-stills', HTMLElement).hidden = files.every(file => file.kind !== 'still');
    setText(problem, '');
    showQuality();
    dialog.showModal();
    start.focus();
  };
  format.onchange = showQuality;
  part('all-browse', HTMLButtonElement).onclick = async () => {
    folder.value = await choose('Export to', 'folders', folder.value) || folder.value;
  };
  part('all-form', HTMLFormElement).onsubmit = async event => {
    event.preventDefault();
    if (start.hasAttribute('aria-busy')) return;
    start.setAttribute('aria-busy', 'true');
    try {
      /** @type {{ queued: number, leftOut: string[] }} */
      const { queued, leftOut } = await command('list-export', {
        ...JSON.parse(chain.value),
        format: format.value,
        stillFormat: stillFormat.value,
        quality: quality.value,
        size: size.value || null,
        folder: folder.value,
      });
      setLines(part('list-left-out', HTMLElement), leftOut.map(line => `Not exported. ${line}`), 'note problem');
      toast({ text: queued === 1 ? '1 export is in the queue.' : `${queued} exports are in the queue.`, isWarning: false });
      dialog.close();
    } catch (refusal) {
      setText(problem, /** @type {Error} */ (refusal).message);
    }
    start.removeAttribute('aria-busy');
  };
}

/** @param {import('./list.js').Format} format */
function formatOption({ id, name, purpose }) {
  return new Option(`${name}: ${purpose.toLowerCase()}`, id);
}

/**
 * Replaces a list's options, and keeps what was chosen if it is still offered.
 * @param {HTMLSelectElement} select
 * @param {HTMLOptionElement[]} options
 */
function offer(select, options) {
  const former = select.value;
  select.replaceChildren(...options);
  select.value = options.some(option => option.value === former) ? former : options[0].value;
}
