// One file's findings beside the source, or beside the editor.

import { arrange, button, fill, h, sign, steppedTo } from "./dom.js";
import { SourceView } from "./source.js";
import { LABELS, causeOf, counted, figure, omittedIn, worded } from "./wording.js";

/** @import {Editor} from "./editor.js" */
/** @import {Example, FileReport, Finding, Fix, Links} from "./types.js" */

/**
 * @typedef {object} Surroundings
 * @property {(file: string) => Promise<string | undefined>} textOf Undefined where it may not be shown.
 * @property {Promise<Links>} [links]
 * @property {(fix: Fix) => (() => unknown) | undefined} [fixer] What applies a fix, if it can be applied.
 */

const KINDS_SHOWN = 30;

/** A long list is mostly a few mistakes, made many times. @param {FileReport} report @param {(shown: Finding[]) => void} onChoice */
function kindsMenu(report, onChoice) {
  const { findings } = report;
  /** @type {Map<string, Finding[]>} */
  const byMessage = new Map(findings.map(({ message }) => [message, []]));
  for (const finding of findings) byMessage.get(finding.message)?.push(finding);
  const groups = [...byMessage.values()];
  const common = groups.filter((group) => group.length > 1).sort((a, b) => b.length - a.length);
  if (findings.length < 10 || groups.length < 2 || !common.length) return null;
  const choices = [
    {
      label: `${omittedIn(report) ? "The first" : "All"} ${counted(findings.length, "finding")}`,
      shown: findings,
    },
    { label: `One of each kind (${groups.length})`, shown: groups.map((group) => group[0]) },
    ...common
      .slice(0, KINDS_SHOWN)
      .map((shown) => ({ label: `${shown.length} × ${shown[0].message.slice(0, 80)}`, shown })),
  ];
  const menu = document.createElement("select");
  const change = () => onChoice(choices[menu.selectedIndex].shown);
  return h(
    "label.kinds",
    "Show",
    fill(
      menu,
      { change },
      choices.map(({ label }) => h("option", label)),
    ),
  );
}

/** The finding at that place, or else the next in its file. @param {Finding[]} findings @param {Example} wanted */
function nearest(findings, wanted) {
  const onward = findings.filter(
    ({ file, line, column }) => file === wanted.file && (line - wanted.line || column - wanted.column) >= 0,
  );
  const there = onward.filter(({ line, column }) => line === wanted.line && column === wanted.column);
  return (
    there.find(({ message }) => message === wanted.message) ??
    there.find(({ rule }) => rule === wanted.rule) ??
    onward.at(0)
  );
}

/** It lasts from one report to the next, so that an open editor keeps its place and its undo. */
export class Findings {
  element = h("div.beside");
  /** @type {Finding | undefined} */
  current;
  #path = "";
  /** @type {Finding[]} */
  #all = [];
  /** @type {Finding[]} */
  #shown = [];
  /** @type {Surroundings} */
  #around = { textOf: async () => undefined };
  /** @type {Links | undefined} */
  #links;
  /** @type {Editor | undefined} */
  #editor;
  /** @type {Map<string, Promise<SourceView | string>>} */
  #sources = new Map();
  /** @type {Map<Finding | undefined, HTMLElement>} */
  #items = new Map();
  #list = h("ol.findings", { keydown: (/** @type {KeyboardEvent} */ event) => this.#onKey(event) });
  #side = h("section.side", { "aria-label": "Findings" });
  #pane = h("div.pane");
  #turn = 0;

