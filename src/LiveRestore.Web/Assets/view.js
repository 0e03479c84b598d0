// The bare picture, for OBS. It goes black while the program is away, and comes back with it.
import { fetchPictures } from './live/pictures.js';

const canvas = document.getElementById('after');
fetchPictures({
  wanted: () => 1,
  onFrame({ after }) {
    if (canvas.width !== after.width || canvas.height !== after.height) Object.assign(canvas, { width: after.width, height: after.height });
    canvas.getContext('bitmaprenderer').transferFromImageBitmap(after);
    canvas.hidden = false;
  },
  onLost: () => { canvas.hidden = true; },
});
