// Joins the parts of the page to the program's state, and chooses the screen: start, video, still or live.
import { command, follow, query } from './api.js';
import { FineTuning } from './chain/fine-tuning.js';
import { byId, setLabel, setText } from './dom.js';
import { enableExport } from './file/export.js';
import { FileView } from './file/file.js';
import { QueueView, isUnfinished } from './file/queue.js';
import { enableKeys } from './keys.js';
import { LiveView } from './live/live.js';
import { Mending } from './mending.js';
import { agrees, cover, send } from './messages.js';
import { StartView } from './start/start.js';
import { Viewer } from './viewer.js';

const [catalogue, first] = await Promise.all([query('catalogue'), query('state')]);
const isApp = first.app !== null;
if (!isApp) document.querySelectorAll('[data-app]').forEach(part => part.remove());

const viewer = new Viewer();
const mending = new Mending();
const fineTuning = new FineTuning(catalogue, isApp);
const live = new LiveView(viewer, isApp);
const [start, file, queue] = isApp ? [new StartView(), new FileView(viewer), new QueueView()] : [];
let state = { footage: null };
let screen;
let isBrowsing = false;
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
    viewOf(former)?.close();
    viewOf(footage)?.open(footage);
  }
  showScreen();
  queue?.show(app.exports);
  showTitle();
  if (!footage) return;
  viewOf(footage).show(footage, isCurrent);
  if (isCurrent || isOther) [mending, fineTuning].forEach(part => part.show(footage));
  fineTuning.chain.showTimes(footage.source.timings ?? []);
}

function showScreen() {
  const { footage, app } = state;
  const wanted = footage && !isBrowsing ? footage.source.kind : 'start';
  if (isApp) {
    byId('return').hidden = !(footage && isBrowsing);
    setText(byId('return'), `Back to ${footage?.source.name ?? 'the camera'}`);
  }
  if (wanted === screen) return;
  document.body.dataset.screen = screen = wanted;
  for (const part of document.querySelectorAll('[data-on]')) part.hidden = !part.dataset.on.split(' ').includes(screen);
  (screen === 'start' ? document.body : byId('screen')).append(byId('toasts'));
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

function enableAppButtons() {
  const browse = is => {
    isBrowsing = is;
    file.pause();
    showScreen();
    byId(is ? 'return' : 'open').focus();
  };
  enableExport(() => state.footage);
  byId('open').onclick = () => browse(true);
  byId('return').onclick = () => browse(false);
  byId('close').onclick = () => send('close');
  byId('quit').onclick = async () => {
    const text = state.app.exports.some(isUnfinished) ? 'The exports go on when you start it again.' : 'It closes in every tab.';
    if (await agrees('Quit LiveRestore?', text, 'Quit')) command('quit').catch(() => {});
  };
}
