// The start screen: folders, recent files, cameras and the sample; and a file that is dropped anywhere on the page.
import { command, query, upload } from '../api.js';
import { byId, element, icon, setText } from '../dom.js';
import { complain, cover, send } from '../messages.js';
import { rate } from '../words.js';
import { FolderView, entryRow } from './folders.js';

// What opens at once shows no dialog.
const QUICK_MS = 400;

export class StartView {
  #folders = new FolderView(byId('start-folders'), 'media', path => this.#openFile(path));
  #isOpening = false;

  constructor() {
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

  #openFile(path) {
    this.#open(`Opening ${path.split(/[\\/]/).at(-1)}…`, () => command('open', { path }));
  }

  /** work is given a signal, which is aborted if the user cancels. */
  async #open(heading, work, canCancel = false) {
    if (this.#isOpening) return;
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

  #cameraRow({ index, name, forbidden, modes }) {
    const describe = ({ width, height, frameRate }) => `${width} × ${height}${frameRate > 0 ? `, ${rate(frameRate)}` : ''}`;
    const mode = element('select', { ariaLabel: `Size and rate of ${name}`, hidden: modes.length === 0 },
      new Option('Usual size', ''), ...modes.map((each, i) => new Option(describe(each), i)));
    const onclick = () => this.#open(`Starting ${name}…`, () => command('open-camera', { index, ...modes[mode.value] }));
    const title = forbidden ? 'You may not use this camera. On Linux, join the group “video”.' : name;
    return element('li', {}, element('button', { onclick, title }, icon('camera'), element('span', {}, name)), mode);
  }

  #enableDropping() {
    const hasFiles = event => event.dataTransfer.types.includes('Files');
    document.ondragover = event => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      cover('Drop it to open it', 'A video, a photo or a preset');
    };
    document.ondragleave = event => event.relatedTarget || cover();
    document.ondrop = event => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      cover();
      const [file, ...others] = event.dataTransfer.files;
      if (others.length > 0) complain({ message: `One file is open at a time, so this is “${file.name}”.` });
      if (file) this.#open(`Copying ${file.name}…`, signal => receive(file, signal), true);
    };
  }
}

async function receive(file, signal) {
  await command('check-room', { bytes: file.size });
  await upload(file, share => { byId('waiting-progress').value = share; }, signal);
}
