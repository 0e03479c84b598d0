// Numbers and names as people read them.
const two = number => String(number).padStart(2, '0');

export const inWords = name => name[0].toUpperCase() + name.slice(1).replaceAll('-', ' ');

export const milliseconds = time => time.toFixed(time < 100 ? 1 : 0);

export const rate = fps => `${Number(fps.toFixed(2))} fps`;

/** 1:05 or 1:01:05. */
export function clock(seconds) {
  const [hours, minutes, rest] = [seconds / 3600, seconds / 60 % 60, seconds % 60].map(Math.floor);
  return hours > 0 ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)}`;
}

/** 1:05.20. */
export function preciseClock(seconds) {
  const hundredths = Math.round(100 * seconds);
  return `${clock(Math.floor(hundredths / 100))}.${two(hundredths % 100)}`;
}

/** A wait, no more exact than it can be known. */
export function roughly(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 55) return `${5 * Math.max(1, Math.ceil(seconds / 5))} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function fileSize(bytes) {
  if (bytes < 1e3) return `${bytes} bytes`;
  const [unit, size] = [['GB', 1e9], ['MB', 1e6]].find(([, least]) => bytes >= least) ?? ['kB', 1e3];
  return `${(bytes / size).toFixed(bytes < 10 * size ? 1 : 0)} ${unit}`;
}
