// The page for dropped and pasted files. Every change of the input checks again.

import { banner, button, byId, counted, download, h, sign, toneOf } from "./dom.js";
import { asReport, examined, showOdd, verdictOn } from "./odd.js";
import { Findings, headline, total, verdictOf } from "./report.js";
import { ask, askJson, post, referenceLinks } from "./server.js";

const GROUPS = {
  configured: "This project",
  exemplar: "The TEI's own",
  registered: "Kept on this server",
  sample: "Samples",
};
const EXEMPLARS = {
  tei_all: "All of TEI",
  tei_lite: "TEI Lite",
  tei_simplePrint: "TEI simplePrint",
  tei_ms: "Manuscripts",
  tei_drama: "Drama",
  tei_bare: "The bare minimum",
};
const OWN = "(own)";
const SCHEMA = /\.(rng|rnc|sch|isosch)$/i;
const MOST_EDITABLE = 2_000_000;

const welcome = byId("result").firstElementChild;
const state = { documents: [], ownOdd: null, isSample: false, offer: { odds: [] }, turn: 0, reports: [] };

function chosenOdd() {
  const id = byId("odd").value;
  return id === OWN
    ? state.ownOdd
    : (state.offer.odds.find((odd) => odd.id === id) ?? { id: null, name: "" });
}

/** The server's id for the ODD that a report used, which the project's settings may have chosen. */
const idFor = (odd, report) =>
  odd.id ??
  (odd.file
    ? null
    : state.offer.odds.find(
        (each) => each.kind !== "registered" && each.name === report.schema.name?.split("/").at(-1),
      )?.id);

function fillMenu(value) {
  const option = ({ id, name, kind }) => {
    const label = EXEMPLARS[id]
      ? `${EXEMPLARS[id]} (${id})`
      : kind === "registered"
        ? `${name} (${id.slice(0, 6)})`
        : name;
    return h("option", { value: id }, label);
  };
  const groups = Object.entries(GROUPS).map(([kind, label]) =>
    h("optgroup", { label }, state.offer.odds.filter((odd) => odd.kind === kind).map(option)),
  );
  const first = [
    state.ownOdd && h("option", { value: OWN }, `${state.ownOdd.name} (your file)`),
    state.offer.has_project && h("option", { value: "" }, "This project's settings"),
  ];
  byId("odd").replaceChildren(...first.filter(Boolean), ...groups.filter((group) => group.hasChildNodes()));
  byId("odd").value = value ?? (state.offer.has_project ? "" : "tei_all");
}

function say(tone, words, ...rest) {
  byId("status").textContent = words;
  byId("result").replaceChildren(banner(tone, words, ...rest));
}

/** Run `work`, which is told whether its result is still wanted. */
async function inTurn(words, work) {
  const turn = ++state.turn;
  say("busy", words, h("p", "The first check with a new set of rules takes a few seconds."));
  try {
    await work(() => turn === state.turn);
  } catch (error) {
    if (turn !== state.turn) return;
    const advice =
      error.problem?.code === "no-tei-source" &&
      h("p", "This server has no copy of the TEI yet. Please tell whoever runs it:");
    say(
      "error",
      "That could not be checked.",
      advice,
      h("p.cause", error.message),
      button("Try again", check),
    );
  }
  byId("result").querySelector(".banner")?.scrollIntoView({ block: "nearest" });
}

function check() {
  const { documents } = state;
  const odd = chosenOdd();
  const names =
    documents.length > 3 ? counted(documents.length, "file") : documents.map((file) => file.name).join(", ");
  byId("document-names").replaceChildren(names ? h("strong", names) : "Drop one or more TEI files here.");
  byId("clear-document").hidden = !names;
  byId("about-odd").hidden = !odd.name || Boolean(odd.isSchema);
  byId("tabs").replaceChildren();
  state.reports = [];
  if (!documents.length && odd.file && !odd.isSchema) return examine();
  if (!documents.length) {
    state.turn++;
    return byId("result").replaceChildren(welcome);
  }
  return inTurn(`Checking ${names}…`, async (isWanted) => {
    try {
      const { files } = await (await post("validate", { text: true }, odd, documents)).json();
      if (!isWanted()) return;
      state.reports = files.sort((a, b) => Number(a.valid === true) - Number(b.valid === true));
      showDocument(files[0]);
    } catch (error) {
      if (error.problem?.code !== "unusable-odd") throw error;
      const name = odd.name || error.problem.findings[0]?.file || "The ODD";
      if (isWanted()) showRules({ ...odd, name }, asReport(name, error.problem));
    }
  });
}

