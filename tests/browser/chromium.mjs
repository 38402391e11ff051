// Drives a headless Chromium through the DevTools protocol, on a pipe.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";

export class Chromium {
  /** Console messages, exceptions, dialogs and requests since the page was opened. @type {string[]} */
  complaints = [];
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #calls = new Map();
  #lastCall = 0;
  /** @type {string | undefined} */
  #session;
  #address = "";
  #loaded = () => {};
  #process;

  /**
   * @param {string} program
   * @param {string} profile  An empty folder.
   */
  constructor(program, profile) {
    const flags = [
      ...["--headless", "--remote-debugging-pipe", `--user-data-dir=${profile}`, "--no-first-run", "--disable-gpu"],
      ...["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
      ...["--disable-dev-shm-usage", "--hide-scrollbars", "--host-resolver-rules=MAP * ~NOTFOUND"],
    ];
    // Chromium's sandbox refuses to run as root.
    if (process.getuid?.() === 0) flags.push("--no-sandbox");
    this.#process = spawn(program, flags, { stdio: ["ignore", "ignore", "pipe", "pipe", "pipe"] });
    let log = "";
    this.#process.stderr?.on("data", (chunk) => (log += chunk));
    const fail = () => this.#calls.forEach((call) => call.reject(new Error(`${program} has ended:\n${log}`)));
    this.#process.on("exit", fail).on("error", fail);
    this.#process.stdio[3]?.on("error", fail);
    const replies = /** @type {import("node:stream").Readable} */ (this.#process.stdio[4]);
    let unread = "";
    replies.on("error", fail);
    replies.setEncoding("utf8").on("data", (chunk) => {
      const messages = (unread + chunk).split("\0");
      unread = messages.pop() ?? "";
      for (const message of messages) this.#receive(JSON.parse(message));
    });
  }

  /** @param {{id?: number, result?: any, error?: Error, method?: string, params?: any}} message */
  #receive({ id, result, error, method, params }) {
    if (id !== undefined) {
      const call = this.#calls.get(id);
      this.#calls.delete(id);
      return error ? call?.reject(new Error(error.message)) : call?.resolve(result);
    }
    if (method === "Page.loadEventFired") this.#loaded();
    const url = method === "Network.requestWillBeSent" ? params.request.url : "";
    if (url && url !== this.#address && !url.startsWith("data:")) this.complaints.push(`request for ${url}`);
    if (/consoleAPICalled|exceptionThrown|entryAdded|DialogOpening/.test(method ?? "")) {
      this.complaints.push(`${method}: ${JSON.stringify(params)}`);
    }
  }

  /**
   * @param {string} method
   * @param {object} params
   * @returns {Promise<any>}
   */
  call(method, params = {}) {
    const id = ++this.#lastCall;
    const sessionId = method.startsWith("Browser.") ? undefined : this.#session;
    const commands = /** @type {import("node:stream").Writable} */ (this.#process.stdio[3]);
    commands.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return new Promise((resolve, reject) => this.#calls.set(id, { resolve, reject }));
  }

  /** @param {string} file */
  async open(file, width = 1280) {
    if (!this.#session) {
      const { targetId } = await this.call("Target.createTarget", { url: "about:blank" });
      this.#session = (await this.call("Target.attachToTarget", { targetId, flatten: true })).sessionId;
      for (const domain of ["Page", "Runtime", "Log", "Network"]) await this.call(`${domain}.enable`);
    }
    this.complaints = [];
    this.#address = pathToFileURL(file).href;
    await this.resize(width);
    const loaded = new Promise((resolve) => (this.#loaded = () => resolve(null)));
    await this.call("Page.navigate", { url: this.#address });
    await loaded;
    await this.until(`location.href.startsWith("file:") && document.readyState === "complete"`);
  }

  /** @param {number} width */
  async resize(width) {
    await this.call("Emulation.setDeviceMetricsOverride", { width, height: 900, deviceScaleFactor: 1, mobile: false });
    await this.settle();
  }

  /** @param {string} expression */
  async evaluate(expression) {
    const reply = await this.call("Runtime.evaluate", { expression, returnByValue: true, awaitPromise: true });
    if (reply.exceptionDetails) throw new Error(`${expression}: ${reply.result.description}`);
    return reply.result.value;
  }

  /** Waits for three frames, which is what a chart needs to measure its room and draw itself. */
  async settle() {
    await this.evaluate("(async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); })()");
  }

  /** @param {string} condition */
  async until(condition) {
    for (let tries = 0; tries < 400; ++tries) {
      await this.settle();
      if (await this.evaluate(condition)) return;
    }
    throw new Error(`it never came true that ${condition}`);
  }

  /**
   * Clicks with the mouse, in the middle of an element or at the given fractions of its width and height.
   * @param {string} selector
   */
  async click(selector, across = 0.5, down = 0.5) {
    const box = await this.evaluate(`{
      const target = document.querySelector(${JSON.stringify(selector)});
      target.scrollIntoView({block: "center"});
      target.getBoundingClientRect().toJSON();
    }`);
    const point = { x: box.x + across * box.width, y: box.y + down * box.height, button: "left", clickCount: 1 };
    for (const type of ["mousePressed", "mouseReleased"]) {
      await this.call("Input.dispatchMouseEvent", { type, ...point });
    }
    await this.settle();
  }

  /** The whole page, as a PNG. */
  async screenshot() {
    const { width, height } = (await this.call("Page.getLayoutMetrics")).cssContentSize;
    const clip = { x: 0, y: 0, width, height, scale: 1 };
    const { data } = await this.call("Page.captureScreenshot", { clip, captureBeyondViewport: true });
    return Buffer.from(data, "base64");
  }

  async close() {
    if (this.#process.exitCode !== null || this.#process.signalCode !== null || !this.#process.pid) return;
    const ended = once(this.#process, "exit");
    await this.call("Browser.close").catch(() => {});
    await ended;
  }
}
