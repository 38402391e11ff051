// The page of a sweep. All statistics arrive computed.
/* exported showPage */

/**
 * @typedef {{title: string, note: string, labels: number, columns: string[], rows: [string, string][][]}} Table
 * @typedef {{selector: string, tradeOff: Point[], centroid: Point | null, scaled: number, primal: Point[],
 *     dual: Point[], firsts: Point[], finish: number, solved: Point[]}} Series
 * @typedef {{name: string, instances: number, complete: number, series: Series[]}} Group
 * @typedef {{warnings: string[], selectors: string[], mostPoints: number, groups: Group[], tables: Table[]}} Sweep
 */

/**
 * @param {HTMLElement} root
 * @param {Table} table
 * @param {string[]} selectors
 */
function showTable(root, table, selectors) {
  const classOf = (/** @type {number} */ column) => (column === 0 ? "label" : "");
  const body = element("tbody");
  // Where a selector follows, the group gets a line of its own, which leaves more room for the numbers.
  const skipped = table.labels - 1;
  table.rows.forEach((row, at) => {
    const group = row[0][0];
    if (skipped > 0 && group !== table.rows[at - 1]?.[0][0]) {
      const heading = Object.assign(element("th", "label", group), { colSpan: row.length - skipped });
      body.append(element("tr", "ruled", heading));
    }
    const cells = row.slice(skipped).map(([text, aside], column) => {
      const cell = element("td", classOf(column), text);
      if (aside) cell.append(" ", element("span", "aside", `(${aside})`));
      return cell;
    });
    if (skipped > 0) {
      const swatch = element("span", "swatch");
      swatch.style.background = seriesStyle(selectors.indexOf(row[1][0])).colour;
      cells[0].prepend(swatch);
    }
    body.append(element("tr", skipped > 0 ? "" : "ruled", ...cells));
  });
  const names = table.columns.slice(skipped).map((name, column) => element("th", classOf(column), name));
  const head = element("tr", "", ...names);
  section(root, table.title, table.note).append(
    element("div", "scroll", element("table", "", element("thead", "", head), body)),
  );
}

/**
 * @param {Sweep} report
 * @param {Group} group
 */
function groupCharts(report, group) {
  const styleOf = (/** @type {Series} */ series) => seriesStyle(report.selectors.indexOf(series.selector));
  /** @type {(line: boolean) => Key[]} */
  const keys = (line) => group.series.map((series) => ({ ...styleOf(series), name: series.selector, line }));
  /** @type {(kind: Layer["kind"], pick: (series: Series) => Point[]) => Layer[]} */
  const layers = (kind, pick) => group.series.map((series) => ({ ...styleOf(series), kind, points: pick(series) }));
  /** @type {(count: number) => string} */
  const dots = (count) => (count > report.mostPoints ? `${report.mostPoints} of ${count}` : `${count}`);
  const { scaled } = group.series[0];
  const inDualZones = { label: "Nodes ÷ size of the dual zone", include: [0] };
  const noDualZone = "No complete instance has a dual zone.";
  const longest = Math.max(...group.series.map((series) => series.finish));
  return [
    chart({
      title: "Nodes against queue size",
      note:
        `A small mark for each selector on ${dots(group.complete)} complete instances, measured from that ` +
        "instance's mean over the selectors. Large marks are centroids. Lower left is better.",
      nothing: "No instance is complete.",
      x: { label: "Expanded nodes, from the instance's mean", unit: "%", include: [0] },
      y: { label: "Largest queue, from the instance's mean", unit: "%", include: [0] },
      keys: keys(false),
      layers: [
        ...layers("dots", (series) => series.tradeOff),
        ...layers("marks", (series) => (series.centroid ? [series.centroid] : [])),
      ],
    }),
    chart({
      title: "Median bound progress",
      note:
        `Over ${scaled} complete instances that have a dual zone. Incumbents are above 0, and dual bounds below. ` +
        "An incumbent's curve begins once most runs have one.",
      nothing: noDualZone,
      x: { ...inDualZones, include: [0, longest] },
      y: { label: "Distance from the optimum", unit: "%", include: [0] },
      keys: keys(true),
      layers: [...layers("steps", (series) => series.dual), ...layers("steps", (series) => series.primal)],
    }),
    chart({
      title: "First incumbents",
      note:
        `A small mark for each selector's first solution on ${dots(scaled)} complete instances. Large marks are ` +
        "the median numbers of nodes to finish. Marks left of 0.001 are drawn there.",
      nothing: noDualZone,
      x: { label: `${inDualZones.label} (logarithmic)`, log: true },
      y: { label: "Distance from the optimum", unit: "%", include: [0] },
      keys: keys(false),
      layers: [
        // A warm start comes before the first node, which a logarithmic axis cannot show.
        ...layers("dots", (series) => series.firsts.map(([x, y]) => [Math.max(x, 0.001), y])),
        ...layers("marks", (series) => (series.scaled > 0 ? [[series.finish, 0]] : [])),
      ],
    }),
    chart({
      title: "Instances solved against time",
      note: `Of all ${group.instances} instances in the group. Higher is better.`,
      nothing: "No instance was solved.",
      x: { label: "Seconds (logarithmic)", log: true },
      y: { label: "Instances solved", whole: true, include: [0, group.instances] },
      keys: keys(true),
      layers: layers("steps", ({ solved }) => (solved.length > 0 ? [[solved[0][0], 0], ...solved] : [])),
    }),
  ];
}

/**
 * @param {HTMLElement} root
 * @param {Sweep} report
 */
function showPage(root, report) {
  if (report.warnings.length > 0) {
    const panel = section(root, "Warnings");
    panel.className = "warnings";
    panel.append(element("ul", "", ...report.warnings.map((warning) => element("li", "", warning))));
  }
  const { groups } = report;
  const charts = element("div", "charts two");
  const show = (/** @type {number} */ index) => charts.replaceChildren(...groupCharts(report, groups[index]));
  const fullest = groups.reduce((best, group, at) => (group.complete > groups[best].complete ? at : best), 0);
  const names = groups.map((group) => `${group.name}: ${group.complete} of ${group.instances} complete`);
  section(root, "Charts").append(element("div", "controls", choice("Group", names, fullest, show)), charts);
  show(fullest);
  for (const table of report.tables) showTable(root, table, report.selectors);
}
