// What lies behind the strength slider: presets, the chain, undoing, and the command line that does the same.
import { query } from '../api.js';
import { byId, element, setText } from '../dom.js';
import { commandThatWrites, complain, send, toast } from '../messages.js';
import { choose } from '../start/folders.js';
import { ChainView } from './chain.js';
import { enablePicker } from './picker.js';

export class FineTuning {
  #builtIn;

  constructor({ groups, presets }, isApp, playhead) {
    this.chain = new ChainView(groups.flatMap(group => group.stages), playhead);
    this.#builtIn = presets.map(({ name, summary }) => presetButton(name, summary, () => send('preset', { name })));
    byId('presets').append(...this.#builtIn);
    enablePicker(groups, name => this.chain.add(name));
    for (const name of ['undo', 'redo']) byId(name).onclick = () => send(name);
    byId('copy').onclick = copyCommand;
    byId('fine').open = !isApp;
    if (isApp) this.#enableOwnPresets();
  }

  show(footage) {
    this.chain.show(footage.chain);
    for (const button of this.#builtIn) button.setAttribute('aria-pressed', button.value === footage.preset);
    byId('undo').setAttribute('aria-disabled', !footage.canUndo);
    byId('redo').setAttribute('aria-disabled', !footage.canRedo);
    setText(byId('hint'), footage.hint ?? '');
    showCommand(footage.command);
    setText(byId('command-note'), footage.source.isCopy ? `Run it in the folder where you keep “${footage.source.name}”.` : '');
  }

  #enableOwnPresets() {
    byId('fine').addEventListener('toggle', () => byId('fine').open && this.#listOwnPresets());
    byId('load-preset').onclick = async () => {
      const path = await choose('Load a preset', 'presets');
      if (path) send('load-preset', { path });
    };
    byId('save-preset').onclick = () => {
      setText(byId('preset-problem'), '');
      byId('namer').showModal();
    };
    byId('preset-form').onsubmit = async event => {
      event.preventDefault();
      try {
        const saved = await commandThatWrites('save-preset', { name: byId('preset-name').value });
        if (!saved) return;
        byId('namer').close();
        toast({ text: `Saved the preset as ${saved.path}` });
        this.#listOwnPresets();
      } catch (refusal) {
        setText(byId('preset-problem'), refusal.message);
      }
    };
  }

  async #listOwnPresets() {
    const own = await query('presets').catch(complain) ?? [];
    for (const button of [...byId('presets').children].slice(this.#builtIn.length)) button.remove();
    byId('presets').append(...own.map(({ name, path }) => presetButton(name, path, () => send('load-preset', { path }))));
  }
}

function presetButton(name, title, apply) {
  const button = element('button', { value: name, title }, name);
  button.onclick = async () => {
    button.setAttribute('aria-busy', true);
    await apply();
    button.removeAttribute('aria-busy');
  };
  return button;
}

// Each word is a box of its own, so that no line ends in the dashes of an option.
function showCommand(line) {
  if (byId('command').textContent === line) return;
  byId('command').replaceChildren(...line.split(/( )/).map(word => word === ' ' ? word : element('span', {}, word)));
}

function copyCommand() {
  navigator.clipboard.writeText(byId('command').textContent).then(
    () => toast({ text: 'Copied the command line.' }),
    () => {
      byId('fine').open = true;
      getSelection().selectAllChildren(byId('command'));
      toast({ text: 'The browser refused. The command line is selected: copy it by hand.', isWarning: true });
    });
}