function fillTabs(current) {
  const { reports } = state;
  const hadFocus = byId("tabs").contains(document.activeElement);
  const tab = (report) => {
    const errors = total(report, "error");
    const words = errors ? counted(errors, "error") : report.valid ? "valid" : "not checked";
    const element = button([sign(toneOf(report.valid)), report.path, h("small", words)], () =>
      showDocument(report),
    );
    if (report === current) element.setAttribute("aria-current", "true");
    return element;
  };
  const valid = reports.filter((report) => report.valid).length;
  const summary =
    reports.length > 1
      ? [h("p", `${valid} of ${counted(reports.length, "file")} ${valid === 1 ? "is" : "are"} valid.`)]
      : [];
  byId("tabs").replaceChildren(...summary, ...(reports.length > 1 || !current ? reports.map(tab) : []));
  if (hadFocus) byId("tabs").querySelector("[aria-current]")?.focus();
}

function showDocument(report) {
  state.turn++;
  const findings = new Findings(report, new Map([[report.path, report.text]]));
  // A copy of a file that was misread would be misread for good.
  const isEditable =
    report.text.length < MOST_EDITABLE && !report.findings.some(({ rule }) => rule === "encoding");
  const textNow = () => (byId("pasted").name === report.path ? byId("pasted").value : report.text);
  const edit = isEditable && button("Edit a copy", () => openPaste(textNow(), report.path, findings.line));
  byId("result").replaceChildren(verdictOf(report, edit), findings.element);
  byId("status").textContent = headline(report);
  fillTabs(report);
  findings.start(report.findings.length ? referenceLinks(idFor(chosenOdd(), report)) : null);
}

function showRules(odd, report) {
  const keep = async () => {
    const { id } = await (await post("odds", {}, odd)).json();
    state.offer = await askJson("odds");
    state.ownOdd = null;
    fillMenu(id);
    await (state.documents.length ? check() : examine());
  };
  showOdd(byId("result"), odd, report, state.offer.needs_token ? null : keep);
  byId("status").textContent = `${odd.name} ${verdictOn(report)[1]}.`;
  fillTabs(null);
}

function examine() {
  const odd = chosenOdd();
  return inTurn(`Examining ${odd.name}…`, async (isWanted) => {
    const report = await examined(odd);
    if (isWanted()) showRules(odd, report);
  });
}

function replaceDocuments(files) {
  state.documents = files;
  Object.assign(byId("pasted"), { value: "", name: "" });
  byId("paste").hidden = true;
  byId("open-paste").setAttribute("aria-expanded", "false");
}

/** Nobody means to check their own document by the sample's rules. */
function leaveSample() {
  if (!state.isSample) return;
  Object.assign(state, { isSample: false, documents: [] });
  if (chosenOdd().kind === "sample") fillMenu(state.ownOdd ? OWN : undefined);
}

/** Copies, because a browser will not read a file again once an editor has saved it. */
const copied = (files) =>
  Promise.all(files.map(async (file) => new File([await file.arrayBuffer()], file.name)));

async function take(files, { asOdd = false } = {}) {
  if (!files.length) return;
  await ready;
  let copies;
  try {
    copies = await copied(files);
  } catch {
    state.turn++;
    return say(
      "error",
      "That could not be read.",
      h("p", "If it is a folder, open it and drop the files that are in it."),
    );
  }
  const odds = asOdd
    ? copies
    : copies.filter((file) => /\.odd(\.xml)?$/i.test(file.name) || SCHEMA.test(file.name));
  if (odds.length > 1) {
    state.turn++;
    return say("unknown", "Please give one ODD at a time.", h("p", `These are ${odds.length}.`));
  }
  leaveSample();
  if (odds.length) {
    state.ownOdd = { file: odds[0], name: odds[0].name, isSchema: SCHEMA.test(odds[0].name) };
    fillMenu(OWN);
  }
  if (copies.length > odds.length) replaceDocuments(copies.filter((file) => !odds.includes(file)));
  check();
}

