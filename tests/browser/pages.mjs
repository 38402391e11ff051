// usage: node pages.mjs PROGRAM_FOLDER [SCREENSHOT_FOLDER]
// Makes each kind of page with the real programs, and uses it in headless Chromium.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { Chromium } from "./chromium.mjs";

const [programs, screenshots] = process.argv.slice(2).map((folder) => path.resolve(folder));
const work = fs.mkdtempSync(path.join(os.tmpdir(), "bnb-pages-"));
process.chdir(work);
const browser = new Chromium(process.env.CHROMIUM ?? "chromium", path.join(work, "profile"));

const markup = `<img src=x onerror=console.error(1)><!--<script>&amp;"'`;

/**
 * @param {string} command  Split at spaces; `more` is not.
 * @param {string[]} more
 */
function run(command, more = [], exitCode = 0) {
  const [program, ...words] = command.split(" ");
  const ended = spawnSync(path.join(programs, program), [...words, ...more], { encoding: "utf8" });
  assert.equal(ended.status, exitCode, `${command}: ${ended.error ?? ended.stderr}`);
  return ended.stdout;
}

/**
 * @param {string} file
 * @param {number} side
 * @param {(x: number, y: number) => boolean} blocked
 */
function writeMap(file, side, blocked) {
  const line = [...Array(side).keys()];
  const rows = line.map((y) => line.map((x) => (blocked(x, y) ? "@" : ".")).join(""));
  fs.writeFileSync(file, `type octile\nheight ${side}\nwidth ${side}\nmap\n${rows.join("\n")}\n`);
}

/** @param {string} selector */
const textOf = (selector) => browser.evaluate(`document.querySelector(${JSON.stringify(selector)}).innerText`);
/** @param {string} selector */
const countOf = (selector) => browser.evaluate(`document.querySelectorAll(${JSON.stringify(selector)}).length`);
/** @type {(selector: string) => Promise<string[]>} */
const cellsOf = (selector) =>
  browser.evaluate(`[...document.querySelectorAll(${JSON.stringify(selector)})].map((cell) => cell.innerText)`);
const picture = () => browser.evaluate(`document.querySelector("canvas").toDataURL()`);
const time = () => browser.evaluate(`document.querySelector("#time").valueAsNumber`);

/**
 * @param {string} selector
 * @param {string | number} value
 */
async function enter(selector, value) {
  await browser.evaluate(`{
    const field = document.querySelector(${JSON.stringify(selector)});
    field.value = ${JSON.stringify(value)};
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type));
  }`);
  await browser.settle();
}

/**
 * Opens NAME.html, uses it, and checks what must hold for every page, wide and narrow.
 * @param {string} name
 * @param {() => Promise<void>} use
 */
async function visit(name, use) {
  await browser.open(path.join(work, `${name}.html`));
  await use();
  for (const width of [1760, 1280, 380]) {
    await browser.resize(width);
    assert.equal(await browser.evaluate("document.documentElement.scrollWidth"), width, `${name} is too wide`);
    if (screenshots) fs.writeFileSync(path.join(screenshots, `${name}-${width}.png`), await browser.screenshot());
  }
  assert.equal(await countOf("img, main script"), 0, `${name}: text became markup`);
  assert.doesNotMatch(await browser.evaluate(`document.querySelector("main").outerHTML`), /NaN|undefined|Infinity/);
  assert.deepEqual(browser.complaints, [], name);
  console.log(`ok ${name}`);
}

async function theTestNoticesComplaints() {
  fs.writeFileSync("faulty.html", `<img src="absent.png"><script>console.error("a"); throw 1</script>`);
  await browser.open(path.join(work, "faulty.html"));
  const heard = browser.complaints.join();
  for (const kind of [/request for/, /consoleAPICalled/, /exceptionThrown/]) assert.match(heard, kind);
}

