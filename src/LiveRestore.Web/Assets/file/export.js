// The dialog that puts the open file in the queue.
import { query } from '../api.js';
import { byId, element, setText } from '../dom.js';
import { commandThatWrites, complain } from '../messages.js';
import { choose } from '../start/folders.js';
import { sleep } from '../waiting.js';
import { preciseClock } from '../words.js';

/** current() gives the open footage. */
export function enableExport(current) {
  const [dialog, form] = [byId('exporter'), byId('export-form')];
  let formats;
  let footage;
  let opened = 0;

  function showFormat() {
    const { extension, hasQualities } = formats.find(format => format.id === form.elements.format.value);
    setText(byId('extension'), extension);
    byId('qualities').disabled = !hasQualities;
    byId('qualities').hidden = !formats.some(format => format.hasQualities);
  }

  async function open() {
    const former = form.elements.format?.value;
    const options = await query('export-options');
    [formats, footage] = [options.formats, current()];
    const chosen = formats.find(format => format.id === former) ?? formats[0];
    byId('formats').replaceChildren(...formats.map(format => element('label', {},
      element('input', { type: 'radio', name: 'format', value: format.id, checked: format === chosen }),
      element('b', {}, format.name), element('small', {}, format.purpose))));
    byId('export-name').value = options.name;
    byId('export-folder').value = options.folder;
    setText(byId('export-part'), describePart(footage));
    setText(byId('export-problem'), '');
    form.elements.size.value = footage.plain.size;
    byId('other-size').hidden = footage.plain.size !== 'other';
    byId('start-export').removeAttribute('aria-busy');
    opened++;
    showFormat();
    dialog.showModal();
    byId('start-export').focus();
  }

  byId('export').onclick = () => open().catch(complain);
  byId('formats').onchange = showFormat;
  byId('choose-folder').onclick = async () => {
    byId('export-folder').value = await choose('Export to', 'folders', byId('export-folder').value) || byId('export-folder').value;
  };
  form.onsubmit = async event => {
    event.preventDefault();
    if (byId('start-export').hasAttribute('aria-busy')) return;
    const order = {
      footage: footage.id,
      folder: byId('export-folder').value,
      name: byId('export-name').value,
      format: form.elements.format.value,
      quality: form.elements.quality.value,
      size: form.elements.size.value === 'other' ? null : form.elements.size.value,
    };
    byId('start-export').setAttribute('aria-busy', true);
    const turn = opened;
    while (current()?.diagnosis?.isPending) {
      setText(byId('export-part'), 'It starts when the examination has ended…');
      await sleep(100);
      if (!dialog.open || turn !== opened) return;
    }
    try {
      if (await commandThatWrites('export', order) !== undefined) dialog.close();
    } catch (refusal) {
      setText(byId('export-problem'), refusal.message);
      form.scrollTop = form.scrollHeight;
    }
    byId('start-export').removeAttribute('aria-busy');
  };
}

function describePart({ source, chain, diagnosis }) {
  const isWhole = source.in === null && source.out === null;
  const part = isWhole ? 'The whole video' : `From ${preciseClock(source.in ?? 0)} to ${preciseClock(source.out ?? source.length)}`;
  const isUnchanged = chain.length === 0 && !diagnosis.isPending;
  return (source.kind === 'still' ? `${source.width} × ${source.height}` : part) + (isUnchanged ? ', with nothing mended' : '');
}
