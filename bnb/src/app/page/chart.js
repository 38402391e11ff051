// SVG charts. They carry their legend and all their styling, so that a saved one stands alone.
/* exported chart, seriesStyle */

/**
 * @typedef {[number, number]} Point
 * @typedef {{colour: string, dash?: string, shape?: number}} Style
 * @typedef {Style & {name: string, line?: boolean}} Key  An entry of a legend.
 * @typedef {Style & {kind: "steps" | "area" | "dots" | "marks", points: Point[]}} Layer  Steps go on to the right
 *     edge, and marks are larger than dots.
 * @typedef {{label: string, log?: boolean, whole?: boolean, include?: number[], unit?: string}} Axis
 * @typedef {{at: (value: number) => number, ticks: number[], text: (value: number) => string}} Scale
 */

// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Dashes and shapes differ too.
const palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const dashes = ["", "7 3", "2 3", "9 3 2 3", "4 4", "12 4"];
const ink = "#1d2430";
const softInk = "#5b6575";
const chartFont = "Helvetica, Arial, sans-serif";

/**
 * @param {number} index
 * @returns {Style}
 */
function seriesStyle(index) {
  return { colour: palette[index % palette.length], dash: dashes[index % dashes.length], shape: index % 5 };
}

/**
 * @param {Element | null} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function draw(parent, tag, attributes, text) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  // XML cannot hold control characters.
  if (text !== undefined) made.textContent = text.replace(/\p{Cc}/gu, " ");
  parent?.append(made);
  return made;
}

/**
 * @param {number} width
 * @param {string} title
 */
function sheet(width, title) {
  const svg = draw(null, "svg", { width, role: "img", "font-family": chartFont, "font-size": 12, fill: ink });
  svg.setAttribute("aria-label", title);
  draw(svg, "rect", { width: "100%", height: "100%", fill: "#fff" });
  return svg;
}

/**
 * @param {Element} svg
 * @param {number} height
 */
