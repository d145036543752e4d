// One file's report: the verdict, and the findings beside the source.

import { banner, button, counted, h, sign, toneOf } from "./dom.js";
import { SourceView } from "./source.js";

const LABELS = { error: "Error", warning: "Warning", info: "Note" };
const NAMES = /(<[\p{L}_][\p{L}\p{N}_.:-]*>|(?<![\p{L}\p{N}])@[\p{L}_](?:[\p{L}\p{N}_.:-]*[\p{L}\p{N}])?)/u;
const KINDS_SHOWN = 30;

/** A message, with the names in it set off, and linked if the reference has a page for them. */
export function worded(message, links = new Map()) {
  return message.split(NAMES).map((piece, index) => {
    if (index % 2 === 0) return piece;
    const href = piece.startsWith("<") && links.get(piece.slice(1, -1).split(":").at(-1));
    const title = `Look up ${piece} (opens a new tab)`;
    return href
      ? h("a.name", { href, title, target: "_blank", rel: "noopener" }, piece)
      : h("code.name", piece);
  });
}

export const total = (report, severity) =>
  report.findings.filter((finding) => finding.severity === severity).length +
  (report.omitted?.[severity] ?? 0);

export function tally(report) {
  const counts = Object.entries(LABELS).map(([severity, label]) => [
    total(report, severity),
    label.toLowerCase(),
  ]);
  return counts
    .filter(([number]) => number)
    .map((pair) => counted(...pair))
    .join(", ");
}

export function headline(report) {
  const verdict = report.valid
    ? "is valid"
    : report.valid === false
      ? "is not valid"
      : "could not be fully checked";
  return `${report.path} ${verdict}${tally(report) ? `: ${tally(report)}` : ""}.`;
}

function described({ name, tei }) {
  return (
    name + (tei === "starter" ? " (on teilint's starter set of TEI elements)" : tei ? ` (TEI ${tei})` : "")
  );
}

export function verdictOf(report, ...actions) {
  const isUnread = report.findings.some(({ source, severity }) => source === "xml" && severity === "error");
  const schemas = report.schemas.length
    ? `Checked against ${report.schemas.map(described).join(" and ")}.`
    : "";
  const element = banner(
    toneOf(report.valid),
    headline(report),
    h(
      "p",
      isUnread
        ? "The file cannot be read as XML. Mend this first: there may be more to find afterwards."
        : schemas,
    ),
    report.not_checked.map((cause) => h("p.cause", h("strong", "Not checked: "), cause)),
    report.notes.map((note) => h("p", note)),
  );
  element.append(h("div.row", actions));
  return element;
}

export class Findings {
  #findings;
  #texts;
  #shown;
  #current = null;
  #links = new Map();
  #sources = new Map();
  #items = new Map();
  #list = h("ol.findings", { keydown: (event) => this.#onKey(event) });
  #pane = h("div.pane");

