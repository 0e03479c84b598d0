// The dialog that finds a stage to add, by its name or by the damage that it mends. The program ranks them.
import { query } from '../api.js';
import { byId, element, fromTemplate } from '../dom.js';
import { complain } from '../messages.js';

export function enablePicker(groups, add) {
  const [dialog, search, offers] = [byId('picker'), byId('search'), byId('offers')];
  const stages = new Map(groups.flatMap(group => group.stages).map(stage => [stage.name, stage]));
  const found = () => [...offers.querySelectorAll('.offer')];
  let searching;

  function offer(stage) {
    const { root, name, summary } = fromTemplate('offer');
    name.textContent = root.value = stage.name;
    summary.textContent = stage.summary;
    if (stage.suits) root.title = `Suits ${stage.suits}`;
    root.onclick = () => {
      dialog.close();
      add(stage.name);
    };
    return root;
  }

  async function list() {
    const words = search.value.trim();
    const names = words && await query('search', { words });
    if (words !== search.value.trim()) return;
    offers.replaceChildren(...words
      ? names.map(name => offer(stages.get(name)))
      : groups.flatMap(group => [element('h3', {}, group.heading), ...group.stages.map(offer)]));
    byId('no-offer').hidden = found().length > 0;
  }

  search.oninput = () => { searching = list().catch(complain); };
  dialog.onkeydown = event => {
    const stops = [search, ...found()];
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      stops[stops.indexOf(event.target) + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
    } else if (event.key === 'Enter' && event.target === search) {
      searching.then(() => dialog.open && found()[0]?.click());
    } else {
      return;
    }
    event.preventDefault();
  };
  byId('add').onclick = () => {
    byId('fine').open = true;
    search.value = '';
    search.oninput();
    dialog.showModal();
  };
}
