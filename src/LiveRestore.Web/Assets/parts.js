// The page's elements, with their types.

/**
 * The element of an id, which must be there and of that type.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function part(id, type) {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new TypeError(`The page has no ${type.name} called ${id}.`);
}

/**
 * Keeps a list's rows in step with some items. A row is built again only when its item has changed, and the focus follows it.
 * @template {{ id: number }} Item
 * @param {HTMLElement} list
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} build
 */
export function showRows(list, items, build) {
  const former = new Map([...list.querySelectorAll(':scope > [data-id]')].map(row => [row.getAttribute('data-id'), row]));
  const focused = document.activeElement;
  const rows = items.map(item => {
    const [id, content] = [String(item.id), JSON.stringify(item)];
    const old = former.get(id);
    if (old?.getAttribute('data-content') === content) return old;
    const row = build(item);
    Object.assign(row.dataset, { id, content });
    const place = old ? [...old.querySelectorAll('button')].findIndex(button => button === focused) : -1;
    old?.replaceWith(row);
    row.querySelectorAll('button')[place]?.focus();
    return row;
  });
  for (const row of former.values()) if (!rows.includes(row)) row.remove();
  rows.forEach((row, i) => list.children[i] === row || list.insertBefore(row, list.children[i] ?? null));
}

/**
 * A button that shows only an icon.
 * @param {Element} symbol
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function iconButton(symbol, label, onclick) {
  const button = Object.assign(document.createElement('button'), { className: 'icon', title: label, ariaLabel: label, onclick });
  button.append(symbol);
  return button;
}
