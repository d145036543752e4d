// The live page. Each server-sent event is the whole state of the watched folders.

import { banner, button, byId, counted, h, sign, toneOf } from "./dom.js";
import { examined, showOdd, verdictOn } from "./odd.js";
import { Findings, verdictOf } from "./report.js";
import { askJson, referenceLinks } from "./server.js";

const GROUPS = [
  ["Not valid", (file) => file.valid === false],
  ["Not checked", (file) => file.valid === null],
  ["Valid, with warnings", (file) => file.valid && file.warnings > 0],
  ["Valid", (file) => file.valid && !file.warnings],
];
const MOST_LISTED = 300;

let folder = { files: [], odds: [] };
let selected = null; // {path} or {odd}
let shown = ""; // what the result stands for, so that other files' news leaves it alone
const verdicts = new Map(); // an ODD's id to its lint report
const links = new Map();

function entry(key, isCurrent, label, choice) {
  const element = button(label, () => select(choice));
  element.dataset.key = key;
  if (isCurrent) element.setAttribute("aria-current", "true");
  return h("li", element);
}

function fileEntry({ path, valid, errors, warnings }) {
  const count = errors ? counted(errors, "error") : warnings ? counted(warnings, "warning") : "";
  const tone = valid && warnings ? "warning" : toneOf(valid);
  const cut = path.lastIndexOf("/") + 1;
  const name = h("span", path.slice(cut), h("small.folder", path.slice(0, cut)));
  return entry(path, selected?.path === path, [sign(tone), name, h("small", count)], { path });
}

function oddEntry(odd) {
  if (!odd.id) return h("li", h("p", `${odd.name} is outside the watched folders.`));
  const report = verdicts.get(odd.id);
  const [tone, verdict] = report?.failure
    ? ["unknown", "could not be examined"]
    : report
      ? verdictOn(report)
      : ["busy", "is being examined"];
  return entry(
    `odd ${odd.id}`,
    selected?.odd === odd.id,
    [sign(tone), h("span", h("strong", odd.name), ` ${verdict}`)],
    { odd: odd.id },
  );
}

function list() {
  const focused = document.activeElement?.dataset.key;
  const wanted = byId("filter").value.trim().toLowerCase();
  const files = folder.files.filter((file) => file.path.toLowerCase().includes(wanted));
  const groups = GROUPS.map(([title, belongs]) => [title, files.filter(belongs)]).filter(
    ([, members]) => members.length,
  );
  byId("files").replaceChildren(
    ...groups.map(([title, members]) =>
      h(
        "section",
        h("h2", `${title} (${members.length.toLocaleString("en")})`),
        h("ul", members.slice(0, MOST_LISTED).map(fileEntry)),
        members.length > MOST_LISTED &&
          h("p", `${counted(members.length - MOST_LISTED, "more file")}. Type a name above to find one.`),
      ),
    ),
  );
  byId("odds").replaceChildren(h("ul", folder.odds.map(oddEntry)));
  if (focused)
    [...byId("folder").querySelectorAll("button")]
      .find((each) => each.dataset.key === focused)
      ?.focus({ preventScroll: true });
}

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
    !file && !odd && folder.status,
  ]);
  if (key === shown) return;
  shown = key;
  const isWanted = () => key === shown;
  try {
    if (file) await showFile(file, isWanted);
    else if (odd) await showRules(odd, isWanted);
    else if (folder.status !== "watching") say("busy", "Looking at the folder…");
    else if (selected?.path) say("unknown", `${selected.path} is no longer among the documents.`);
    else
      say(
        "info",
        "There is no TEI document here yet.",
        h("p", "Save one in the folder, and it will appear."),
      );
  } catch (error) {
    if (isWanted()) say("unknown", "That cannot be shown.", h("p", error.message));
  }
}

const say = (...parts) => byId("result").replaceChildren(banner(...parts));
const fetched = (path) => askJson(`watch/file?${new URLSearchParams({ path })}`);

async function showFile({ path }, isWanted) {
  const { report, texts, stale } = await fetched(path);
  if (!isWanted()) return;
  if (stale) {
    shown = "";
    return say("busy", `${path} has just been saved, and is being checked…`);
  }
  const findings = new Findings(report, new Map(Object.entries(texts)));
  byId("result").replaceChildren(verdictOf(report), findings.element);
  const id = folder.odds.find(({ name }) => name === report.schema.name?.split("/").at(-1))?.id;
  if (report.findings.length && !links.has(id)) links.set(id, referenceLinks(id));
  findings.start(links.get(id));
}

async function showRules(odd, isWanted) {
  const report = verdicts.get(odd.id);
  if (!report) return say("busy", `Examining ${odd.name}…`);
  if (report.failure) throw report.failure;
  const text = odd.path ? (await fetched(odd.path)).texts[odd.path] : undefined;
  const findings = report.findings.map((each) =>
    each.file.split("/").at(-1) === odd.name ? { ...each, file: report.path } : each,
  );
  if (isWanted()) showOdd(byId("result"), odd, { ...report, findings, text });
}

async function examine(odd) {
  const { schemas } = folder;
  const report = await examined(odd).catch((failure) => ({ failure }));
  if (schemas !== folder.schemas) return;
  verdicts.set(odd.id, report);
  select(selected);
}

function summary() {
  const { files, folders, pending, status } = folder;
  if (status === "stopped") return "The watcher has stopped, and is being started again…";
  const invalid = files.filter((file) => file.valid === false).length;
  const valid = files.filter((file) => file.valid).length;
  const counts = [
    [valid, "valid"],
    [invalid, "not valid"],
    [files.length - valid - invalid, pending ? "waiting" : "not checked"],
  ];
  const words = counts
    .filter(([number]) => number)
    .map(([number, label]) => `${number.toLocaleString("en")} ${label}`);
  document.title = `${invalid ? `✕ ${invalid}` : valid === files.length && valid ? "✓" : "…"} ${folders.join(", ")}: teilint`;
  return `Watching ${folders.join(", ")}${words.length ? `: ${words.join(", ")}` : ""}.`;
}

function update(state) {
  const before = folder;
  folder = state;
  const ids = ({ odds }) => odds.map(({ id }) => id).join();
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
      ? `Just mended: ${errors} in ${mended.length > 1 ? counted(mended.length, "file") : mended[0][0]}.`
      : "";
  }
  const first = state.pending ? null : (state.files.find((file) => !file.valid) ?? state.files[0]);
  const saved = byId("follow").checked && state.round !== before.round && state.saved[0];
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

byId("filter").addEventListener("input", list);
connect();