async function solvedRun() {
  const scenario = `${markup}.scen`;
  run("bnb-cbs generate --map rooms.map --agents 12 --seed 3 --out", [scenario]);
  const record = JSON.parse(
    run("bnb-cbs solve --map rooms.map --preset paper --selector dive --json - --html solved.html --scen", [scenario]),
  );
  await visit("solved", async () => {
    assert.ok((await textOf("h1")).includes(markup));
    assert.match(await textOf("header"), new RegExp(`proven optimal.\\s+Objective\\s+${record.objective}\\s`));
    assert.equal(await countOf("figure svg[role=img]"), 4);

    const atFirst = await picture();
    await browser.click("#forward");
    assert.equal(await time(), 1);
    assert.notEqual(await picture(), atFirst);
    await browser.click("#back");
    assert.equal(await picture(), atFirst);
    await browser.click("#play");
    await browser.until(`document.querySelector("#time").valueAsNumber >= 2`);
    await browser.evaluate(`document.querySelector("#play").innerText === "Pause" && play.click()`);
    const paused = await picture();
    await browser.settle();
    assert.equal(await picture(), paused);
    await enter("#time", 1000);
    assert.match(await textOf(".plan .readout"), /^12 of 12 agents have arrived/);

    await enter("#time", 3);
    const agent = record.solution.paths.findIndex((/** @type {unknown[]} */ steps) => steps.length > 3);
    const [x, y] = record.solution.paths[agent][3];
    const aspect = await browser.evaluate(`{ const c = document.querySelector("canvas"); c.width / c.height }`);
    await browser.click("canvas", 0.5 + ((x + 0.5) / 15 - 0.5) / aspect, (y + 0.5) / 15);
    assert.ok((await textOf(".plan .readout")).startsWith(`Agent ${agent} is at (${x},${y}).`));

    assert.match(await textOf("#tree"), /first dive/);
    await enter("#tree select", "zone");
    assert.match(await textOf("#tree"), /optimal zone/);
    await enter("#tree label:nth-child(2) select", "bound");
    await enter("#tree input", 1);
    await enter("#tree input", record.expanded);
  });
}

async function runsWithoutSolution() {
  run("bnb-cbs generate --map rooms.map --agents 60 --seed 1 --out crowd.scen");
  const solve = "bnb-cbs solve --map rooms.map --scen crowd.scen --preset paper --selector best-first";
  run(`${solve} --node-limit 300 --html unsolved.html`, [], 4);
  await visit("unsolved", async () => {
    assert.match(await textOf("header"), /node limit before it found a solution/);
    assert.equal(await countOf("#play"), 0);
    assert.equal(await countOf("canvas"), 1);
  });
  writeMap("split.map", 3, (x) => x === 1);
  fs.writeFileSync("split.scen", "version 1\n0\tsplit.map\t3\t3\t0\t0\t2\t2\t0\n");
  run("bnb-cbs solve --map split.map --scen split.scen --html infeasible.html", [], 3);
  await visit("infeasible", async () => assert.match(await textOf("main"), /There is no solution[^]*No node was/));
}

