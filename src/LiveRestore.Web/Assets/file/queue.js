// The list of exports. A row lasts as long as its export, so the focus survives every update.
import { byId, fromTemplate, setLabel, setLines, setText } from '../dom.js';
import { agrees, send } from '../messages.js';
import { roughly } from '../words.js';

const STATES = {
  waiting: { word: 'Waiting', actions: ['pause', 'cancel'] },
  running: { word: 'Exporting', actions: ['pause', 'cancel'] },
  paused: { word: 'Paused', actions: ['resume', 'cancel'] },
  done: { word: 'Done', actions: ['reveal', 'remove'] },
  damaged: { word: 'Done, from a damaged file', actions: ['reveal', 'remove'] },
  failed: { word: 'Failed', actions: ['retry', 'remove'] },
  cancelled: { word: 'Cancelled', actions: ['retry', 'remove'] },
};
const ACTIONS = {
  pause: name => `Pause ${name}`,
  resume: name => `Resume ${name}`,
  retry: name => `Try ${name} again`,
  reveal: name => `Show the folder of ${name}`,
  cancel: name => `Cancel ${name}`,
  remove: name => `Take ${name} off the list`,
};

export const isUnfinished = job => STATES[job.state].actions.includes('cancel');

export class QueueView {
  #rows = new Map();

  show(jobs) {
    byId('queue').hidden = jobs.length === 0;
    for (const [id, row] of this.#rows) {
      if (jobs.some(job => job.id === id)) continue;
      row.root.remove();
      this.#rows.delete(id);
    }
    for (const job of jobs) {
      if (!this.#rows.has(job.id)) this.#rows.set(job.id, createRow(job));
      showJob(this.#rows.get(job.id), job);
    }
  }
}

function createRow({ id, name, folder }) {
  const row = fromTemplate('job');
  Object.assign(row.name, { textContent: name, title: `${name}, in ${folder}` });
  row.progress.setAttribute('aria-label', name);
  for (const [action, label] of Object.entries(ACTIONS)) {
    setLabel(row[action], label(name));
    row[action].onclick = async () => {
      if (action === 'cancel' && !await agrees('Cancel this export?', `What is done of “${name}” is thrown away.`, 'Cancel export')) return;
      send(`export-${action}`, { id });
    };
  }
  byId('exports').prepend(row.root);
  byId('exports').scrollTop = 0;
  return row;
}

function showJob(row, job) {
  const { word, actions } = STATES[job.state];
  const hadFocus = row.root.contains(document.activeElement) && row.root.dataset.state !== job.state;
  row.root.dataset.state = job.state;
  for (const action of Object.keys(ACTIONS)) row[action].hidden = !actions.includes(action);
  if (hadFocus) row[actions[0]].focus();
  row.progress.hidden = !isUnfinished(job);
  if (job.fraction === null && job.state === 'running') row.progress.removeAttribute('value');
  else row.progress.value = job.fraction ?? 0;
  setText(row.state, word);
  setText(row.detail, detailsOf(job).map(detail => ` · ${detail}`).join(''));
  setText(row.message, job.message ?? '');
  row.message.className = `note ${job.state === 'failed' ? 'problem' : 'warning'}`;
  setLines(row.warnings, job.warnings, 'note warning');
}

function detailsOf(job) {
  if (!isUnfinished(job)) return job.state === 'done' ? [`in ${job.folder}`] : [];
  const isTimed = job.state === 'running' && job.secondsLeft !== null;
  const share = job.fraction !== null && `${Math.floor(100 * job.fraction)}%`;
  return [share, isTimed && `about ${roughly(job.secondsLeft)} left`].filter(Boolean);
}
