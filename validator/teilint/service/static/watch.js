// The live page. Each server-sent event is the whole state of the watched folders.

import { banner, button, byId, control, fill, h, sign } from "./dom.js";
import { FileList } from "./file-list.js";
import { Findings } from "./findings.js";
import { aboutOdd, examined, verdictOn } from "./odd.js";
import { aboutTheRules, mistakesTable } from "./overview.js";
import { askJson, referenceLinks } from "./server.js";
import { causeOf, counted, nameOf, verdictCounts, verdictOf } from "./wording.js";

/** @import {FileRow} from "./file-list.js" */
/** @import {FileReport, Finding, Links, Mistake, OddReport, Place, Tone} from "./types.js" */
/** @typedef {{id: string | null, name: string, path: string | null}} WatchedOdd */
/** @typedef {{path?: string, place?: Place, odd?: string, isOverview?: boolean}} Choice */
/** @typedef {{statistics: (Mistake & {document: string})[], schema_findings: Finding[]}} Overview */

/**
 * @typedef {object} Folder
 * @property {string} status
 * @property {number} round
 * @property {number} pending
 * @property {string} schemas Changes when any schema does.
 * @property {string[]} folders
 * @property {string[]} saved
 * @property {Record<string, number>} mended
 * @property {(FileRow & {round: number})[]} files
 * @property {WatchedOdd[]} odds
 */

/** @type {Folder} */
let folder = {
  status: "",
  round: 0,
  pending: 0,
  schemas: "",
  folders: [],
  saved: [],
  mended: {},
  files: [],
  odds: [],
};
/** @type {Choice | undefined} */
let selected;
/** What the result stands for, so that other files' news leaves it alone. */
let shown = "";
/** By the ODD's id. @type {Map<string | null, OddReport | Error>} */
const verdicts = new Map();
/** @type {Map<string | null | undefined, Promise<Links>>} */
const links = new Map();
const fileList = new FileList((path) => select({ path }));

/** @param {string} key @param {boolean} isCurrent @param {import("./dom.js").Content} label @param {Choice} choice */
function entry(key, isCurrent, label, choice) {
  const element = button(label, () => select(choice));
  element.dataset.key = key;
  if (isCurrent) element.ariaCurrent = "true";
  return h("li", element);
}

/** @param {WatchedOdd} odd */
function oddEntry({ id, name }) {
  if (!id) return h("li", h("p", `${name} is outside the watched folders.`));
  const report = verdicts.get(id);
  /** @type {[Tone, ...string[]]} */
  const [tone, verdict] =
    report instanceof Error
      ? ["unknown", "could not be examined"]
      : report
        ? verdictOn(report)
        : ["busy", "is being examined"];
  return entry(`odd ${id}`, selected?.odd === id, [sign(tone), h("span", h("strong", name), ` ${verdict}`)], {
    odd: id,
  });
}

function list() {
  const focused = byId("odds").querySelector(":focus")?.getAttribute("data-key");
  const all = entry("all", Boolean(selected?.isOverview), [sign("info"), "All files"], { isOverview: true });
  fill(byId("odds"), h("ul", all, folder.odds.map(oddEntry)));
  [...byId("odds").querySelectorAll("button")]
    .find((each) => each.dataset.key === focused)
    ?.focus({ preventScroll: true });
  fileList.show(folder.files, selected?.path);
}

/** @param {Choice | undefined} choice */
function select(choice) {
  selected = choice;
  list();
  show();
}

async function show() {
  const file = folder.files.find(({ path }) => path === selected?.path);
  const odd = folder.odds.find(({ id }) => id && id === selected?.odd);
  const key = JSON.stringify([
    selected,
    file?.round,
    odd && [folder.schemas, verdicts.has(odd.id)],
    selected?.isOverview && folder.round,
    !file && !odd && folder.status,
  ]);
  if (key === shown) return;
  shown = key;
  const isWanted = () => key === shown;
  try {
    if (file) await showFile(file.path, isWanted);
    else if (odd) await showRules(odd, isWanted);
    else if (folder.status !== "watching") say("busy", "Looking at the folder…");
    else if (selected?.isOverview) await showOverview(isWanted);
    else if (selected?.path) say("unknown", `${selected.path} is no longer among the documents.`);
    else
      say(
        "info",
        "There is no TEI document here yet.",
        h("p", "Save one in the folder, and it will appear."),
      );
  } catch (error) {
    if (isWanted()) say("unknown", "That cannot be shown.", h("p", causeOf(error)));
  }
}

/** @param {Parameters<typeof banner>} parts */
const say = (...parts) => void fill(byId("result"), banner(...parts));

/** @param {string} path @returns {Promise<{report: FileReport, texts: Record<string, string>, stale: boolean}>} */
const fetched = (path) => askJson(`watch/file?${new URLSearchParams({ path })}`);