  /**
   * Call it once the element is in the page. It starts at `place`, else where it was in this file, else at the first error.
   * @param {FileReport} report @param {Surroundings} around @param {Example} [place]
   */
  show(report, around, place = report.path === this.#path ? this.current : undefined) {
    const all = report.findings;
    if (report.path !== this.#path) fill(this.#pane);
    this.#path = report.path;
    this.#all = all;
    this.#around = around;
    this.#links = undefined;
    this.#sources = new Map();
    const omitted = omittedIn(report);
    fill(
      this.#side,
      kindsMenu(report, (shown) => this.#listAndSelect(shown, shown[0])),
      this.#list,
      omitted > 0 && h("p.more", `${counted(omitted, "more finding")} will show once these are fixed.`),
    );
    arrange(this.element, [all.length > 0 && this.#side, this.#pane]);
    this.#listAndSelect(
      all,
      (place && nearest(all, place)) ?? all.find(({ severity }) => severity === "error") ?? all[0],
    );
    around.links?.then((links) => around === this.#around && this.#link(links));
  }

  /** Put an editor in place of the source, or take it away. @param {Editor | undefined} editor */
  edit(editor) {
    this.#editor = editor;
    if (editor) fill(this.#pane, editor.element);
    else if (this.element.isConnected) this.#showPlace();
  }

  /** Whether there was a finding to take the focus. */
  focus() {
    const opener = this.#items.get(this.current)?.querySelector("button");
    opener?.focus({ preventScroll: true });
    return Boolean(opener);
  }

  /** @param {Links} links */
  #link(links) {
    this.#links = links;
    for (const finding of this.#shown)
      this.#items
        .get(finding)
        ?.querySelector("p")
        ?.replaceChildren(...this.#message(finding));
    this.#pane.querySelector(".note p")?.replaceChildren(...worded(this.current?.message ?? "", links));
  }

  /** @param {Finding[]} shown @param {Finding | undefined} first */
  #listAndSelect(shown, first) {
    this.#shown = shown;
    this.#items = new Map(shown.map((finding) => [finding, this.#item(finding)]));
    fill(this.#list, [...this.#items.values()]);
    this.#select(first);
  }

  /** The list is one stop for the Tab key, and then come the current finding's fixes. @param {Finding} finding */
  #item(finding) {
    const { file, line, column, severity } = finding;
    const place = `${file === this.#path ? "" : `${file}, `}line ${line}${column > 200 ? `, column ${column}` : ""}`;
    const label = [sign(severity), h("strong", LABELS[severity]), ` in ${place}`];
    /** @param {Event} event */
    const click = async ({ target }) => {
      if (target instanceof Element && target.closest("a, .fix")) return;
      await this.#select(finding);
      this.#editor?.goTo(finding);
      this.#pane.scrollIntoView({ block: "nearest" });
    };
    const item = h(
      `li.${severity}`,
      { click, title: `Rule: ${finding.rule}` },
      h("button.place", { type: "button" }, label),
      h("p", this.#message(finding)),
      this.#fixes(finding),
    );
    for (const each of item.querySelectorAll("button")) each.tabIndex = -1;
    return item;
  }

  /** The note in the source has the same links, for the keyboard. @param {Finding} finding */
  #message(finding) {
    const pieces = worded(finding.message, this.#links);
    for (const piece of pieces) if (piece instanceof HTMLAnchorElement) piece.tabIndex = -1;
    return pieces;
  }

  /** @param {Finding} finding */
  #fixes(finding) {
    const buttons = finding.fixes.flatMap((fix) => {
      const apply = this.#around.fixer?.(fix);
      const click = () => {
        this.current = finding; // The next report then starts from here.
        apply?.();
      };
      return apply ? button(fix.title, click, ".fix") : [];
    });
    return buttons.length > 0 && h("div.row.fixes", buttons);
  }

  /** @param {Finding | undefined} finding */
  #select(finding) {
    for (const item of this.#list.querySelectorAll("[aria-current]")) {
      item.removeAttribute("aria-current");
      for (const each of item.querySelectorAll("button")) each.tabIndex = -1;
    }
    this.current = finding;
    const item = this.#items.get(finding);
    if (item) {
      item.setAttribute("aria-current", "true");
      for (const each of item.querySelectorAll("button")) each.tabIndex = 0;
      const [inner, outer] = [item, this.#list].map((element) => element.getBoundingClientRect());
      this.#list.scrollTop += Math.min(Math.max(inner.bottom - outer.bottom, 0), inner.top - outer.top);
    }
    return this.#showPlace();
  }

  async #showPlace() {
    const [finding, turn] = [this.current, ++this.#turn];
    if (this.#editor) return;
    const file = finding?.file ?? this.#path;
    if (!this.#sources.has(file)) this.#sources.set(file, this.#source(file));
    const source = await this.#sources.get(file);
    if (turn !== this.#turn || this.#editor) return;
    if (!(source instanceof SourceView)) return void fill(this.#pane, h("p.more", source));
    if (!source.element.isConnected)
      fill(this.#pane, file !== this.#path && h("p.more", file), source.element);
    if (finding) source.show(finding, this.#note(finding));
  }

  /** The view, or why there is none. @param {string} file */
  async #source(file) {
    const own = this.#all.filter((finding) => finding.file === file);
    const lacking = `The text of ${file} cannot be shown here.`;
    try {
      const text = await this.#around.textOf(file);
      return text === undefined
        ? lacking
        : new SourceView(file, text, own, (finding) => this.#select(finding));
    } catch (error) {
      return `${lacking} ${causeOf(error)}`;
    }
  }

  /** @param {Finding} finding */
  #note(finding) {
    const shown = this.#shown;
    const index = shown.indexOf(finding);
    /** @param {string} label @param {number} by */
    const stepper = (label, by) => {
      const kind = `.${label.toLowerCase()}`;
      const click = async () => {
        await this.#select(shown.at((index + by) % shown.length));
        const same = this.#pane.querySelector(`.note ${kind}`);
        if (same instanceof HTMLElement) same.focus({ preventScroll: true });
      };
      return button(label, click, kind);
    };
    const place = h("span", `${figure(index + 1)} of ${figure(shown.length)}`);
    const steps =
      index >= 0 && shown.length > 1 && h("div.row", stepper("Previous", -1), place, stepper("Next", 1));
    return h(
      `div.note.${finding.severity}`,
      h("p", worded(finding.message, this.#links)),
      this.#fixes(finding),
      steps,
    );
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const finding = steppedTo(
      event,
      this.#shown,
      this.#shown.findIndex((each) => each === this.current),
    );
    if (!finding) return;
    this.#select(finding);
    this.focus();
  }
}
