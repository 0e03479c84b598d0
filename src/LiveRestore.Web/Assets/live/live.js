// A live source: its picture, its figures, recording, and the devices that the app may add.
import { query, whenVisible } from '../api.js';
import { byId, setText } from '../dom.js';
import { complain, send, toast } from '../messages.js';
import { clock, milliseconds } from '../words.js';
import { Chart } from './chart.js';
import { fetchPictures } from './pictures.js';

const LABELS = { full: ['Restored'], partial: ['Partly restored', 'warning'], none: ['Not restored', 'warning'] };

export class LiveView {
  #chart = new Chart(byId('chart'), byId('legend'));
  #viewer;
  #isApp;
  #isOpen = false;
  #isNew = false;
  #onOpen = () => {};
  #hasVirtualCamera = false;

  constructor(viewer, isApp) {
    [this.#viewer, this.#isApp] = [viewer, isApp];
    for (const name of ['bypass', 'record']) {
      byId(name).onclick = () => {
        const on = byId(name).getAttribute('aria-pressed') !== 'true';
        byId(name).setAttribute('aria-pressed', on);
        send(name, { on });
      };
    }
    byId('snapshot').onclick = () => send('snapshot');
    if (isApp) this.#enableDevices();
    fetchPictures({
      wanted: async () => {
        await whenVisible();
        while (!this.#isOpen) await new Promise(resume => { this.#onOpen = resume; });
        return viewer.showsOriginal ? 2 : 1;
      },
      onFrame: frame => this.#isOpen && viewer.show(frame),
      onLost: () => this.#isOpen && viewer.hide(),
    });
  }

  open() {
    this.#isOpen = this.#isNew = true;
    this.#viewer.reset();
    this.#chart.clear();
    this.#onOpen();
    if (this.#isApp) this.#listDevices().catch(complain);
  }

  close() {
    this.#isOpen = false;
    setText(byId('listening'), '');
  }

  show({ source }, isCurrent) {
    const [status, curtain] = source.problem ? ['Stopped', source.problem]
      : source.isConnected ? ['Live', ''] : ['Reconnecting', 'The source is lost. Reconnecting…'];
    setText(byId('status'), byId('status').dataset.status = status);
    setText(byId('source'), byId('source').title = source.description);
    setText(byId('facts'), '');
    setText(byId('listening'), source.openMicrophone ? `Microphone on: ${source.openMicrophone}` : '');
    this.#viewer.curtain(curtain);
    this.#viewer.label(...source.bypassed ? ['Bypassed', 'warning'] : LABELS[source.restoration]);
    this.#chart.add(source.frames);
    showFigures(source.figures);
    if (isCurrent) this.#showSettings(source);

    // What was said before the page opened is old news.
    if (!this.#isNew) source.notices.filter(notice => byId('fine').open || !isOfQuality(notice, source.timings)).forEach(toast);
    this.#isNew = false;
  }

  #showSettings({ recordedSeconds, bypassed, chosenMicrophone, virtualCamera, folder }) {
    const isRecording = recordedSeconds !== null;
    byId('bypass').setAttribute('aria-pressed', bypassed);
    byId('record').setAttribute('aria-pressed', isRecording);
    byId('record').title = `Record the restored picture in ${folder} (R)`;
    byId('snapshot').title = `Save the restored picture in ${folder} (S)`;
    setText(byId('recorded'), isRecording ? `Stop ${clock(recordedSeconds)}` : 'Record');
    if (!this.#isApp) return setText(byId('live-note'), chosenMicrophone ? 'The microphone is opened while you record.' : '');
    if (byId('microphone').value !== (chosenMicrophone ?? '')) byId('microphone').value = chosenMicrophone ?? '';
    byId('microphone').disabled = isRecording;
    byId('virtual-camera').checked = virtualCamera !== null;
    setText(byId('live-note'), virtualCamera ? `In the call, choose the virtual camera ${virtualCamera}.` : '');
  }

  #enableDevices() {
    const refresh = () => this.#isOpen && this.#listDevices().catch(complain);
    byId('microphone').onfocus = byId('microphone').onpointerenter = refresh;
    window.addEventListener('focus', refresh);
    byId('microphone').onchange = event => send('microphone', { name: event.target.value || null });
    byId('virtual-camera').onchange = async ({ target: { checked: on } }) => {
      if (on && !this.#hasVirtualCamera) await this.#listDevices().catch(complain);
      if (!on || this.#hasVirtualCamera) send('virtual-camera', { on });
      else byId('calls').showModal();
    };
  }

  async #listDevices() {
    if (byId('microphone').length === 0) byId('microphone').append(new Option('No sound', ''));
    const { microphones, hasVirtualCamera } = await query('devices');
    this.#hasVirtualCamera = hasVirtualCamera;
    const options = [new Option('No sound', ''), ...microphones.map(each => new Option(each.description, each.name))];
    const [select, { value }] = [byId('microphone'), byId('microphone')];
    if (options.map(option => option.value).join() === [...select.options].map(option => option.value).join()) return;
    select.replaceChildren(...options);
    select.value = value;
  }
}

// These name stages, and the label and the figures already say what matters of them.
const isOfQuality = ({ text, isWarning }, timings) => !isWarning && timings.some(({ label }) => text.startsWith(`${label}: `));

function showFigures({ fps, latencyMs, chainMs, budgetMs, dropped, processorCores }) {
  setText(byId('fps'), fps.toFixed(1));
  setText(byId('latency'), latencyMs === null ? '–' : milliseconds(latencyMs));
  setText(byId('chain-time'), chainMs === null ? '–' : milliseconds(chainMs));
  setText(byId('budget'), budgetMs ? `of ${milliseconds(budgetMs)} ms` : 'ms');
  setText(byId('dropped'), String(dropped));
  setText(byId('processor'), processorCores.toFixed(2));
  byId('chain-time').classList.toggle('warning', budgetMs !== null && chainMs > budgetMs);
}
