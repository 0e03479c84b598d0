// One control for one declared parameter. Values are text, as on the command line; null is the default.
import { element, fromTemplate, setText } from '../dom.js';
import { inWords } from '../words.js';

const MOST_EVEN_STOPS = 100;
const ROUND_NUMBERS = [1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9];

const KINDS = { integer: numeric, number: numeric, choice, switch: toggle, text, file };

let made = 0;

/** Returns the control's root, and show(value), which displays what the program has. change(value) is a promise that may be refused. */
export function createControl(parameter, change) {
  const { root, label, field, unit, reset, help, problem } = fromTemplate('control');
  const id = `control-${++made}`;
  const complain = reason => {
    setText(problem, reason);
    input.setAttribute('aria-invalid', reason !== '');
    if (reason) problem.scrollIntoView({ block: 'nearest' });
  };
  const set = value => change(value).then(() => complain(''), refusal => complain(`Not applied. ${refusal.message}`));
  const { input, slider, display } = KINDS[parameter.type](parameter, set);

  // What is being typed is not overwritten, and what was refused stays to be corrected.
  let isTyping = false;
  input.addEventListener('input', () => { isTyping = true; });
  for (const ending of ['change', 'blur']) input.addEventListener(ending, () => { isTyping = false; });
  root.addEventListener('keydown', event => {
    if (event.key !== 'Escape') return;
    isTyping = false;
    complain('');
  });

  Object.assign(label, { htmlFor: input.id = id, textContent: inWords(parameter.name) });
  Object.assign(help, { id: `${id}-help`, textContent: describe(parameter) });
  root.dataset.parameter = parameter.name;
  root.title = help.textContent;
  for (const part of [input, slider]) part?.setAttribute('aria-describedby', help.id);
  unit.textContent = KINDS[parameter.type] === numeric ? parameter.unit ?? '' : '';
  field.append(input);
  if (slider) help.before(slider);
  reset.setAttribute('aria-label', `Reset ${parameter.name}`);
  reset.onclick = () => set(null).then(() => input.focus());

  let shown;
  return {
    root,
    show(value) {
      if (value !== shown && !root.matches(':focus-within')) complain('');
      shown = value;
      const isRefused = problem.textContent !== '';
      reset.hidden = (value === undefined && !isRefused) || parameter.type === 'file';
      if (!isTyping && !isRefused && !slider?.matches(':active')) display(value ?? parameter.default);
    },
  };
}

function describe({ summary, automatic, type }) {
  if (type === 'file') return `${summary}. Only the command line or a preset names a file.`;
  return automatic ? `${summary}. Auto: ${automatic}.` : `${summary}.`;
}

function typed(properties, set) {
  const input = element('input', { type: 'text', autocomplete: 'off', spellcheck: false, ...properties });
  input.addEventListener('change', () => set(input.value.trim() || null));
  return input;
}

function write(input, value) {
  if (input.value !== (value ?? '')) input.value = value ?? '';
}

function numeric(parameter, set) {
  const placeholder = parameter.default ?? (parameter.automatic ? 'auto' : 'none');
  const input = typed({ className: 'number', inputMode: 'decimal', placeholder }, set);
  if (parameter.min === null || parameter.max === null) return { input, display: value => write(input, value) };

  const stops = stopsOf(parameter);
  const slider = element('input', { type: 'range', min: 0, max: stops.length - 1 });
  slider.setAttribute('aria-label', inWords(parameter.name));
  const display = value => {
    const distances = stops.map(stop => Math.abs(stop - (value ?? 0)));
    write(input, value);
    write(slider, String(distances.indexOf(Math.min(...distances))));
    slider.setAttribute('aria-valuetext', value ?? placeholder);
    slider.classList.toggle('unset', value === null);
    slider.style.setProperty('--filled', `${100 * slider.value / slider.max}%`);
  };
  slider.addEventListener('input', () => {
    display(String(stops[slider.value]));
    set(input.value);
  });
  return { input, slider, display };
}

/** The values that a slider stops at: even steps over a short range, and round numbers in even ratios over a wide one. */
function stopsOf({ type, min, max, default: usual }) {
  const isWhole = type === 'integer';
  const isShort = isWhole ? max - min <= 20 : min <= 0 && max - min >= 1 && max - min <= 16;
  const values = [min, max, Number(usual ?? min), 0];
  if (isShort) {
    const step = isWhole ? 1 : [0.01, 0.02, 0.05, 0.1, 0.2].find(size => (max - min) / size <= MOST_EVEN_STOPS);
    for (let i = Math.ceil(min / step); i * step < max; i++) values.push(i * step);
  } else {
    const lowest = Math.floor(Math.log10(min > 0 ? min : max / 1000));
    for (let power = lowest; 10 ** power < max; power++) {
      values.push(...ROUND_NUMBERS.flatMap(number => [number * 10 ** power, -number * 10 ** power]));
    }
  }
  const rounded = values.map(value => isWhole ? Math.round(value) : Number(value.toPrecision(6)));
  return [...new Set(rounded)].filter(value => value >= min && value <= max).sort((a, b) => a - b);
}

function choice(parameter, set) {
  const automatic = parameter.default === null ? [new Option('auto', '')] : [];
  const input = element('select', { onchange: () => set(input.value || null) },
    ...automatic, ...parameter.choices.map(name => new Option(name)));
  return { input, display: value => write(input, value) };
}

function toggle(parameter, set) {
  const input = element('input', { type: 'checkbox', onchange: () => set(String(input.checked)) });
  input.setAttribute('role', 'switch');
  return { input, display: value => { input.checked = value === 'true'; } };
}

function text(parameter, set) {
  const input = typed({ className: 'wide', placeholder: parameter.unit ?? '' }, set);
  return { input, display: value => write(input, value) };
}

function file() {
  const input = element('output');
  return { input, display: value => setText(input, value ?? 'none') };
}
