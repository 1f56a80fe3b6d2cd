// Draws a plotly figure. Hover outlines, the theme and the panel layout need no server.
const hub = (window.isocore ??= { pins: new Map(), charts: new Map() });
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
};

function loadPlotly(src) {
  return (hub.plotly ??= new Promise((onload) =>
    document.head.append(Object.assign(document.createElement("script"), { src, onload })),
  ));
}

function floats(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

// Place the panels of figures/panels.py in as many columns as fit, and set the height to match.
function arrange(layout, width) {
  const { count, columns, height, narrowest, shared } = layout.meta.panels;
  const inner = width - layout.margin.l - layout.margin.r;
  const gapX = shared ? 18 : 76;
  let across = Math.max(1, Math.min(columns, count, Math.floor((inner + gapX) / narrowest)));
  if (across < columns && count % across && across > 2) across -= 1;
  const down = Math.ceil(count / across);
  const gapY = shared ? 52 : 84;
  const tall = down * height + (down - 1) * gapY;
  const wide = (inner - (across - 1) * gapX) / across;
  for (let i = 0; i < count; i++) {
    const [x, y] = ["xaxis", "yaxis"].map((name) => layout[name + (i ? i + 1 : "")]);
    const left = (i % across) * (wide + gapX);
    const top = Math.floor(i / across) * (height + gapY);
    x.domain = [left / inner, Math.min(1, (left + wide) / inner)];
    y.domain = [Math.max(0, 1 - (top + height) / tall), 1 - top / tall];
    if (shared && i % across) Object.assign(y, { showticklabels: false, title: { text: "" } });
    if (shared && i + across < count) x.title = { text: "" };
    if (wide < 290) layout.annotations[i].font = { size: 13 };
  }
  if (layout.coloraxis) layout.margin.b += 57;
  if (layout.showlegend) layout.margin.b += width < 700 ? 96 : 36;
  layout.margin.autoexpand = false;
  layout.height = tall + layout.margin.t + layout.margin.b;
}

function itemOf(point) {
  const at = point.pointNumber;
  return Array.isArray(at) ? at[0] * point.fullData.z[0].length + at[1] : at;
}

// A task that ends just after the pointer is let go.
function released() {
  const done = new AbortController();
  const promise = new Promise((resolve) => {
    for (const name of ["pointerup", "pointercancel", "blur"])
      addEventListener(name, () => (done.abort(), setTimeout(resolve)), { signal: done.signal });
  });
  return () => promise;
}

class Chart {
  constructor(div) {
    this.div = div;
    this.hovered = [];
    this.queue = Promise.resolve();
    div.addEventListener("keydown", (event) => this.press(event));
    div.addEventListener("pointerleave", () => this.hover(null));
    // A redraw while the button is down can make plotly forget what is under it, and drop the click.
    div.addEventListener("pointerdown", ({ button }) => button === 0 && this.then(released()), true);
    // Streamlit announces neither a new theme nor a page's end to a component.
    const watch = setInterval(() => {
      if (div.isConnected) return this.draw();
      clearInterval(watch);
      if (hub.charts.get(this.data.key) === this) hub.charts.delete(this.data.key);
      Plotly.purge(div);
    }, 300);
  }

  get pin() {
    return hub.pins.get(this.data.key);
  }

  update(data) {
    this.data = data;
    this.layers = data.hover?.layers.map(({ line, boxes }) => ({ line, boxes: floats(boxes) }));
    this.div.setAttribute("role", "figure");
    this.div.setAttribute("aria-label", data.label);
    this.div.dataset.key = data.key;
    hub.charts.set(data.key, this);
    this.draw();
  }

  draw() {
    const { div, data } = this;
    const style = getComputedStyle(div);
    const [ink, paper] = ["text", "background"].map((n) => style.getPropertyValue(`--st-${n}-color`));
    const width = div.clientWidth;
    const look = [ink, paper, width].join();
    if (!width || (look === this.look && data.figure === this.figure)) return;
    Object.assign(this, { look, figure: data.figure, hovered: [] });
    const figure = JSON.parse(data.figure.replaceAll(data.ink, ink).replaceAll(data.paper, paper));
    const { layout } = figure;
    if (layout.meta?.panels) arrange(layout, width);
    // A scene is scaled to its height, and would lose its sides on a narrow screen.
    if (layout.scene) layout.height = Math.min(layout.height, width);
    this.own = layout.shapes ?? [];
    Object.assign(layout, { width, shapes: this.shapes() });
    const { font, hoverlabel } = layout.template.layout;
    font.family = hoverlabel.font.family = style.fontFamily;
    // On a touch screen a drag should scroll the page.
    if (matchMedia("(pointer: coarse)").matches && !layout.scene) layout.dragmode = false;
    const config = { ...CONFIG, toImageButtonOptions: { filename: data.key, scale: 2 } };
    if (layout.scene) config.modeBarButtons = [["toImage", "resetCameraDefault3d"]];
    this.then(async () => {
      await Plotly.react(div, figure.data, layout, config);
      if (this.listening) return;
      this.listening = true;
      div.on("plotly_click", (event) => this.click(event));
      div.on("plotly_hover", ({ points }) => this.hover(points[0]));
      div.on("plotly_unhover", () => this.hover(null));
    });
    this.overlay();
  }

  then(task) {
    this.queue = this.queue.then(() => this.div.isConnected && task()).catch(console.error);
  }

  shapes() {
    return structuredClone([...this.own, ...this.hovered, ...(this.pin?.shapes ?? [])]);
  }

  overlay() {
    if (this.waiting || !this.own) return;
    this.waiting = true;
    this.then(() => {
      this.waiting = false;
      if (this.pin?.keys) this.div.tabIndex = 0;
      const shapes = this.shapes();
      const text = JSON.stringify(shapes);
      if (text !== JSON.stringify(this.div.layout.shapes ?? [])) return Plotly.relayout(this.div, { shapes });
    });
  }

  hover(point) {
    const spec = this.data.hover;
    if (!spec) return;
    const item = point && spec.traces.includes(point.curveNumber) ? itemOf(point) : -1;
    const lines = (item < 0 ? [] : this.layers).flatMap(({ line, boxes }) => {
      const [x0, y0, x1, y1] = boxes.subarray(4 * item, 4 * item + 4);
      return Number.isFinite(x0) ? [{ type: "rect", name: "hover", x0, y0, x1, y1, line }] : [];
    });
    const halos = lines.map((s) => ({ ...s, name: "halo", line: { color: "white", width: 3.5 } }));
    this.hovered = spec.panels.flatMap((refs) => [...halos, ...lines].map((s) => ({ ...s, ...refs })));
    this.overlay();
  }

  click({ points: [point], xvals, yvals }) {
    if (!point) return;
    // On a heatmap, report where the pointer was, not the cell's centre.
    const exact = point.data.type === "heatmap" && xvals?.length && point.data.dx < 1;
    const [x, y] = exact ? [xvals[0], yvals[0]] : [point.x, point.y];
    this.moved = null;
    this.div.focus({ preventScroll: true, focusVisible: false });
    this.pin?.send([x, y, point.curveNumber, itemOf(point)]);
  }

  press(event) {
    const [keys, arrow] = [this.pin?.keys, ARROWS[event.key]];
    if (!keys || !arrow) return;
    event.preventDefault();
    // Quick presses outrun the server's answers, so they go on from the last one sent.
    const from = this.moved && Date.now() - this.moved.time < 1500 ? this.moved.at : keys.at;
    const at = from.map((x, k) => Math.min(keys.high[k], Math.max(keys.low[k], x + arrow[k] * keys.step[k])));
    this.moved = { at, time: Date.now() };
    this.pin.send([...at, -1, -1]);
  }
}

export default async function ({ data, parentElement }) {
  const div = parentElement.querySelector(".isocore-chart");
  await loadPlotly(data.source);
  if (div) (div.chart ??= new Chart(div)).update(data);
}
