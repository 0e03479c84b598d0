// Fetches the live picture. Each frame is asked for, so none ever waits in a queue and a page that does not ask costs nothing.
import { openSocket } from '../api.js';
import { whenAccepted } from '../waiting.js';

const RETRY_MS = 500;

/**
 * wanted() says how many pictures of the next frame to fetch: 1 for the restored, 2 for its original too. It may be a promise, which
 * pauses the picture. onFrame is given { after, before } as bitmaps.
 */
export async function fetchPictures({ wanted, onFrame, onLost }) {
  for (;;) {
    await wanted();
    const socket = openSocket('pictures');
    try {
      const ask = await connect(socket, wanted);
      for (let next = ask(); ;) {
        const jpegs = await next;
        // The next frame is encoded while this one is decoded.
        next = ask();
        next.catch(() => {});
        const [after, before] = await Promise.all(jpegs.map(jpeg => createImageBitmap(jpeg)));
        onFrame({ after, before });
      }
    } catch {
      socket.close();
      onLost();
      await whenAccepted('pictures', RETRY_MS);
    }
  }
}

async function connect(socket, wanted) {
  await new Promise((opened, closed) => Object.assign(socket, { onopen: opened, onclose: closed }));
  return async () => {
    const count = await wanted();
    return new Promise((complete, closed) => {
      const jpegs = [];
      if (socket.readyState !== WebSocket.OPEN) return closed();
      socket.onclose = closed;
      socket.onmessage = ({ data }) => jpegs.push(data) === count && complete(jpegs);
      socket.send(count);
    });
  };
}