async function graphWithoutPositions() {
  const names = [`</script>${markup}`.replaceAll(" ", "/"), "b", "c", "d", "e", "f"];
  const ids = names.map((name) => name.replace(/[&<"]/g, (letter) => `&#${letter.charCodeAt(0)};`));
  const nodes = ids.map((id) => `<node id="${id}"/>`);
  const edges = ids.map((id, at) => `<edge source="${id}" target="${ids[(at + 1) % ids.length]}"/>`);
  const graph = `<graph edgedefault="directed">${[...nodes, ...edges].join("")}</graph>`;
  fs.writeFileSync("ring.graphml", `<graphml>${graph}</graphml>`);
  fs.writeFileSync("ring.scen", `${names[0]}\tc\nd\tf\n`);
  run("bnb-cbs solve --map ring.graphml --scen ring.scen --html graph.html");
  await visit("graph", async () => {
    await enter("#agent", 0);
    assert.ok((await textOf(".plan .readout")).startsWith(`Agent 0 is at ${names[0]}.`));
  });
}

async function faultyPlan() {
  writeMap("open.map", 4, () => false);
  const tasks = ["0\t0\t2\t0", "2\t0\t0\t0", "0\t2\t2\t2", "3\t2\t1\t2"];
  fs.writeFileSync("open.scen", `version 1\n${tasks.map((task) => `0\topen.map\t4\t4\t${task}\t0\n`).join("")}`);
  const paths = ["(0,0)->(0,1)->(0,2)", "(0,2)->(0,1)->(0,0)", "(2,0)->(2,1)->(2,2)", "(2,3)->(2,2)->(2,1)"];
  fs.writeFileSync("plan.txt", paths.map((steps, agent) => `Agent ${agent}: ${steps}->\n`).join(""));
  run("bnb-cbs validate --map open.map --scen open.scen --plan plan.txt --html faults.html", [], 1);
  await visit("faults", async () => {
    assert.equal(await countOf(".faults li"), 2);
    await browser.click(".faults li:last-child button");
    assert.equal(await time(), 2);
    assert.match(await textOf(".plan .readout"), /^Agent 2 is at \(2,2\)/);
  });
}

async function closures() {
  writeMap("yard.map", 4, () => false);
  fs.writeFileSync("yard.scen", "version 1\n0\tyard.map\t4\t4\t0\t0\t3\t0\t0\n");
  fs.writeFileSync("closed.csv", "x,y,first,last\n1,2,1,2\n3,3,2,forever\n");
  fs.writeFileSync("others.txt", "Agent 0: (3,0)->(3,1)->\n");
  const solve = "bnb-cbs solve --scen yard.scen --blocked closed.csv --obstacles";
  run(`${solve} others.txt --plan yard.json --html closures.html`);
  /** @type {(x: number, y: number) => Promise<string>} */
  const colourAt = (x, y) =>
    browser.evaluate(`{
      const c = document.querySelector("canvas");
      const step = Math.min(c.width, c.height) / 4;
      const [x, y] = [c.width / 2 + ${x - 1.5} * step, c.height / 2 + ${y - 1.5} * step];
      const copy = document.createElement("canvas").getContext("2d");
      copy.drawImage(c, -Math.round(x), -Math.round(y));
      copy.getImageData(0, 0, 1, 1).data.slice(0, 3).join();
    }`);
  const [brown, black] = ["140,109,49", "0,0,0"];
  await visit("closures", async () => {
    for (const [now, closed] of [0, 1, 2, 1].entries()) {
      await enter("#time", now);
      assert.match(await textOf(".plan .readout"), new RegExp(`closed: ${closed} now. Black diamonds`));
      assert.equal((await colourAt(1, 2)) === brown, now === 1 || now === 2);
      assert.equal((await colourAt(3, 3)) === brown, now >= 2);
      assert.equal((await colourAt(0, 3)) === black, now === 0);
      assert.equal((await colourAt(1, 3)) === black, now > 0);
    }
  });

  fs.writeFileSync("oncoming.txt", "Agent 0: (0,3)->(0,2)->(0,1)->(1,1)->(1,2)->(1,3)->(0,3)->\n");
  run("bnb-cbs validate --scen yard.scen --obstacles oncoming.txt --plan yard.json --html collision.html", [], 1);
  await visit("collision", async () => assert.match(await textOf(".faults li"), /agent 0 and obstacle 0 swap/));
  run(`${solve} oncoming.txt --html goal-taken.html`, [], 3);
  await visit("goal-taken", async () => {
    await enter("#time", 6);
    assert.equal(await colourAt(3, 0), black);
  });
}

async function thousandAgents() {
  writeMap("large.map", 256, (x, y) => x % 16 > 11 && y % 8 > 2);
  // Each agent runs along a free row, behind the one before.
  const starts = Array.from({ length: 1000 }, (_, agent) => [4 * Math.floor(agent / 32), 8 * (agent % 32)]);
  const lines = starts.map(([x, y]) => `0\tlarge.map\t256\t256\t${x}\t${y}\t${x + 130}\t${y}\t0\n`);
  fs.writeFileSync("large.scen", `version 1\n${lines.join("")}`);
  const paths = starts.map(([x, y]) => Array.from({ length: 131 }, (_, step) => [x + step, y]));
  fs.writeFileSync("large.json", JSON.stringify({ paths }));
  run("bnb-cbs validate --map large.map --scen large.scen --plan large.json --html large.html");
  await visit("large", async () => {
    await browser.click("#play");
    await browser.until(`document.querySelector("#time").valueAsNumber >= 2`);
    await enter("#time", 60);
    await enter("#agent", 999);
    assert.match(await textOf(".plan .readout"), /^Agent 999 is at \(184,56\)/);
    const whole = await picture();
    await browser.click("#zoom-in");
    assert.notEqual(await picture(), whole);
    await browser.click("#zoom-out");
  });
}

async function foldedTreeOfAnotherPlugin() {
  // A subset sum with large weights, where every bound is the capacity.
  let state = 1;
  const weights = Array.from({ length: 50 }, () => (state = (state * 48271) % 2147483647) * 1000 + (state % 997));
  const capacity = Math.floor(weights.reduce((a, b) => a + b) / 2);
  fs.writeFileSync("items.txt", `50 ${capacity}\n${weights.map((weight) => `${weight} ${weight}\n`).join("")}`);
  run("bnb-knapsack solve items.txt --selector dive --node-limit 20000 --html folded.html");
  await visit("folded", async () => {
    assert.match(await textOf("#tree"), /The first 5,000 of [\d,]+ nodes are drawn/);
    assert.equal(await countOf("canvas"), 0);
  });
}

async function reports() {
  const scenarios = Array.from({ length: 8 }, (_, seed) => `${seed}.scen`);
  scenarios.forEach((file, seed) => run(`bnb-cbs generate --map rooms.map --agents 10 --seed ${seed} --out ${file}`));
  const sweep = "bnb-cbs sweep --agents 8 10 --selector bfs dive id --preset paper --node-limit 2000 --out runs.jsonl";
  run(`${sweep} --scen`, scenarios);
  // As if a plugin had registered a selector of that name.
  const rows = fs.readFileSync("runs.jsonl", "utf8");
  fs.writeFileSync(`${markup}.jsonl`, rows.replaceAll('"iterative-deepening"', JSON.stringify(markup)));
  run("bnb-cbs report --min-nodes 10 --html report.html", [`${markup}.jsonl`]);
  await visit("report", async () => {
    assert.ok((await textOf("h1")).includes(markup));
    assert.equal(await countOf("figure svg[role=img]"), 9);
    assert.ok((await textOf("figure")).includes(markup));
    assert.match(await textOf("#comparisons h2"), /^Seconds against best-first/);
    await enter("#answer select", "dive");
    await enter("#answer label:nth-child(2) select", "Nodes");
    assert.match(await textOf("#comparisons h2"), /^Nodes against dive/);
    assert.match(await textOf("#answer p"), /^In nodes/);
    assert.match(await textOf("#setup"), /nodes: 2000.*preset=paper.* GiB/s);
    assert.match(await textOf("#variants"), /Nodes, instance by instance/);
    assert.match(await textOf("#success"), /Success rate against agents/);

    const solved = rows.trim().split("\n").map((line) => JSON.parse(line)).filter((row) => row.status === "optimal");
    const nodes = solved.filter((row) => row.options.selector === "dive").map((row) => row.expanded);
    await browser.click("#instances th:nth-child(4) button");
    const column = await cellsOf("#instances td:nth-child(4):not(.unsolved)");
    assert.deepEqual(column.map(Number), nodes.sort((a, b) => a - b));
    await enter("#instances input", "3.scen");
    assert.deepEqual((await cellsOf("#instances td.label")).sort(), ["3.scen agents=10", "3.scen agents=8"]);
    await browser.click("#instances tr.opens button");
    assert.equal(await countOf("#instances figure svg[role=img]"), 2);

    await browser.call("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: work });
    await browser.click("button.save");
    const saved = "performance-profile.svg";
    for (let tries = 0; tries < 400 && !fs.existsSync(saved); ++tries) await browser.settle();
    const source = JSON.stringify(fs.readFileSync(saved, "utf8"));
    const parsed = `new DOMParser().parseFromString(${source}, "image/svg+xml")`;
    assert.equal(await browser.evaluate(`${parsed}.querySelector("parsererror, img") === null`), true);
    assert.ok((await browser.evaluate(`${parsed}.documentElement.textContent`)).includes(markup));
  });

  fs.writeFileSync("empty.jsonl", "");
  run("bnb-cbs report empty.jsonl --html empty.html");
  await visit("empty", async () => assert.match(await textOf("main"), /no runs yet/));
}

async function studyThatSolvesNothing() {
  const lines = ["instance,variant,status,seconds,objective,bound,sense"];
  for (let instance = 0; instance < 8; ++instance) {
    lines.push(`i${instance},few,timeout,9,1234567.5,2e6,max`, `i${instance},many,timeout,9,1234570,2e6,max`);
  }
  fs.writeFileSync("anytime.csv", lines.join("\n"));
  run("bnb-knapsack report anytime.csv --html anytime.html");
  await visit("anytime", async () => {
    assert.match(await textOf("#answer p"), /^Better solutions than few: many/);
    assert.match(await textOf("#instances td.unsolved"), /^1234567.5\s/);
    assert.match(await textOf("#instances td.best"), /^1234570\s/);
    assert.match(await textOf("#variants"), /Distance from the best known/);
    assert.equal(await countOf("#variants figure svg[role=img]"), 2);
  });
}

async function dozenVariantsOfOtherSolvers() {
  const lines = ["instance,variant,status,seconds,objective,bound"];
  for (let instance = 0; instance < 1000; ++instance) {
    for (let variant = 0; variant < 12; ++variant) {
      const seconds = (1 + (instance % 50)) * 1.2 ** ((instance * (variant + 1)) % (7 + variant));
      lines.push(`i${instance},v${variant},${seconds < 300 ? `optimal,${seconds},80,80` : "timeout,300,100,75"}`);
    }
  }
  fs.writeFileSync("dozen.csv", lines.join("\n"));
  run("bnb-knapsack report dozen.csv --html dozen.html");
  await visit("dozen", async () => {
    const shapes = `[...document.querySelectorAll("#instances .swatch path")].map(
      (mark) => mark.getAttribute("d") + (mark.getAttribute("fill") === "#fff"))`;
    assert.equal(new Set(await browser.evaluate(shapes)).size, 12, "markers differ without their colours");
    assert.equal(await countOf("#instances tr.opens"), 25);
    await browser.click("#instances .controls:last-child button:nth-child(2)");
    assert.equal(await textOf("#instances output"), "26 to 50 of 1000");
    await enter("#instances select", "solved by some");
    const cutOff = new Set(lines.filter((line) => line.includes("timeout")).map((line) => line.split(",")[0]));
    assert.equal(await textOf("#instances output"), `1 to 25 of ${cutOff.size}`);
    assert.match(await textOf("#instances td.unsolved"), /^time limit\s+\(gap 25.0%\)/);
  });
}

try {
  writeMap("rooms.map", 15, (x, y) => (x % 4 === 3 && y % 4 !== 1) || (y % 4 === 3 && x % 4 !== 1));
  await theTestNoticesComplaints();
  await solvedRun();
  await runsWithoutSolution();
  await graphWithoutPositions();
  await faultyPlan();
  await closures();
  await thousandAgents();
  await foldedTreeOfAnotherPlugin();
  await reports();
  await studyThatSolvesNothing();
  await dozenVariantsOfOtherSolvers();
} finally {
  await browser.close();
  fs.rmSync(work, { recursive: true, force: true, maxRetries: 5 });
}