/** @param {Record<string, string>} texts */
const textsIn = (texts) => async (/** @type {string} */ file) =>
  Object.hasOwn(texts, file) ? texts[file] : undefined;

/** @param {() => boolean} isWanted */
async function showOverview(isWanted) {
  /** @type {Overview} */
  const { statistics, schema_findings } = await askJson("watch/overview");
  if (!isWanted()) return;
  const table = mistakesTable(statistics, (mistake) =>
    select({ path: mistake.document, place: { ...mistake, ...mistake.place } }),
  );
  const none = folder.files.every(({ valid }) => valid)
    ? "There is nothing to fix in the documents."
    : "No mistake has been found so far, but not every file could be checked.";
  fill(
    byId("result"),
    h("div.overview", table ?? h("section.card", h("p", none)), aboutTheRules(schema_findings, true)),
  );
}

/** @param {string} path @param {() => boolean} isWanted */
async function showFile(path, isWanted) {
  const { report, texts, stale } = await fetched(path);
  if (!isWanted()) return;
  if (stale) {
    shown = "";
    return say("busy", `${path} has just been saved, and is being checked…`);
  }
  const findings = new Findings();
  fill(byId("result"), verdictOf(report), findings.element);
  const id = folder.odds.find(({ name }) => name === nameOf(report.schemas[0]?.name ?? ""))?.id;
  if (report.findings.length && !links.has(id)) links.set(id, referenceLinks(id));
  findings.show(report, { textOf: textsIn(texts), links: links.get(id) }, selected?.place);
}

/** @param {WatchedOdd} odd */
const onServer = ({ id, name }) => ({ name, query: { odd: id ?? "" } });

/** @param {WatchedOdd} odd @param {() => boolean} isWanted */
async function showRules(odd, isWanted) {
  const report = verdicts.get(odd.id);
  if (!report) return say("busy", `Examining ${odd.name}…`);
  if (report instanceof Error) throw report;
  const path = odd.path ?? report.path;
  const { texts } = odd.path ? await fetched(path) : { texts: {} };
  if (!isWanted()) return;
  const own = report.findings.map((each) =>
    nameOf(each.file) === odd.name ? { ...each, file: path } : each,
  );
  const findings = new Findings();
  fill(
    byId("result"),
    aboutOdd(onServer(odd), report),
    (own.length > 0 || Boolean(odd.path)) && findings.element,
  );
  findings.show({ ...report, path, findings: own }, { textOf: textsIn(texts) });
}

/** @param {WatchedOdd} odd */
async function examine(odd) {
  const { schemas } = folder;
  const report = await examined(onServer(odd)).catch((error) => new Error(causeOf(error)));
  if (schemas !== folder.schemas) return;
  verdicts.set(odd.id, report);
  select(selected);
}

function summary() {
  const { files, folders, pending, status } = folder;
  if (status === "stopped") return "The watcher has stopped, and is being started again…";
  const invalid = files.filter((file) => file.valid === false).length;
  const valid = files.filter((file) => file.valid).length;
  const counts = verdictCounts(files, pending ? "waiting" : "not checked");
  document.title = `${invalid ? `✕ ${invalid}` : valid === files.length && valid ? "✓" : "…"} ${folders.join(", ")}: teilint`;
  return `Watching ${folders.join(", ")}${counts && `: ${counts}`}.`;
}

/** @param {Folder} state */
function update(state) {
  const before = folder;
  folder = state;
  const ids = (/** @type {Folder} */ { odds }) => odds.map(({ id }) => id).join();
  if (state.schemas !== before.schemas || ids(state) !== ids(before)) {
    verdicts.clear();
    links.clear();
    state.odds.filter(({ id }) => id).forEach(examine);
  }
  if (state.round < before.round) shown = "";
  byId("status").textContent = summary();
  document.body.classList.remove("cut-off");
  const mended = Object.entries(state.mended);
  if (mended.length || state.saved.length) {
    const errors = counted(
      mended.reduce((sum, [, number]) => sum + number, 0),
      "error",
    );
    byId("mended").textContent = mended.length
      ? `Just fixed: ${errors} in ${mended.length > 1 ? counted(mended.length, "file") : mended[0][0]}.`
      : "";
  }
  const first = state.pending ? undefined : (state.files.find((file) => !file.valid) ?? state.files[0]);
  const saved = control("follow", HTMLInputElement).checked && state.round !== before.round && state.saved[0];
  select(saved ? { path: saved } : (selected ?? (first && { path: first.path })));
}

function connect() {
  const events = new EventSource("watch/events");
  events.addEventListener("message", (event) => update(JSON.parse(event.data)));
  events.addEventListener("error", () => {
    byId("status").textContent = "The server does not answer, so this may be out of date. Trying again…";
    document.body.classList.add("cut-off");
    shown = "";
    if (events.readyState === EventSource.CLOSED) setTimeout(connect, 2000);
  });
}

byId("folder").append(...fileList.elements);
connect();
