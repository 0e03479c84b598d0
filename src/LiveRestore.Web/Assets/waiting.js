// Waiting for time to pass, and for the program to come back.

/**
 * @param {number} ms
 * @returns {Promise<void>}
 */
export const sleep = ms => new Promise(resume => setTimeout(resume, ms));

/**
 * Asks by HTTP until a socket would be accepted. Firefox delays every socket by up to a minute once some have failed.
 * @param {string} path The socket's route, under api/.
 * @param {number} retryMs
 * @param {() => boolean} isWanted
 * @returns {Promise<boolean>} False if the socket is no longer wanted.
 */
export async function whenAccepted(path, retryMs, isWanted = () => true) {
  const probe = new URL(`api/${path}`, location.href);
  probe.searchParams.set('probe', '');
  do {
    await sleep(retryMs);
    if (!isWanted()) return false;
  } while (!await fetch(probe).then(response => response.ok, () => false));
  return isWanted();
}