function setHeight(svg, height) {
  svg.setAttribute("height", `${height}`);
  svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${height}`);
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @param {string} text */
function textWidth(text) {
  ruler.font = `12px ${chartFont}`;
  return ruler.measureText(text).width;
}

/**
 * The outline of a circle, square, triangle, diamond or upturned triangle.
 * @param {number} shape
 * @param {number} x
 * @param {number} y
 * @param {number} size
 */
function marker(shape, x, y, size) {
  const [r, s] = [size.toFixed(1), (1.25 * size).toFixed(1)];
  const [side, wide] = [(1.8 * size).toFixed(1), (2.5 * size).toFixed(1)];
  const outlines = [
    `m-${r} 0a${r} ${r} 0 1 0 ${2 * +r} 0a${r} ${r} 0 1 0 -${2 * +r} 0`,
    `m-${+side / 2} -${+side / 2}h${side}v${side}h-${side}`,
    `m0 -${s}l${s} ${2 * +r}h-${wide}`,
    `m0 -${s}l${s} ${s}l-${s} ${s}l-${s} -${s}`,
    `m0 ${s}l${s} -${2 * +r}h-${wide}`,
  ];
  return `M${x.toFixed(1)} ${y.toFixed(1)}${outlines[shape]}z`;
}

/**
 * Draws the keys in rows at the top, and returns the height that they take.
 * @param {Element} svg
 * @param {Key[]} keys
 * @param {number} width
 */
function legend(svg, keys, width) {
  let [x, y] = [0, 12];
  for (const key of keys) {
    const sample = key.line ? 26 : 10;
    const needed = sample + 6 + textWidth(key.name);
    if (x > 0 && x + needed > width) [x, y] = [0, y + 18];
    if (key.line) {
      const dash = key.dash || "none";
      draw(svg, "path", { d: `M${x} ${y}h${sample}`, stroke: key.colour, "stroke-width": 2, "stroke-dasharray": dash });
    } else {
      draw(svg, "path", { d: marker(key.shape ?? 0, x + 5, y, 4), fill: key.colour });
    }
    draw(svg, "text", { x: x + sample + 6, y: y + 4 }, key.name);
    x += needed + 16;
  }
  return y + 12;
}

/**
 * Maps the values, widened to round numbers, onto 0 to 1.
 * @param {Axis} axis
 * @param {number[]} values
 * @param {number} wanted  About so many ticks.
 * @returns {Scale}
 */
function scale(axis, values, wanted) {
  const warp = axis.log ? (/** @type {number} */ value) => Math.log10(Math.max(value, 1e-6)) : Number;
  const all = [...values, ...(axis.include ?? [])].map((value) => warp(value)).filter(Number.isFinite);
  let low = all.reduce((a, b) => Math.min(a, b), all[0] ?? 0);
  let high = all.reduce((a, b) => Math.max(a, b), all[0] ?? 0);
  const least = Math.max(Math.abs(high), Math.abs(low)) * 1e-12;
  if (high - low <= least) [low, high] = [low === 0 ? 0 : low - 1 - least, high + 1 + least];
  const rough = (high - low) / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const round = power * ([1, 2, 5].find((factor) => factor * power >= rough * 0.8) ?? 10);
  const step = axis.log || axis.whole ? Math.max(1, round) : round;
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  const digits = axis.log ? 6 : Math.min(20, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  const compact = !axis.log && step >= 1e4 && Math.max(-first, last) < 1000;
  const format = new Intl.NumberFormat("en", {
    notation: compact ? "compact" : "standard",
    maximumFractionDigits: compact ? 2 : digits,
  });
  return {
    at: (value) => (warp(value) / step - first) / (last - first),
    ticks: axis.log ? ticks.map((tick) => 10 ** tick) : ticks,
    text: (value) => format.format(value).replace("-", "−") + (axis.unit ?? ""),
  };
}

/**
 * Draws the grid and both axes below `top`, and returns where a point goes.
 * @param {Element} svg
 * @param {{x: Axis, y: Axis}} axes
 * @param {Point[]} points
 * @param {{top: number, width: number, height: number}} room
 */
function drawAxes(svg, axes, points, { top, width, height }) {
  const column = (/** @type {number} */ index) => points.map((point) => point[index]);
  const y = scale(axes.y, column(1), 5);
  const left = 30 + Math.max(...y.ticks.map((tick) => textWidth(y.text(tick))));
  const x = scale(axes.x, column(0), Math.max(2, (width - left) / 90));
  const right = width - Math.max(8, textWidth(x.text(x.ticks[x.ticks.length - 1])) / 2 + 1);
  const bottom = top + height;
  /** @type {(point: Point) => Point} */
  const place = (point) => [left + x.at(point[0]) * (right - left), bottom - y.at(point[1]) * height];
  const grid = (/** @type {number} */ tick) => (tick === 0 ? "#9aa3b0" : "#e8ebf0");
  for (const tick of y.ticks) {
    const at = place([1, tick])[1];
    draw(svg, "path", { d: `M${left} ${at}H${right}`, stroke: grid(tick) });
    draw(svg, "text", { x: left - 6, y: at + 4, "text-anchor": "end", fill: softInk }, y.text(tick));
  }
  for (const tick of x.ticks) {
    const at = place([tick, 1])[0];
    draw(svg, "path", { d: `M${at} ${top}V${bottom}`, stroke: grid(tick) });
    draw(svg, "text", { x: at, y: bottom + 17, "text-anchor": "middle", fill: softInk }, x.text(tick));
  }
  draw(svg, "text", { x: (left + right) / 2, y: bottom + 36, "text-anchor": "middle" }, axes.x.label);
  const upright = `translate(12 ${top + height / 2}) rotate(-90)`;
  draw(svg, "text", { transform: upright, "text-anchor": "middle" }, axes.y.label);
  return { place, bottom };
}

/**
 * @param {Element} svg
 * @param {Layer} layer
 * @param {Point[]} points  The layer's, on the sheet.
 * @param {Point} corner  Where steps end, and the foot of an area.
 */
function drawLayer(svg, layer, points, corner) {
  if (points.length === 0) return;
  if (layer.kind === "dots" || layer.kind === "marks") {
    const large = layer.kind === "marks";
    const look = large ? { stroke: ink, "stroke-width": 1.2 } : { "fill-opacity": 0.55 };
    const group = draw(svg, "g", { fill: layer.colour });
    for (const [name, value] of Object.entries(look)) group.setAttribute(name, `${value}`);
    for (const [x, y] of points) draw(group, "path", { d: marker(layer.shape ?? 0, x, y, large ? 6.5 : 3.2) });
    return;
  }
  const steps = points.map(([x, y]) => `H${x.toFixed(1)}V${y.toFixed(1)}`).join("");
  const d = `M${points[0][0].toFixed(1)} ${points[0][1].toFixed(1)}${steps}H${corner[0].toFixed(1)}`;
  if (layer.kind === "area") {
    draw(svg, "path", { d: `${d}V${corner[1]}H${points[0][0]}z`, fill: layer.colour, "fill-opacity": 0.15 });
  }
  draw(svg, "path", {
    d,
    fill: "none",
    stroke: layer.colour,
    "stroke-width": layer.kind === "area" ? 1.5 : 2,
    "stroke-linejoin": "round",
    "stroke-dasharray": layer.dash || "none",
  });
}

/**
 * A titled figure that draws itself again when its width changes, with a button that saves it.
 * @param {string} title
 * @param {(width: number) => Element} render
 */
function figure(title, render) {
  const holder = element("div", "scroll");
  const save = element("button", "save", "Save SVG");
  save.addEventListener("click", () => {
    const source = new XMLSerializer().serializeToString(holder.children[0]);
    const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(source)}`;
    Object.assign(element("a"), { href, download: `${title.toLowerCase().replace(/\W+/g, "-")}.svg` }).click();
  });
  const heading = element("div", "", element("h3", "", title), save);
  let width = 0;
  const redraw = () => holder.replaceChildren(render(Math.max(width, 240)));
  // The heading is watched because its size does not depend on the drawing.
  new ResizeObserver(() => {
    if (heading.clientWidth === width || heading.clientWidth === 0) return;
    width = heading.clientWidth;
    requestAnimationFrame(redraw);
  }).observe(heading);
  return { node: element("figure", "", heading, holder), holder, redraw };
}

/**
 * @param {{title: string, note?: string, nothing: string, x: Axis, y: Axis, keys: Key[], layers: Layer[],
 *     height?: number}} spec  `nothing` is said in its place if there is no point.
 */
function chart(spec) {
  const points = spec.layers.flatMap((layer) => layer.points);
  if (points.length === 0) {
    const heading = element("div", "", element("h3", "", spec.title));
    return element("figure", "", heading, element("p", "nothing", spec.nothing));
  }
  const end = [...points.map((point) => point[0]), ...(spec.x.include ?? [])].reduce((a, b) => Math.max(a, b));
  const { node } = figure(spec.title, (width) => {
    const svg = sheet(width, spec.title);
    const room = { top: legend(svg, spec.keys, width) + 8, width, height: spec.height ?? 260 };
    const { place, bottom } = drawAxes(svg, spec, points, room);
    for (const layer of spec.layers) drawLayer(svg, layer, layer.points.map(place), [place([end, 1])[0], bottom]);
    setHeight(svg, bottom + 44);
    return svg;
  });
  if (spec.note) node.append(element("figcaption", "note", spec.note));
  return node;
}
