// Joins the parts of the page to the program's state, and chooses the screen: start, list, video, still or live.
import { command, follow, query } from './api.js';
import { FineTuning } from './chain/fine-tuning.js';
import { byId, setLabel, setText } from './dom.js';
import { enableExport } from './file/export.js';
import { FileView } from './file/file.js';
import { QueueView, isUnfinished } from './file/queue.js';
import { mayEndRecording, showJournal } from './journal.js';
import { enableKeys } from './keys.js';
import { ListView } from './list/list.js';
import { LiveView } from './live/live.js';
import { Mending } from './mending.js';
import { agrees, cover, send } from './messages.js';
import { PlainControls } from './plain-controls.js';
import { StartView } from './start/start.js';
import { Viewer } from './viewer.js';

const [catalogue, first] = await Promise.all([query('catalogue'), query('state')]);
const isApp = first.app !== null;
if (!isApp) document.querySelectorAll('[data-app]').forEach(part => part.remove());

const viewer = new Viewer();
const mending = new Mending();
const fineTuning = new FineTuning(catalogue, isApp, () => file.time);
const live = new LiveView(viewer, isApp);
const [start, file, queue] = isApp ? [new StartView(() => browse('list')), new FileView(viewer), new QueueView()] : [];
const openFile = isApp ? path => start.openFile(path) : undefined;
const list = isApp ? new ListView(openFile, catalogue.presets) : undefined;
const plain = new PlainControls(() => {
  file?.pause();
  return file?.time ?? 0;
});
let state = { footage: null };
let screen;
let isBrowsing = false;
let isInList = false;
let isLost = false;

enableButtons();
if (isApp) enableAppButtons();
enableKeys(viewer.keys);
follow(show, () => setLost(true));

function viewOf(footage) {
  return footage && (footage.source.kind === 'live' ? live : file);
}

function show(next, isCurrent) {
  const [former, { footage, app }] = [state.footage, state = next];
  const isOther = footage?.id !== former?.id;
  if (isLost) setLost(false);
  if (isOther) {
    isBrowsing = false;
    document.body.dataset.kind = footage?.source.kind ?? '';
    plain.close();
    viewOf(former)?.close();
    viewOf(footage)?.open(footage);
  }
  showScreen();
  queue?.show(app.exports);
  list?.show(app.list, screen === 'list');
  showJournal(state.journal, footage?.source.recordedSeconds ?? null, openFile);
  showTitle();
  if (!footage) return;
  viewOf(footage).show(footage, isCurrent);
  if (isCurrent || isOther) [mending, plain, fineTuning].forEach(part => part.show(footage));
  else if (footage.diagnosis?.isPending) mending.show(footage);
  fineTuning.chain.showTimes(footage.source.timings ?? []);
}

function showScreen() {
  const { footage, app } = state;
  const wanted = footage && !isBrowsing ? footage.source.kind : isInList ? 'list' : 'start';
  if (isApp) {
    byId('return').hidden = !(footage && isBrowsing);
    setText(byId('return'), `Back to ${footage?.source.name ?? 'the camera'}`);
  }
  if (wanted === screen) return;
  document.body.dataset.screen = screen = wanted;
  for (const part of document.querySelectorAll('[data-on]')) part.hidden = !part.dataset.on.split(' ').includes(screen);
  (screen === 'start' || screen === 'list' ? document.body : byId('screen')).append(byId('toasts'));
  if (screen === 'start') start.enter(app.problem ?? '');
}

function showTitle() {
  const running = state.app?.exports.find(job => job.state === 'running' && job.fraction !== null);
  const share = running && `${Math.floor(100 * running.fraction)}%`;
  const title = [share, state.footage?.source.name, 'LiveRestore'].filter(Boolean).join(' · ');
  if (document.title !== title) document.title = title;
}

function setLost(lost) {
  isLost = lost;
  for (const part of document.querySelectorAll('.top, main')) part.inert = lost;
  if (!lost) return cover();
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
  setText(byId('listening'), '');
  cover('LiveRestore has stopped', isApp
    ? 'You can close this tab. Exports that are not finished go on when you start it again.'
    : 'The page goes on when it is started again at the same address.');
}

function enableButtons() {
  for (const button of document.querySelectorAll('button[aria-label]:not(.plain)')) setLabel(button, button.getAttribute('aria-label'));
  for (const address of document.querySelectorAll('.view-address')) address.textContent = new URL('view', location.href);
  byId('help').onclick = () => byId('about').showModal();
  for (const dialog of document.querySelectorAll('dialog')) {
    dialog.querySelector('.close').onclick = () => dialog.close();
    if (!dialog.querySelector('footer')) dialog.onclick = event => event.target === dialog && dialog.close();
  }
}

function browse(place) {
  [isBrowsing, isInList] = [place !== undefined, place ? place === 'list' : isInList];
  file.pause();
  showScreen();
  byId(place ? 'return' : 'open').focus();
}

function enableAppButtons() {
  enableExport(() => state.footage);
  byId('open').onclick = () => browse('start');
  byId('show-list').onclick = () => browse('list');
  byId('return').onclick = () => browse();
  byId('close').onclick = async () => await mayEndRecording('close') && send('close');
  byId('quit').onclick = async () => {
    const text = state.app.exports.some(isUnfinished) ? 'The exports go on when you start it again.' : 'It closes in every tab.';
    const isRecording = (state.footage?.source.recordedSeconds ?? null) !== null;
    if (await (isRecording ? mayEndRecording('quit') : agrees('Quit LiveRestore?', text, 'Quit'))) command('quit').catch(() => {});
  };
}
