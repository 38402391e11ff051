// The frame of every page. Text enters the document only as text nodes.
/* exported start, choice, slider */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, classes = "", ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

/**
 * @param {HTMLElement} root
 * @param {string} title
 * @param {string} [note]
 */
function section(root, title, note) {
  const made = root.appendChild(element("section", "", element("h2", "", title)));
  if (note) made.append(element("p", "note", note));
  return made;
}

/** @param {[string, string][]} facts */
function factList(facts, classes = "facts") {
  const items = facts.map(([label, value]) => element("div", "", element("dt", "", label), element("dd", "", value)));
  return element("dl", classes, ...items);
}

/**
 * A labelled drop-down list.
 * @param {string} label
 * @param {string[]} names
 * @param {number} chosen
 * @param {(index: number) => void} changed
 */
function choice(label, names, chosen, changed) {
  const list = element("select");
  for (const name of names) list.append(element("option", "", name));
  list.selectedIndex = chosen;
  list.addEventListener("change", () => changed(list.selectedIndex));
  return element("label", "", label, list);
}

/**
 * A labelled slider over the whole numbers from 1 to `most`, which starts at `most`.
 * @param {string} label
 * @param {number} most
 * @param {(value: number) => void} changed
 */
function slider(label, most, changed) {
  const input = Object.assign(element("input"), { type: "range", min: "1", max: `${most}`, value: `${most}` });
  const shown = element("output", "", input.value);
  input.addEventListener("input", () => {
    shown.value = input.value;
    changed(input.valueAsNumber);
  });
  return element("label", "grow", label, input, shown);
}

/** @param {string} id */
function embedded(id) {
  return JSON.parse(document.getElementById(id)?.textContent ?? "null");
}

function start() {
  /** @type {{title: string, verdict: string, facts: [string, string][], view: string | null}} */
  const head = embedded("head");
  const root = /** @type {HTMLElement} */ (document.querySelector("main"));
  document.title = head.title;
  root.append(
    element("header", "", element("h1", "", head.title), element("p", "", head.verdict), factList(head.facts)),
  );
  const panel = head.view === null ? null : Object.assign(section(root, head.view), { id: "view" });
  const data = embedded("data");
  if (data) showPage(root, data);
  // Last, so that a plugin's fault costs only its own section.
  if (panel) showView(panel.appendChild(element("div")), embedded("view-data"));
}
