// Talks to the program. Commands go one at a time and in order, and the state is never shown from before one of them.
const POLL_MS = 250;
const GONE = 'LiveRestore does not answer.';

let queue = Promise.resolve();
let unanswered = 0;
let sent = 0;
let wake = () => {};

async function request(path, options) {
  const response = await fetch(`api/${path}`, options).catch(() => { throw new Error(GONE); });
  const text = await response.text();
  if (!response.ok) throw Object.assign(new Error(text), { status: response.status });
  return text ? JSON.parse(text) : null;
}

export const query = (name, values = {}) => request(`${name}?${new URLSearchParams(values)}`);

// Addresses are relative, because the page's own may begin with a secret.
export const openSocket = path => new WebSocket(new URL(`api/${path}`, location.href.replace(/^http/, 'ws')));

/** Sends a file. onProgress is given the share that has gone. */
export function upload(file, onProgress, signal, isForList = false) {
  const transfer = new XMLHttpRequest();
  signal.onabort = () => transfer.abort();
  return new Promise((done, fail) => {
    transfer.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    transfer.onload = () => transfer.status === 200 ? done() : fail(new Error(transfer.responseText));
    transfer.onerror = () => fail(new Error(`“${file.name}” could not be copied. Find it in the list of folders instead.`));
    transfer.onabort = () => done();
    transfer.open('PUT', `api/drop?${new URLSearchParams({ name: file.name })}${isForList ? '&list' : ''}`);
    transfer.send(file);
  }).finally(() => wake());
}

/** A body that is a function is called when its turn comes, so that a dragged slider sends only its latest value. */
export function command(name, body = {}) {
  unanswered++;
  sent++;
  const answer = queue.then(() => request(name, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(typeof body === 'function' ? body() : body),
  }));
  queue = answer.catch(() => {}).then(() => {
    if (--unanswered === 0) wake();
  });
  return answer;
}

/** Follows the program for ever. onState is also told whether the state reflects every command. */
export async function follow(onState, onLost) {
  let run;
  let seen = {};
  for (;;) {
    await whenVisible();
    const [wasIdle, sentBefore] = [unanswered === 0, sent];
    const state = await query('state', seen).catch(onLost);
    if (state) {
      if ((run ??= state.run) !== state.run) return location.reload();
      seen = cursors(state.footage, seen);
      onState(state, wasIdle && sent === sentBefore);
    }
    if (state && unanswered === 0 && !(wasIdle && sent === sentBefore)) continue;
    await new Promise(resume => setTimeout(wake = resume, state ? POLL_MS : 4 * POLL_MS));
  }
}

/** The last notice and frame that the page has, so that they are not sent again. */
function cursors(footage, former) {
  if (footage?.source.kind !== 'live') return {};
  const { notice = -1, frame = -1 } = former.footage === footage.id ? former : {};
  const { notices, frames } = footage.source;
  return { footage: footage.id, notice: notices.at(-1)?.number ?? notice, frame: frames.at(-1)?.sequence ?? frame };
}

/** A command of which only the last is sent, of those that are made while it waits its turn. */
export function latestOnly(name) {
  let body;
  let waiting;
  return latest => {
    body = latest;
    return waiting ??= command(name, () => {
      waiting = undefined;
      return body;
    });
  };
}

export async function whenVisible() {
  while (document.hidden) await new Promise(resume => document.addEventListener('visibilitychange', resume, { once: true }));
}
