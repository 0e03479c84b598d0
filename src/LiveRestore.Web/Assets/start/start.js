// The start screen: folders, recent files, cameras and the sample; and a file that is dropped anywhere on the page.
import { command, query, upload } from '../api.js';
import { byId, element, icon, setText } from '../dom.js';
import { mayEndRecording } from '../journal.js';
import { complain, cover, send } from '../messages.js';
import { rate } from '../words.js';
import { FolderView, entryRow } from './folders.js';
import { Ticks, severalIn } from './gathering.js';

// What opens at once shows no dialog.
const QUICK_MS = 400;

export class StartView {
  #ticks = new Ticks(() => this.#folders.path, work => this.#gather('Adding to the list…', work));
  #folders = new FolderView(byId('start-folders'), 'media', path => this.#openFile(path), this.#ticks);
  #isOpening = false;
  #showList;

  constructor(showList) {
    this.#showList = showList;
    byId('sample').onclick = () => this.#open('Adding noise to the sample…', () => command('open-sample'));
    byId('live-sample').onclick = () => this.#open('Starting the sample…', () => command('open-live-sample'));
    byId('find-cameras').onclick = () => this.#listCameras().catch(complain);
    byId('forget').onclick = () => send('forget-recent').then(() => this.enter());
    this.#enableDropping();
  }

  enter(problem = '') {
    setText(byId('start-problem'), problem);
    Promise.all([this.#folders.go(), this.#listRecent(), this.#listCameras()]).catch(complain);
  }

  openFile(path) {
    this.#openFile(path);
  }

  #gather(heading, work, canCancel = false) {
    this.#open(heading, signal => work(signal).then(this.#showList), canCancel, false);
  }

  #openFile(path) {
    this.#open(`Opening ${path.split(/[\\/]/).at(-1)}…`, () => command('open', { path }));
  }

  /** work is given a signal, which is aborted if the user cancels. */
  async #open(heading, work, canCancel = false, closesCamera = true) {
    if (this.#isOpening || (closesCamera && !await mayEndRecording('open it'))) return;
    const [dialog, cancelling] = [byId('waiting'), new AbortController()];
    const showing = setTimeout(() => dialog.showModal(), QUICK_MS);
    this.#isOpening = true;
    setText(byId('waiting-heading'), heading);
    setText(byId('start-problem'), '');
    byId('waiting-progress').removeAttribute('value');
    byId('waiting-footer').hidden = !canCancel;
    dialog.onclose = () => cancelling.abort();
    try {
      await work(cancelling.signal);
    } catch (refusal) {
      if (byId('start').hidden) complain(refusal);
      else setText(byId('start-problem'), refusal.message);
    }
    clearTimeout(showing);
    dialog.close();
    this.#isOpening = false;
  }

  async #listRecent() {
    const { recent, hasSample, warning } = await query('home');
    byId('sample').hidden = byId('live-sample').hidden = !hasSample;
    setText(byId('start-warning'), warning ?? '');
    byId('recent').replaceChildren(
      ...recent.map(file => entryRow(file, () => this.#openFile(file.path), element('small', {}, file.folder))));
    byId('forget').hidden = recent.length === 0;
    byId('no-recent').hidden = recent.length > 0;
  }

  async #listCameras() {
    const cameras = await query('cameras');
    byId('cameras').replaceChildren(...cameras.map(camera => this.#cameraRow(camera)));
    setText(byId('no-camera'), cameras.length > 0 ? '' : 'No camera is connected. Plug one in to clean it up for a call or a recording.');
  }

  #cameraRow({ index, name, forbidden, modes, lastMode }) {
    const describe = ({ width, height, frameRate }) => `${width} × ${height}${frameRate > 0 ? `, ${rate(frameRate)}` : ''}`;
    const mode = element('select', { ariaLabel: `Size and rate of ${name}`, hidden: modes.length === 0 },
      new Option('Usual size', ''), ...modes.map((each, i) => new Option(describe(each), i, false, i === lastMode)));
    const onclick = () => this.#open(`Starting ${name}…`, () => command('open-camera', { index, ...modes[mode.value] }));
    const title = forbidden ? 'You may not use this camera. On Linux, join the group “video”.' : name;
    return element('li', {}, element('button', { onclick, title }, icon('camera'), element('span', {}, name)), mode);
  }

  #enableDropping() {
    const hasFiles = event => event.dataTransfer.types.includes('Files');
    document.ondragover = event => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      cover('Drop it to open it', 'A video, a photo or a preset. Several files or a folder go into the list.');
    };
    document.ondragleave = event => event.relatedTarget || cover();
    document.ondrop = event => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      cover();
      const [several, [file]] = [severalIn(event.dataTransfer), event.dataTransfer.files];
      if (several) this.#gather('Copying the files…', async signal => receiveAll(await several(), signal), true);
      else if (file) this.#open(`Copying ${file.name}…`, signal => receive(file, signal), true, !/\.json$/i.test(file.name));
    };
  }
}

async function receive(file, signal) {
  await command('check-room', { bytes: file.size });
  await upload(file, share => { byId('waiting-progress').value = share; }, signal);
}

async function receiveAll(files, signal) {
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  let copied = 0;
  await command('check-room', { bytes });
  for (const file of files) {
    if (signal.aborted) return;
    await upload(file, share => { byId('waiting-progress').value = (copied + share * file.size) / bytes || 0; }, signal, true);
    copied += file.size;
  }
}