  /** `texts` maps file names to their text, where it may be shown. */
  constructor(report, texts) {
    this.#findings = this.#shown = report.findings;
    this.#texts = texts;
    this.path = report.path;
    const omitted = Object.values(report.omitted ?? {}).reduce((sum, number) => sum + number, 0);
    const more =
      omitted > 0 && h("p.more", `${counted(omitted, "more finding")} will show once these are mended.`);
    const side =
      report.findings.length > 0 &&
      h("section.side", { "aria-label": "Findings" }, this.#kinds(omitted), this.#list, more);
    this.element = h("div.beside", side, texts.size > 0 && this.#pane);
    this.#fill();
    if (texts.has(report.path)) this.#pane.replaceChildren(this.#source(report.path).element);
  }

  /** Call it once the element is in the page. */
  start(links) {
    if (this.#findings.length)
      this.#select(this.#findings.find((f) => f.severity === "error") ?? this.#findings[0]);
    links?.then((found) => {
      this.#links = found;
      for (const [finding, item] of this.#items)
        item.querySelector("p").replaceChildren(...this.#message(finding));
      const note = this.#pane.querySelector(".note p");
      note?.replaceChildren(...worded(this.#current.message, found));
    });
  }

  /** A long list is mostly a few mistakes, made many times. */
  #kinds(omitted) {
    const groups = new Map();
    for (const finding of this.#findings) {
      if (!groups.has(finding.message)) groups.set(finding.message, []);
      groups.get(finding.message).push(finding);
    }
    const common = [...groups.values()]
      .filter((group) => group.length > 1)
      .sort((a, b) => b.length - a.length);
    if (this.#findings.length < 10 || groups.size < 2 || !common.length) return null;
    const choices = [
      [`${omitted ? "The first" : "All"} ${counted(this.#findings.length, "finding")}`, this.#findings],
      [`One of each kind (${groups.size})`, [...groups.values()].map((group) => group[0])],
      ...common
        .slice(0, KINDS_SHOWN)
        .map((group) => [`${group.length} × ${group[0].message.slice(0, 80)}`, group]),
    ];
    const change = (event) => {
      this.#shown = choices[event.target.selectedIndex][1];
      this.#fill();
      this.#select(this.#shown[0]);
    };
    return h(
      "label.kinds",
      "Show",
      h(
        "select",
        { change },
        choices.map(([label]) => h("option", label)),
      ),
    );
  }

  #fill() {
    this.#items = new Map(this.#shown.map((finding) => [finding, this.#item(finding)]));
    this.#list.replaceChildren(...this.#items.values());
  }

  #item(finding) {
    const place = `${finding.file === this.path ? "" : `${finding.file}, `}line ${finding.line}${finding.column > 200 ? `, column ${finding.column}` : ""}`;
    const label = [sign(finding.severity), h("strong", LABELS[finding.severity]), ` in ${place}`];
    const click = (event) => event.target.closest("a") || this.#select(finding, { reveal: true });
    const opener = h("button.place", { type: "button", tabindex: "-1" }, label);
    return h(
      `li.${finding.severity}`,
      { click, title: `Rule: ${finding.rule}` },
      opener,
      h("p", this.#message(finding)),
    );
  }

  /** The list is one stop for the Tab key. The note in the source has the same links. */
  #message(finding) {
    const pieces = worded(finding.message, this.#links);
    for (const piece of pieces) if (piece instanceof HTMLAnchorElement) piece.tabIndex = -1;
    return pieces;
  }

  get line() {
    return this.#current?.line ?? 1;
  }

  #source(file) {
    if (!this.#sources.has(file)) {
      const own = this.#findings.filter((finding) => finding.file === file);
      this.#sources.set(
        file,
        new SourceView(file, this.#texts.get(file), own, (finding) => this.#select(finding)),
      );
    }
    return this.#sources.get(file);
  }

  #select(finding, { reveal = false } = {}) {
    const before = this.#items.get(this.#current);
    before?.removeAttribute("aria-current");
    before?.firstChild.setAttribute("tabindex", "-1");
    this.#current = finding;
    const item = this.#items.get(finding);
    if (item) {
      item.setAttribute("aria-current", "true");
      item.firstChild.setAttribute("tabindex", "0");
      const [inner, outer] = [item, this.#list].map((element) => element.getBoundingClientRect());
      this.#list.scrollTop += Math.min(Math.max(inner.bottom - outer.bottom, 0), inner.top - outer.top);
    }
    if (!this.#texts.has(finding.file)) {
      this.#pane.replaceChildren(
        h("p.more", `This finding is in ${finding.file}, whose text cannot be shown here.`),
      );
      return;
    }
    const source = this.#source(finding.file);
    if (!source.element.isConnected) {
      this.#pane.replaceChildren(
        ...[finding.file !== this.path && h("p.more", finding.file), source.element].filter(Boolean),
      );
    }
    source.show(finding, this.#note(finding));
    if (reveal) this.#pane.scrollIntoView({ block: "nearest" });
  }

  #note(finding) {
    const index = this.#shown.indexOf(finding);
    const stepper = (label, by) => {
      const click = () => {
        this.#select(this.#shown.at((index + by) % this.#shown.length));
        this.#pane.querySelector(`.note .${label.toLowerCase()}`)?.focus({ preventScroll: true });
      };
      return button(label, click, `.${label.toLowerCase()}`);
    };
    const place = h(
      "span",
      `${(index + 1).toLocaleString("en")} of ${this.#shown.length.toLocaleString("en")}`,
    );
    const steps =
      index >= 0 &&
      this.#shown.length > 1 &&
      h("div.row", stepper("Previous", -1), place, stepper("Next", 1));
    return h(`div.note.${finding.severity}`, h("p", worded(finding.message, this.#links)), steps);
  }

  #onKey(event) {
    const index = this.#shown.indexOf(this.#current);
    const targets = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: this.#shown.length - 1 };
    const finding = this.#shown[targets[event.key]];
    if (!finding) return;
    event.preventDefault();
    this.#select(finding);
    this.#items.get(finding).firstChild.focus({ preventScroll: true });
  }
}
