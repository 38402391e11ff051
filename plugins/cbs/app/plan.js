// The plan's player.
/* exported showView */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {Scene} scene */
function describeScene(scene) {
  const [agent, now] = [scene.followed, Math.floor(scene.time)];
  const name = (/** @type {number} */ vertex) => (vertex < 0 ? "a place off the map" : scene.ground.name(vertex));
  if (agent < 0 && !scene.planned) return "Discs are starts, and squares are goals. Click an agent to see its own.";
  if (agent < 0) {
    const arrived = scene.tasks.filter(
      ([, goal], at) => scene.arrivals[at] <= now && scene.vertexAt(at, now) === goal,
    ).length;
    return `${arrived} of ${scene.tasks.length} agents have arrived. Click one to follow it; the square is its goal.`;
  }
  const verb = scene.isGone(agent) ? "has disappeared" : "is";
  const here = `Agent ${agent} ${verb} at ${name(scene.vertexAt(agent, now))}.`;
  if (agent >= scene.tasks.length) return `${here} The scenario has no such agent.`;
  const [start, goal] = scene.tasks[agent];
  const arrives = scene.vertexAt(agent, scene.makespan) === goal;
  const arrival = arrives ? `, and arrives at time ${scene.arrivals[agent]}` : "";
  return `${here} Its task is from ${name(start)} to ${name(goal)}${arrival}.`;
}

/** @param {Scene} scene */
function describeClosures(scene) {
  const blocked = scene.blocked.length > 0 ? ` Brown places are closed: ${scene.closedNow().size} now.` : "";
  return blocked + (scene.obstacles.length > 0 ? " Black diamonds are other robots." : "");
}

/**
 * A drag moves the camera, and a click picks an agent.
 * @param {Scene} scene
 * @param {(agent: number) => void} follow
 */
function watchPointer(scene, follow) {
  const { canvas } = scene;
  /** @type {{x: number, y: number, centre: Place, dragged: boolean} | null} */
  let press = null;
  canvas.addEventListener("pointerdown", (event) => {
    press = { x: event.clientX, y: event.clientY, centre: scene.centre, dragged: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!press) return;
    const [dx, dy] = [event.clientX - press.x, event.clientY - press.y];
    press.dragged ||= Math.hypot(dx, dy) > 5;
    if (!press.dragged) return;
    scene.tracking = false;
    scene.centre = [press.centre[0] - dx / scene.pixels, press.centre[1] - dy / scene.pixels];
    scene.draw();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (press && !press.dragged) follow(scene.agentAt(event));
    press = null;
  });
  canvas.addEventListener("pointercancel", () => (press = null));
}

/**
 * @param {PlanData} data
 * @param {(fault: Fault) => void} visit
 */
function faultList({ faults, moreFaults }, visit) {
  const listed = faults.slice(0, 200);
  const items = listed.map((fault) => make("li", {}, make("button", { onclick: () => visit(fault) }, fault.message)));
  const count = `${faults.length}${moreFaults ? " or more" : ""} ${faults.length === 1 ? "fault" : "faults"}`;
  const heading = `${count}, marked in red${listed.length < faults.length ? `; the first ${listed.length}` : ""}`;
  return make("div", { className: "faults" }, make("h3", {}, heading), make("ol", {}, ...items));
}

/**
 * @param {HTMLElement} root
 * @param {PlanData} data
 */
