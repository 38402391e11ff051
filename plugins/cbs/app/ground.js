// What the agents move on: a grid or a graph. Lengths are such that a step is about 1.
/* exported makeGround */

/**
 * @typedef {[number, number]} Place
 * @typedef {{rows: string[]}} GridData
 * @typedef {{names: string[], places: Place[], successors: number[][]}} GraphData  `places` may be empty.
 * @typedef {{width: number, height: number, places: Place[], name: (vertex: number) => string,
 *     paint: (pen: CanvasRenderingContext2D, pixels: number) => void}} Ground  `pixels` is the length of a step.
 */

/**
 * @param {GridData} grid
 * @returns {Ground}
 */
function gridGround({ rows }) {
  const [width, height] = [rows[0].length, rows.length];
  /** @type {Place[]} */
  const places = [];
  const image = new ImageData(width, height);
  rows.forEach((row, y) => {
    for (let x = 0; x < width; ++x) {
      if (row[x] === ".") places.push([x + 0.5, y + 0.5]);
      image.data.set(row[x] === "." ? [255, 255, 255, 255] : [196, 202, 212, 255], 4 * (y * width + x));
    }
  });
  const bitmap = Object.assign(document.createElement("canvas"), { width, height });
  bitmap.getContext("2d")?.putImageData(image, 0, 0);
  return {
    width,
    height,
    places,
    name: (vertex) => `(${places[vertex].map(Math.floor).join(",")})`,
    paint(pen, pixels) {
      pen.imageSmoothingEnabled = pixels < 1;
      pen.drawImage(bitmap, 0, 0);
      const hair = 1 / pixels;
      pen.fillStyle = "#5b65751c";
      for (let x = 1; pixels >= 10 && x < width; ++x) pen.fillRect(x - hair / 2, 0, hair, height);
      for (let y = 1; pixels >= 10 && y < height; ++y) pen.fillRect(0, y - hair / 2, width, hair);
      pen.lineWidth = hair;
      pen.strokeStyle = "#c4cad4";
      pen.strokeRect(hair / 2, hair / 2, width - hair, height - hair);
    },
  };
}

/**
 * Steps from a vertex to every other. One that cannot be reached counts as a little beyond the farthest.
 * @param {number[][]} neighbours
 * @param {number} source
 */
function stepsFrom(neighbours, source) {
  const steps = neighbours.map(() => -1);
  steps[source] = 0;
  const queue = [source];
  for (const vertex of queue) {
    for (const next of neighbours[vertex]) {
      if (steps[next] >= 0) continue;
      steps[next] = steps[vertex] + 1;
      queue.push(next);
    }
  }
  const beyond = steps[queue[queue.length - 1]] + 2;
  return steps.map((count) => (count < 0 ? beyond : count));
}

/**
 * Places for a graph that came without any. Each vertex is drawn towards its graph distance from its neighbours and
 * from some pivots that lie far apart: stress majorization (Gansner, Koren and North), in a sparse form.
 * @param {number[][]} successors
 * @returns {Place[]}
 */
function inventPlaces(successors) {
  const size = successors.length;
  const neighbours = successors.map((next) => [...next]);
  successors.forEach((next, from) => next.forEach((to) => neighbours[to].push(from)));
  /** @type {{vertex: number, steps: number[]}[]} */
  const pivots = [];
  const nearest = successors.map(() => Infinity);
  while (pivots.length < Math.min(size, size > 5000 ? 12 : 100)) {
    // The first four are two opposite pairs, which span the first guess.
    const away = pivots.length === 3 && size > 4 ? pivots[2].steps : nearest;
    const vertex = away.reduce((best, steps, at) => (steps > away[best] ? at : best), 0);
    const steps = stepsFrom(neighbours, vertex);
    steps.forEach((count, at) => (nearest[at] = Math.min(nearest[at], count)));
    pivots.push({ vertex, steps });
  }
  const from = (/** @type {number} */ pivot) => pivots[pivot % pivots.length].steps;
  /** @type {Place[]} */
  const places = successors.map((_, at) => [
    (from(0)[at] - from(1)[at]) / 2 + 0.3 * Math.cos(2.4 * at),
    (from(2)[at] - from(3)[at]) / 2 + 0.3 * Math.sin(2.4 * at),
  ]);
  for (let round = Math.min(200, 1e7 / (size * pivots.length)); round > 0; --round) {
    places.forEach((place, at) => {
      let [x, y, total] = [0, 0, 0];
      /** @type {(other: Place, wanted: number) => void} */
      const pull = (other, wanted) => {
        const [dx, dy] = [place[0] - other[0], place[1] - other[1]];
        const [stretch, weight] = [wanted / (Math.sqrt(dx * dx + dy * dy) || 1), 1 / (wanted * wanted)];
        x += weight * (other[0] + stretch * dx);
        y += weight * (other[1] + stretch * dy);
        total += weight;
      };
      for (const next of neighbours[at]) pull(places[next], 1);
      for (const { vertex, steps } of pivots) if (steps[at] > 1) pull(places[vertex], steps[at]);
      if (total > 0) places[at] = [x / total, y / total];
    });
  }
  return places;
}

