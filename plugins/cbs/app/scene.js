// Draws the agents on their ground at any moment, through a camera.
/* exported Scene */

/**
 * @typedef {{time: number, agents: number[], vertex: number, from: number, swap: boolean, message: string}} Fault
 * @typedef {[number, number, number | null]} Blocked  A vertex, its first time, and its last unless that never comes.
 * @typedef {{ground: GridData | GraphData, tasks: [number, number][], paths: number[][] | null, faults: Fault[],
 *     stays: boolean, moreFaults: boolean, blocked: Blocked[], obstacles: number[][]}} PlanData  The vertex -1 is off
 *     the graph, and the agent -1 is none.
 */

// From Okabe and Ito's colours. Red is kept for faults.
const agentColours = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#3b4252"];
const faultColour = "#d7191c";
const blockedColour = "#8c6d31";
const obstacleColour = "#000";

class Scene {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {PlanData} data
   */
  constructor(canvas, data) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.ground = makeGround(data.ground);
    this.tasks = data.tasks;
    this.faults = data.faults;
    this.planned = data.paths !== null;
    this.stays = data.stays;
    this.blocked = data.blocked;
    this.obstacles = data.obstacles;
    this.paths = data.paths ?? data.tasks.map(([start]) => [start]);
    this.arrivals = this.paths.map((path) => {
      let end = Math.max(path.length - 1, 0);
      while (end > 0 && path[end - 1] === path[end]) --end;
      return end;
    });
    this.makespan = [...this.arrivals, ...data.faults.map((fault) => fault.time)].reduce((a, b) => Math.max(a, b), 0);
    // Without a plan the closures are all that there is to play.
    const changes = [
      ...data.blocked.map(([, first, last]) => (last === null ? first : last + 1)),
      ...data.obstacles.map((path) => path.length - 1),
    ];
    /** The last time that the player shows. */
    this.end = this.planned ? this.makespan : changes.reduce((a, b) => Math.max(a, b), 0);
    this.time = 0;
    this.followed = -1;
    /** Whether the camera keeps the followed agent in the middle. */
    this.tracking = false;
    this.zoom = 1;
    /** @type {Place} */
    this.centre = [this.ground.width / 2, this.ground.height / 2];
  }

  /** The length of a step when all of the ground is in sight, in CSS pixels. */
  get fitting() {
    return Math.min(this.canvas.clientWidth / this.ground.width, this.canvas.clientHeight / this.ground.height);
  }

  get pixels() {
    return this.fitting * this.zoom;
  }

  /**
   * @param {number} agent
   * @param {number} time  A whole number.
   */
  vertexAt(agent, time) {
    return this.paths[agent][Math.min(time, this.paths[agent].length - 1)] ?? -1;
  }

  /** @param {number} agent */
  isGone(agent) {
    return this.planned && !this.stays && this.time >= this.arrivals[agent] + 1;
  }

  /**
   * Where an agent is now; nothing while it is off the graph, or once it has disappeared.
   * @param {number} agent
   * @returns {Place | undefined}
   */
  placeOf(agent) {
    return this.isGone(agent) ? undefined : this.placeOn(this.paths[agent]);
  }

  /**
   * @param {number[]} path
   * @returns {Place | undefined}
   */
  placeOn(path) {
    const whole = Math.floor(this.time);
    const [from, to] = [whole, whole + 1].map((time) => this.ground.places[path[Math.min(time, path.length - 1)]]);
    const part = this.time - whole;
    return from && to ? [from[0] + part * (to[0] - from[0]), from[1] + part * (to[1] - from[1])] : from;
  }

  /** The vertices that are blocked at the nearest whole time. */
  closedNow() {
    const now = Math.round(this.time);
    const holding = this.blocked.filter(([, first, last]) => first <= now && now <= (last ?? now));
    return new Set(holding.map(([vertex]) => vertex));
  }

  /**
   * The agent nearest to a pointer, or -1 if none is close.
   * @param {MouseEvent} pointer
   */
  agentAt(pointer) {
    const [box, { pixels }] = [this.canvas.getBoundingClientRect(), this];
    const x = this.centre[0] + (pointer.clientX - box.left - box.width / 2) / pixels;
    const y = this.centre[1] + (pointer.clientY - box.top - box.height / 2) / pixels;
    let [found, least] = [-1, Math.max(0.6, 12 / pixels)];
    this.paths.forEach((_, agent) => {
      const place = this.placeOf(agent);
      const distance = place ? Math.hypot(place[0] - x, place[1] - y) : Infinity;
      if (distance < least) [found, least] = [agent, distance];
    });
    return found;
  }

  /** Sets the pen to the ground's coordinates, keeping the ground in sight. */
  aim() {
    const { canvas, pixels, pen } = this;
    const ratio = window.devicePixelRatio;
    const [width, height] = [Math.round(canvas.clientWidth * ratio), Math.round(canvas.clientHeight * ratio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const wanted = (this.tracking && this.followed >= 0 && this.placeOf(this.followed)) || this.centre;
    /** @type {(at: number, size: number, half: number) => number} */
    const within = (at, size, half) => (2 * half >= size ? size / 2 : Math.max(half, Math.min(size - half, at)));
    const scale = pixels * ratio;
    this.centre = [
      within(wanted[0], this.ground.width, width / scale / 2),
      within(wanted[1], this.ground.height, height / scale / 2),
    ];
    pen.resetTransform();
    pen.clearRect(0, 0, width, height);
    pen.setTransform(scale, 0, 0, scale, width / 2 - this.centre[0] * scale, height / 2 - this.centre[1] * scale);
  }

  draw() {
    if (!(this.pixels > 0)) return;
    this.aim();
    this.ground.paint(this.pen, this.pixels);
    this.drawBlocked();
    this.drawObstacles();
    const everyone = this.paths.map((_, agent) => agent);
    this.pen.globalAlpha = this.followed < 0 ? 1 : 0.4;
    this.drawAgents(everyone, 0.4, 2);
    this.pen.globalAlpha = 1;
    if (this.followed >= 0) {
      this.drawRoute(this.followed);
      this.drawAgents([this.followed], 0.46, 5);
    }
    this.drawFaults();
  }

  /** A vertex is filled while it is blocked, and tinted at other times. */
  drawBlocked() {
    const { pen } = this;
    const [closed, half] = [this.closedNow(), Math.max(0.5, 1.5 / this.pixels)];
    pen.fillStyle = blockedColour;
    for (const vertex of new Set(this.blocked.map(([at]) => at))) {
      const [x, y] = this.ground.places[vertex];
      pen.globalAlpha = closed.has(vertex) ? 1 : 0.15;
      pen.fillRect(x - half, y - half, 2 * half, 2 * half);
    }
    pen.globalAlpha = 1;
  }

  /** Obstacles are diamonds. */
  drawObstacles() {
    const { pen } = this;
    const radius = Math.max(0.48, 3 / this.pixels);
    pen.fillStyle = obstacleColour;
    for (const path of this.obstacles) {
      const [x, y] = /** @type {Place} */ (this.placeOn(path));
      pen.beginPath();
      pen.moveTo(x - radius, y);
      pen.lineTo(x, y - radius);
      pen.lineTo(x + radius, y);
      pen.lineTo(x, y + radius);
      pen.fill();
    }
  }

  /**
   * Goals are squares, and agents are discs.
   * @param {number[]} agents
   * @param {number} size  A radius, in steps.
   * @param {number} least  The smallest radius, in pixels.
   */
  drawAgents(agents, size, least) {
    const { pen, pixels } = this;
    const radius = Math.max(size, least / pixels);
    pen.lineWidth = Math.max(0.05, 1.2 / pixels);
    for (const agent of pixels >= 6 || agents.length <= 100 ? agents : []) {
      const goal = this.ground.places[this.tasks[agent]?.[1]];
      pen.strokeStyle = agentColours[agent % agentColours.length];
      if (goal) pen.strokeRect(goal[0] - radius, goal[1] - radius, 2 * radius, 2 * radius);
    }
    const places = agents.map((agent) => this.placeOf(agent));
    places.forEach((place, at) => {
      if (!place) return;
      pen.fillStyle = agentColours[agents[at] % agentColours.length];
      pen.beginPath();
      pen.arc(place[0], place[1], radius, 0, 2 * Math.PI);
      pen.fill();
    });
    const letters = Math.min(15, (1.1 * radius * pixels) / (this.paths.length > 100 ? 1.25 : 1));
    if (letters < 7.5) return;
    pen.save();
    pen.scale(1 / pixels, 1 / pixels);
    Object.assign(pen, { font: `bold ${letters}px sans-serif`, textAlign: "center", textBaseline: "middle" });
    places.forEach((place, at) => {
      pen.fillStyle = [1, 3, 4].includes(agents[at] % agentColours.length) ? "#1d2430" : "#fff";
      if (place) pen.fillText(`${agents[at]}`, place[0] * pixels, place[1] * pixels + 0.5);
    });
    pen.restore();
  }

  /** @param {number} agent */
  drawRoute(agent) {
    const { pen } = this;
    pen.beginPath();
    for (const vertex of this.paths[agent]) if (vertex >= 0) pen.lineTo(...this.ground.places[vertex]);
    pen.lineWidth = Math.max(0.14, 2 / this.pixels);
    pen.lineJoin = "round";
    pen.strokeStyle = agentColours[agent % agentColours.length];
    pen.stroke();
  }

  /** Each fault is a cross throughout, and gets a ring while it happens. */
  drawFaults() {
    const { pen, pixels } = this;
    const [arm, ring] = [Math.max(0.22, 3 / pixels), Math.max(0.7, 9 / pixels)];
    pen.strokeStyle = faultColour;
    pen.lineWidth = Math.max(0.07, 2 / pixels);
    for (const fault of this.faults) {
      const at = this.ground.places[fault.vertex] ?? this.ground.places[fault.from];
      if (!at) continue;
      const other = (fault.swap && this.ground.places[fault.from]) || at;
      const [x, y] = [(at[0] + other[0]) / 2, (at[1] + other[1]) / 2];
      pen.beginPath();
      for (const slope of [arm, -arm]) {
        pen.moveTo(x - arm, y - slope);
        pen.lineTo(x + arm, y + slope);
      }
      if (Math.abs(this.time - fault.time + (fault.swap ? 0.5 : 0)) <= 0.5) {
        pen.moveTo(x + ring, y);
        pen.arc(x, y, ring, 0, 2 * Math.PI);
      }
      pen.stroke();
    }
  }
}
