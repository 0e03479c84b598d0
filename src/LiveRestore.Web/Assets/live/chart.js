// The rolling chart: the stages' times stacked against the budget, the latency above them, and a mark for each dropped frame.
import { element } from '../dom.js';

const SPAN_MS = 15000;
const TICK_MS = 5000;
const MARGIN = { left: 48, right: 4, top: 8, bottom: 20 };
const STAGE_COLORS = ['#2bbf9f', '#5a9bf5', '#b388f0', '#ec7fb4', '#9cc44d', '#45bcd9', '#f29a66', '#93a0f5'];
const [LATENCY, BUDGET, DROP, GRID, LABEL] = ['--text', '--warning', '--danger', '--line', '--quiet'].map(name => `var(${name})`);

const colors = new Map();

// A canvas does not know the theme's variables.
const paint = color => color.replace(/^var\((.*)\)$/, (_, name) => getComputedStyle(document.documentElement).getPropertyValue(name));

export function colorOf(label) {
  if (!colors.has(label)) colors.set(label, STAGE_COLORS[colors.size % STAGE_COLORS.length]);
  return colors.get(label);
}

export class Chart {
  #frames = [];
  #canvas;
  #legend;

  constructor(canvas, legend) {
    [this.#canvas, this.#legend] = [canvas, legend];
    new ResizeObserver(() => this.#draw()).observe(canvas);
  }

  clear() {
    this.#frames = [];
  }

  add(frames) {
    if (frames.length === 0) return;
    const oldest = frames.at(-1).capturedMs - SPAN_MS;
    this.#frames = [...this.#frames, ...frames].filter(frame => frame.capturedMs >= oldest);
    this.#draw();
  }

  #draw() {
    const frames = this.#frames;
    if (frames.length === 0) return;
    const labels = [...new Set([frames.at(-1), ...frames].flatMap(frame => Object.keys(frame.stages)))];
    const plot = new Plot(this.#canvas, frames);
    plot.axes();
    for (let count = labels.length; count > 0; count--) {
      const stacked = labels.slice(0, count);
      plot.area(colorOf(stacked.at(-1)), frame => stacked.reduce((sum, label) => sum + (frame.stages[label] ?? 0), 0));
    }
    plot.line(BUDGET, [5, 4], frame => frame.budgetMs);
    plot.line(LATENCY, [], frame => frame.latencyMs);
    plot.marks(DROP, frames.filter((frame, i) => i > 0 && frame.sequence > frames[i - 1].sequence + 1));
    this.#legend.replaceChildren(
      ...labels.map(label => key(label, colorOf(label), 'area')),
      key('latency', LATENCY, 'line'), key('budget', BUDGET, 'dashes'), key('dropped', DROP, 'mark'));
  }
}

function key(name, color, className) {
  const item = element('li', { className }, name);
  item.style.setProperty('--color', color);
  return item;
}

class Plot {
  constructor(canvas, frames) {
    const { clientWidth: width, clientHeight: height } = canvas;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    this.pen = canvas.getContext('2d');
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.frames = frames;
    this.nowMs = frames.at(-1).capturedMs;

    // A rare slow frame leaves the chart rather than flatten the rest.
    const latencies = frames.map(frame => frame.latencyMs).sort((a, b) => a - b);
    const highest = 1.1 * Math.max(latencies[Math.floor(0.97 * latencies.length)], frames.at(-1).budgetMs, 1);
    const decade = 10 ** Math.floor(Math.log10(highest / 4));
    this.stepMs = [1, 2, 5, 10].map(factor => factor * decade).find(step => 4 * step >= highest);
    this.steps = Math.ceil(highest / this.stepMs);

    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    this.x = atMs => right - (right - MARGIN.left) * (this.nowMs - atMs) / SPAN_MS;
    this.y = timeMs => bottom - (bottom - MARGIN.top) * Math.min(1, timeMs / (this.steps * this.stepMs));
  }

  axes() {
    const { pen, x, y, nowMs } = this;
    Object.assign(pen, { font: `11px ${getComputedStyle(pen.canvas).fontFamily}`, textAlign: 'right', textBaseline: 'middle' });
    for (let i = 0; i <= this.steps; i++) {
      const level = Math.round(y(i * this.stepMs));
      pen.fillStyle = paint(GRID);
      pen.fillRect(MARGIN.left, level, x(nowMs) - MARGIN.left, 1);
      pen.fillStyle = paint(LABEL);
      pen.fillText(`${Number((i * this.stepMs).toPrecision(3))} ms`, MARGIN.left - 6, level);
    }
    for (let agoMs = 0; agoMs <= SPAN_MS; agoMs += TICK_MS) {
      pen.textAlign = agoMs === 0 ? 'right' : agoMs === SPAN_MS ? 'left' : 'center';
      pen.fillText(agoMs === 0 ? 'now' : `−${agoMs / 1000} s`, x(nowMs - agoMs), y(0) + 13);
    }
  }

  area(color, timeOf) {
    this.#trace(timeOf);
    this.pen.lineTo(this.x(this.nowMs), this.y(0));
    this.pen.lineTo(this.x(this.frames[0].capturedMs), this.y(0));
    this.pen.fillStyle = color;
    this.pen.fill();
  }

  line(color, dashes, timeOf) {
    this.#trace(timeOf);
    Object.assign(this.pen, { strokeStyle: paint(color), lineWidth: 1.25, lineJoin: 'round' }).setLineDash(dashes);
    this.pen.stroke();
  }

  marks(color, frames) {
    this.pen.fillStyle = paint(color);
    for (const frame of frames) this.pen.fillRect(this.x(frame.capturedMs) - 1, 0, 2, 6);
  }

  #trace(timeOf) {
    this.pen.beginPath();
    for (const frame of this.frames) this.pen.lineTo(this.x(frame.capturedMs), this.y(timeOf(frame)));
  }
}
