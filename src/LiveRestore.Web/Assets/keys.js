// A key presses whatever declares it as its shortcut, unless what has the focus needs that key itself.
const TYPING = 'input[type=text], select, dialog';
const TAKERS = { Space: 'button, summary, input:not([type=range], [type=radio])', ArrowLeft: 'input', ArrowRight: 'input' };

const keysOf = target => target.getAttribute('aria-keyshortcuts').split(' ');

function nameOf({ key, ctrlKey, metaKey, shiftKey }) {
  const name = key === ' ' ? 'Space' : key.length === 1 ? key.toUpperCase() : key;
  const isCommand = ctrlKey || metaKey;
  return [isCommand && 'Control', shiftKey && (isCommand || key.length > 1) && 'Shift', name].filter(Boolean).join('+');
}

/** others maps the keys that press nothing to what they do. */
export function enableKeys(others) {
  const targets = [...document.querySelectorAll('[aria-keyshortcuts]')];

  // After a click, Space is to play and not to press that button again. Only a slider keeps its arrows.
  let usesPointer = false;
  document.addEventListener('pointerdown', () => { usesPointer = true; });
  document.addEventListener('keydown', event => {
    if (event.key === 'Tab') usesPointer = false;
    if (event.defaultPrevented || event.altKey || !event.key) return;
    const name = nameOf(event);
    const taker = name in TAKERS && event.target.closest(TAKERS[name]);
    if (event.target.closest(TYPING) || (taker && (!usesPointer || taker.type === 'range'))) return;
    const target = targets.find(each => keysOf(each).includes(name) && !each.closest('[hidden], [inert]'));
    if (!target && !(name in others)) return;
    event.preventDefault();
    if (taker) taker.blur();
    if (!target) others[name]();
    else if (!event.repeat || name.startsWith('Arrow')) target.click();
  });
}