function openPaste(text, name, line = 1) {
  const box = byId("pasted");
  byId("paste").hidden = text === undefined && !byId("paste").hidden;
  byId("open-paste").setAttribute("aria-expanded", !byId("paste").hidden);
  if (text !== undefined) {
    // The height of the text before the line is how far to scroll.
    box.value = text
      .split("\n", line - 1)
      .map((each) => `${each}\n`)
      .join("");
    const [caret, height] = [box.value.length, box.scrollHeight];
    Object.assign(box, { value: text, name });
    box.setSelectionRange(caret, caret);
    box.scrollTop = height > box.clientHeight ? height - box.clientHeight / 2 : 0;
  }
  box.focus();
}

/** Pasted text has no encoding any more. It is sent as UTF-8, so that is what it must declare. */
function pastedFile() {
  const { value, name } = byId("pasted");
  const text = value.replace(/^(<\?xml\s[^>]*?encoding\s*=\s*["'])[^"'>]*/, "$1UTF-8");
  return new File([text], name || "pasted-text.xml");
}

function checkPasted() {
  if (!byId("pasted").value.trim())
    return say("unknown", "The box is empty. Paste a document into it first.");
  if (!byId("pasted").name) leaveSample();
  state.documents = [pastedFile()];
  ready.then(check);
}

async function sample(name, odd) {
  await ready;
  await inTurn("Loading the sample…", async () => {
    replaceDocuments(name ? [new File([await (await ask(`samples/${name}`)).blob()], name)] : []);
    state.isSample = true;
    fillMenu(odd);
    await check();
    if (!name) await examine();
  });
}

function listen() {
  for (const kind of ["document", "odd"]) {
    const input = byId(`${kind}-file`);
    byId(`choose-${kind}`).addEventListener("click", () => input.click());
    input.addEventListener("change", () =>
      take([...input.files], { asOdd: kind === "odd" }).then(() => (input.value = "")),
    );
  }
  const clicks = {
    "open-paste": () => openPaste(),
    "check-pasted": checkPasted,
    "save-pasted": () => download(pastedFile(), pastedFile().name),
    "clear-document": () => {
      replaceDocuments([]);
      byId("choose-document").focus();
      check();
    },
    "about-odd": examine,
    "sample-broken": () => sample("alice-broken.xml", "sample-alice"),
    "sample-valid": () => sample("alice.xml", "sample-alice"),
    "sample-odd": () => sample(null, "sample-alice"),
  };
  for (const [id, click] of Object.entries(clicks)) byId(id).addEventListener("click", click);
  byId("odd").addEventListener("change", check);
  byId("pasted").addEventListener(
    "keydown",
    (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && checkPasted(),
  );
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (event.target === byId("pasted") || !text.trimStart().startsWith("<")) return;
    event.preventDefault();
    openPaste(text, "");
    checkPasted();
  });
}

/** A file may be dropped anywhere. Left to itself, the browser would leave the page to show it. */
function listenForDrops() {
  const zoneOf = (event) => event.target.closest?.("#odd-zone") ?? byId("document-zone");
  const unlight = () => document.querySelector(".zone.over")?.classList.remove("over");
  const onFiles = (type, handle) =>
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      unlight();
      handle(event);
    });
  onFiles("dragover", (event) => zoneOf(event).classList.add("over"));
  onFiles("drop", (event) => take([...event.dataTransfer.files], { asOdd: zoneOf(event).id === "odd-zone" }));
  document.addEventListener("dragleave", unlight);
}

const ready = askJson("odds").then(
  (offer) => {
    state.offer = offer;
    fillMenu();
    check();
  },
  (error) => say("error", "The server is not ready.", h("p", error.message)),
);
listen();
listenForDrops();