/**
 * @param {GraphData} graph
 * @returns {Ground}
 */
function graphGround({ names, places: given, successors }) {
  const spread = given.some(([x, y]) => x !== given[0][0] || y !== given[0][1]);
  const raw = spread ? given : inventPlaces(successors);
  const edges = successors.flatMap((next, from) => next.map((to) => [from, to]));
  const lengths = edges.map(([from, to]) => Math.hypot(raw[from][0] - raw[to][0], raw[from][1] - raw[to][1]));
  const sorted = lengths.filter((length) => length > 0).sort((a, b) => a - b);
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) => raw.reduce((best, place) => pick(best, place[axis]), raw[0][axis])),
  );
  // Agents are nearly a step wide, so a typical edge is given the length 2.
  const step = (sorted[Math.floor(sorted.length / 4)] ?? (Math.hypot(high[0] - low[0], high[1] - low[1]) || 1)) / 2;
  /** @type {Place[]} */
  const places = raw.map(([x, y]) => [(x - low[0]) / step + 1, (y - low[1]) / step + 1]);

  const [lines, marks] = [new Path2D(), new Path2D()];
  const present = new Set(edges.map(([from, to]) => from * names.length + to));
  for (const [from, to] of edges) {
    const [[ax, ay], [bx, by]] = [places[from], places[to]];
    const twoWay = present.has(to * names.length + from);
    if (twoWay && from > to) continue;
    lines.moveTo(ax, ay);
    lines.lineTo(bx, by);
    if (twoWay) continue;
    const [x, y, angle] = [(ax + bx) / 2, (ay + by) / 2, Math.atan2(by - ay, bx - ax)];
    marks.moveTo(x + 0.16 * Math.cos(angle), y + 0.16 * Math.sin(angle));
    for (const turn of [2.4, -2.4]) marks.lineTo(x + 0.16 * Math.cos(angle + turn), y + 0.16 * Math.sin(angle + turn));
  }
  for (const [x, y] of places) {
    marks.moveTo(x + 0.12, y);
    marks.arc(x, y, 0.12, 0, 2 * Math.PI);
  }
  return {
    width: (high[0] - low[0]) / step + 2,
    height: (high[1] - low[1]) / step + 2,
    places,
    name: (vertex) => names[vertex],
    paint(pen, pixels) {
      pen.lineWidth = Math.min(0.1, 1.5 / pixels);
      pen.strokeStyle = "#c4cad4";
      pen.stroke(lines);
      pen.fillStyle = "#9aa3b0";
      pen.fill(marks);
      if (pixels < 24 || names.length > 2000) return;
      pen.save();
      pen.scale(1 / pixels, 1 / pixels);
      Object.assign(pen, { font: "12px sans-serif", fillStyle: "#5b6575", textAlign: "center", textBaseline: "top" });
      places.forEach(([x, y], vertex) => {
        const name = names[vertex].length > 16 ? `${names[vertex].slice(0, 15)}…` : names[vertex];
        pen.fillText(name, x * pixels, (y + 0.5) * pixels, 1.9 * pixels);
      });
      pen.restore();
    },
  };
}

/** @param {GridData | GraphData} data */
function makeGround(data) {
  return "rows" in data ? gridGround(data) : graphGround(data);
}
