// What is wrong, in plain words, each with a tick for its remedy; and the one strength slider.
import { latestOnly } from './api.js';
import { byId, fromTemplate, setText } from './dom.js';
import { complain, send } from './messages.js';
import { clock } from './words.js';

// More is seldom of use, and stays within reach on a stage's own slider.
const MOST_STRENGTH = 2;
const WITHOUT_REMEDY = { DamagedFile: 'Nothing brings that back. What can be read can be mended and exported.' };
const NOT_AT_WORK = {
  'shares-remedy': 'A remedy above mends this too.',
  'bypassed': 'Not mended at present: its remedy is bypassed.',
  'zero-strength': 'Not mended: the strength is at 0%.',
  'mended-in-part': 'Mended in the range that you chose.',
};
const MENDED_BY = {
  'this-finding': 'Mended. Untick to leave it.',
  'another-finding': 'Mended too, as long as the other finding is ticked.',
  'user': 'Mended by a setting of your own.',
};

export class Mending {
  #rows = new Map();

  constructor() {
    const turn = latestOnly('strength');
    byId('strength').oninput = event => {
      showStrength(event.target.value / 100);
      turn({ factor: event.target.value / 100 }).catch(complain);
    };
    byId('denoise-anyway').onclick = () => send('add', { name: 'denoise' });
  }

  show({ diagnosis, strength, mostStrength }) {
    const isPending = diagnosis?.isPending ?? false;
    const isNoisy = diagnosis?.findings.some(finding => finding.kind === 'Noise') ?? false;
    const hadFocus = document.activeElement === byId('denoise-anyway');
    byId('diagnosis').hidden = diagnosis === null;
    byId('dial').hidden = strength === null;
    byId('denoise-anyway').hidden = strength !== null || isPending || isNoisy;
    byId('strength').max = 100 * Math.min(MOST_STRENGTH, mostStrength ?? MOST_STRENGTH);
    if (strength !== null && !byId('strength').matches(':active')) showStrength(strength);
    if (strength !== null && hadFocus) byId('strength').focus();
    if (diagnosis === null) return;

    const [verdict, advice] = judge(diagnosis);
    setText(byId('verdict'), verdict);
    setText(byId('advice'), advice);
    byId('verdict').className = isPending ? 'busy' : '';
    this.#showFindings(diagnosis.findings);
  }

  #showFindings(findings) {
    if (findings.map(finding => finding.kind).join() !== [...this.#rows.keys()].join()) {
      this.#rows = new Map(findings.map(({ kind }) => [kind, fromTemplate('finding')]));
      byId('findings').replaceChildren(...[...this.#rows.values()].map(row => row.root));
    }
    for (const finding of findings) {
      const { box, summary, remark } = this.#rows.get(finding.kind);
      box.onchange = () => send('mend', { kind: finding.kind, on: box.checked });
      box.checked = finding.owner === 'this-finding' || finding.owner === 'user';
      box.disabled = finding.mending.endsWith('remedy') || finding.owner === 'user';
      remark.dataset.mending = finding.mending;
      setText(summary, finding.summary);
      setText(remark, remarkOn(finding));
    }
  }
}

function judge({ isPending, problem, findings }) {
  if (isPending) return ['Looking for damage…', 'This takes a few seconds.'];
  if (problem) return ['It could not be examined', problem];
  if (findings.length === 0) return ['No damage found', 'The picture looks clean as it is.'];
  if (findings.every(finding => finding.isSuggestion)) return ['It may be fine as it is', ''];
  return [findings.length === 1 ? 'One thing is wrong' : `${findings.length} things are wrong`, ''];
}

function remarkOn({ kind, owner, mending, isSuggestion, times }) {
  const when = times.length === 0 ? '' : `Seen at ${times.map(({ start }) => clock(start)).join(', ')}. `;
  if (mending === 'no-remedy') return when + (WITHOUT_REMEDY[kind] ?? 'LiveRestore has no remedy for this.');
  if (mending !== 'not-mended') return when + (NOT_AT_WORK[mending] ?? MENDED_BY[owner]);
  return when + (isSuggestion ? 'It may be meant. Tick to mend it.' : 'Tick to mend it.');
}

function showStrength(factor) {
  const [slider, percent] = [byId('strength'), Math.round(100 * factor)];
  slider.value = percent;
  slider.setAttribute('aria-valuetext', `${percent}%`);
  slider.style.setProperty('--filled', `${100 * slider.value / slider.max}%`);
  setText(byId('strength-value'), `${percent}%`);
}
