// The list of exports. A row lasts as long as its export, so the focus survives every update.
import { command } from '../api.js';
import { byId, fromTemplate, setLabel, setLines, setText } from '../dom.js';
import { NEEDS_CONSENT, agrees, commandThatWrites, complain, send } from '../messages.js';
import { choose } from '../start/folders.js';
import { roughly } from '../words.js';

const STATES = {
  waiting: { word: 'Waiting', actions: ['pause', 'cancel'] },
  running: { word: 'Exporting', actions: ['pause', 'cancel'] },
  paused: { word: 'Paused', actions: ['resume', 'cancel'] },
  done: { word: 'Done', actions: ['reveal', 'remove'] },
  damaged: { word: 'Done, from a damaged file', actions: ['reveal', 'remove'] },
  failed: { word: 'Failed', actions: ['retry', 'redirect', 'remove'] },
  cancelled: { word: 'Cancelled', actions: ['retry', 'redirect', 'remove'] },
};
const ACTIONS = {
  pause: name => `Pause ${name}`,
  resume: name => `Resume ${name}`,
  retry: name => `Try ${name} again`,
  redirect: name => `Export ${name} to another folder`,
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
      const isNew = !this.#rows.has(job.id);
      if (isNew) this.#rows.set(job.id, createRow(job));
      const row = this.#rows.get(job.id);
      const hasStarted = job.state === 'running' && row.root.dataset.state !== 'running';
      showJob(row, job);
      if (hasStarted) byId('exports').scrollTop = row.root.offsetTop - byId('exports').offsetTop;
    }
  }
}

function createRow({ id, name }) {
  const row = fromTemplate('job');
  const retry = folder => commandThatWrites('export-retry', { id, folder }).catch(complain);
  const special = {
    retry: () => retry(null),
    redirect: () => choose('Export to', 'folders', row.folder).then(folder => folder && retry(folder)),
    remove: () => command('export-remove', { id }).catch(async refusal => {
      if (refusal.status !== NEEDS_CONSENT) complain(refusal);
      else if (await agrees('Throw it away?', refusal.message, 'Throw away')) send('export-remove', { id, discard: true });
    }),
  };
  row.progress.setAttribute('aria-label', name);
  for (const [action, label] of Object.entries(ACTIONS)) {
    setLabel(row[action], label(name));
    row[action].onclick = special[action] ?? (async () => {
      if (action === 'cancel' && !await agrees('Cancel this export?', `What is done of “${name}” is thrown away.`, 'Cancel export')) return;
      send(`export-${action}`, { id });
    });
  }
  byId('exports').prepend(row.root);
  byId('exports').scrollTop = 0;
  return row;
}

function showJob(row, job) {
  const { word, actions } = STATES[job.state];
  const hadFocus = row.root.contains(document.activeElement) && row.root.dataset.state !== job.state;
  row.root.dataset.state = job.state;
  row.folder = job.folder;
  row.name.title = `${job.name}, in ${job.folder}`;
  setText(row.name, job.name);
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
  if (job.state === 'paused') return [job.fraction > 0 ? `it goes on from ${share}` : 'it starts again from the beginning'];
  return [share, isTimed && `about ${roughly(job.secondsLeft)} left`].filter(Boolean);
}