function showView(root, data) {
  const canvas = make("canvas", { tabIndex: 0, role: "img", ariaLabel: "The agents on their map" });
  const scene = new Scene(canvas, data);
  const { width, height } = scene.ground;
  canvas.style.aspectRatio = `${width} / ${height}`;
  canvas.style.maxHeight = `min(${Math.max(160, 56 * height)}px, ${height > 64 ? 800 : 560}px, 80vh)`;

  const play = make("button", { id: "play" }, "Play");
  const time = make("input", { id: "time", type: "range", min: "0", max: `${scene.end}`, value: "0" });
  const clock = make("output", {});
  const speeds = [1, 4, 16, 64].map((steps) => make("option", { value: `${steps}` }, `${steps} steps/s`));
  const speed = make("select", { ariaLabel: "Speed" }, ...speeds);
  speed.selectedIndex = scene.end > 150 ? 2 : 1;
  const agent = make("input", { id: "agent", type: "number", min: "0", max: `${scene.paths.length - 1}` });
  const readout = make("p", { className: "readout" });

  const update = () => {
    time.value = `${Math.floor(scene.time)}`;
    clock.value = `${time.value} / ${scene.end}`;
    const text = describeScene(scene) + describeClosures(scene);
    if (readout.textContent !== text) readout.textContent = text;
    scene.draw();
  };
  let frame = 0;
  /** @param {number} moment */
  const stopAt = (moment) => {
    cancelAnimationFrame(frame);
    frame = 0;
    play.textContent = "Play";
    scene.time = Math.max(0, Math.min(scene.end, moment));
    update();
  };
  /** @param {number} [last] */
  const run = (last) => {
    frame = requestAnimationFrame((now) => {
      // A hidden tab gets no frames, and should not leap when it is shown again.
      scene.time += (Math.min(now - (last ?? now), 200) / 1000) * Number(speed.value);
      if (scene.time >= scene.end) return stopAt(scene.end);
      update();
      run(now);
    });
  };
  play.onclick = () => {
    if (frame) return stopAt(Math.round(scene.time));
    if (scene.time >= scene.end) scene.time = 0;
    play.textContent = "Pause";
    run();
  };
  time.oninput = () => stopAt(time.valueAsNumber);
  const back = () => stopAt(Math.ceil(scene.time) - 1);
  const forward = () => stopAt(Math.floor(scene.time) + 1);
  canvas.onkeydown = (event) => {
    const action = { " ": () => play.click(), ArrowLeft: back, ArrowRight: forward }[event.key];
    if (action) event.preventDefault();
    action?.();
  };

  /** @param {number} chosen */
  const follow = (chosen) => {
    scene.followed = chosen in scene.paths ? chosen : -1;
    scene.tracking = true;
    agent.value = scene.followed < 0 ? "" : `${chosen}`;
    update();
  };
  agent.oninput = () => follow(agent.valueAsNumber);
  watchPointer(scene, follow);
  /** @param {number} factor */
  const zoom = (factor) => {
    scene.zoom = Math.max(1, Math.min(scene.zoom * factor, 80 / scene.fitting));
    canvas.classList.toggle("zoomed", scene.zoom > 1);
    scene.draw();
  };

  /** @type {(id: string, text: string, label: string, onclick: () => void) => HTMLElement} */
  const button = (id, text, label, onclick) => make("button", { id, title: label, ariaLabel: label, onclick }, text);
  const cluster = (/** @type {HTMLElement[]} */ ...parts) => make("span", { className: "cluster" }, ...parts);
  const player = [
    cluster(play, button("back", "‹", "One step back", back), button("forward", "›", "One step on", forward), speed),
    make("label", { className: "grow" }, "Time", time, clock),
  ];
  const controls = make(
    "div",
    { className: "controls" },
    ...(data.paths || scene.end > 0 ? player : []),
    make("label", {}, "Follow agent", agent),
    cluster(
      button("zoom-out", "−", "Zoom out", () => zoom(0.5)),
      button("zoom-in", "+", "Zoom in", () => zoom(2)),
    ),
  );
  root.className = "plan";
  root.append(controls, canvas, readout);
  if (data.faults.length > 0) {
    const visit = (/** @type {Fault} */ fault) => {
      stopAt(fault.time);
      follow(fault.agents[0]);
    };
    root.append(faultList(data, visit));
  }
  new ResizeObserver(update).observe(canvas);
  update();
}
