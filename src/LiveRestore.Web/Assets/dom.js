// Building the page. Text only ever enters it as text, so no name can become markup.
export const byId = id => document.getElementById(id);

/** A copy of a template, and its parts by their data-part names. */
export function fromTemplate(id) {
  const root = byId(id).content.firstElementChild.cloneNode(true);
  return { root, ...Object.fromEntries([...root.querySelectorAll('[data-part]')].map(part => [part.dataset.part, part])) };
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves equal text alone, which keeps a selection in it and a screen reader quiet. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export function icon(name) {
  const [svg, use] = ['svg', 'use'].map(tag => document.createElementNS('http://www.w3.org/2000/svg', tag));
  use.setAttribute('href', `#i-${name}`);
  svg.append(use);
  return svg;
}

/** Names a button that shows only an icon, for the eye and for a screen reader. */
export function setLabel(button, label) {
  const key = button.getAttribute('aria-keyshortcuts')?.split(' ')[0].replace('Control', 'Ctrl').replace('Arrow', '');
  button.setAttribute('aria-label', label);
  button.title = key ? `${label} (${key})` : label;
}

/** A list of lines that is rebuilt only when they change. */
export function setLines(list, lines, className) {
  if (list.textContent !== lines.join('')) list.replaceChildren(...lines.map(line => element('li', { className }, line)));
}

export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
