// A file's findings with the means to fix them: fixes, the editor, undo, and the download.

import { button, download, fill, h } from "./dom.js";
import { Editor } from "./editor.js";
import { Findings } from "./findings.js";
import { causeOf, nameOf } from "./wording.js";

/** @import {FileReport, Fix, Links, Place} from "./types.js" */
/** @import {Upload} from "./upload.js" */

const MOST_EDITABLE = 2_000_000;

export class Workbench {
  #actions = h("div.row.actions");
  #failure = h("p.cause.failure", { role: "alert" });
  #findings = new Findings();
  element = h("div", this.#failure, this.#findings.element);
  /** @type {Editor | undefined} */
  #editor;
  /** @type {FileReport | undefined} */
  #report;
  /** Of the upload, when the report was made. */
  #revision = 0;
  /** Changes are made one after another. @type {Promise<unknown>} */
  #queue = Promise.resolve();
  /** For each document, the files that were corrected from its findings. @type {Map<string, string[]>} */
  #touched = new Map();
  #wantsFocus = false;
  #isDrawn = false;
  #upload;
  #onCorrection;

  /** @param {Upload} upload @param {(paths: string[]) => unknown} onCorrection */
  constructor(upload, onCorrection) {
    this.#upload = upload;
    this.#onCorrection = onCorrection;
  }

  get hasUnsavedWork() {
    return this.#upload.hasUnsavedWork || Boolean(this.#editor?.isChanged);
  }

  /** Whether it shows this file's findings from before a correction. @param {string | undefined} path */
  isAfterCorrectionOf(path) {
    return (
      this.element.isConnected &&
      this.#revision !== this.#upload.revision &&
      (!path || path === this.#report?.path)
    );
  }

  /** The report must be of the files as they now are.
   * @param {FileReport} report @param {Promise<Links>} [links] @param {Place} [place] */
  show(report, links, place) {
    const upload = this.#upload;
    // A streamed result comes again with the whole report, and mostly it is the same.
    const isShown =
      this.#revision === upload.revision && JSON.stringify(report) === JSON.stringify(this.#report);
    if (this.#isDrawn && isShown && !place) return;
    this.#isDrawn = true;
    if (report.path !== this.#report?.path) this.#closeEditor();
    const hadFocus = this.#wantsFocus || Boolean(this.#findings.element.querySelector("button:focus"));
    [this.#report, this.#revision, this.#wantsFocus] = [report, upload.revision, false];
    this.element.classList.remove("outdated");
    /** @param {Fix} fix */
    const fixer = (fix) =>
      fix.edits.every(({ file }) => upload.has(file)) ? () => this.#fix(fix) : undefined;
    this.#findings.show(report, { textOf: (file) => upload.text(file), links, fixer }, place);
    this.#fillActions();
    if (hadFocus && !this.#findings.focus()) this.#actions.querySelector("button")?.focus();
  }

  /** Out of the page, it has lost its scrolling. */
  forget() {
    this.#isDrawn = false;
  }

  /** Take in what has been typed. It says whether that went well. */
  settle() {
    return this.#attempt(() => this.#takeTyping());
  }

  /** Take in what has been typed, and close the editor. */
  async leave() {
    const isSettled = await this.settle();
    if (isSettled) this.#closeEditor();
    return isSettled;
  }

  /** @param {string} path */
  downloadButton(path, label = "Download the corrected file") {
    const click = async () => {
      if (await this.settle()) download(await this.#upload.forDownload(path), nameOf(path));
    };
    return button(label, click, ".primary");
  }

  #fillActions() {
    const [upload, report] = [this.#upload, this.#report];
    if (!report) return;
    const focused = this.#actions.querySelector(":focus")?.textContent;
    // A correction in an included file leaves no finding there to tell of it.
    const shown = [
      report.path,
      ...report.findings.map(({ file }) => file),
      ...(this.#touched.get(report.path) ?? []),
    ];
    const corrected = upload.corrected.filter((path) => shown.includes(path));
    const undo = () =>
      this.#attempt(async () => {
        await this.#takeTyping();
        await this.#correct(upload.lastCorrected, () => upload.undo());
      });
    fill(
      this.#actions,
      corrected.map((path) =>
        this.downloadButton(
          path,
          path === report.path ? undefined : `Download the corrected ${nameOf(path)}`,
        ),
      ),
      upload.lastCorrected.some((path) => corrected.includes(path)) && button("Undo", undo),
      !this.#editor &&
        shown.some((path) => upload.has(path)) &&
        button("Edit a copy", () => this.#attempt(() => this.#openEditor())),
    );
    if (focused) this.#focusAction(focused);
  }

  /** @param {string} label */
  #focusAction(label) {
    const buttons = [...this.#actions.querySelectorAll("button")];
    (buttons.find((each) => each.textContent === label) ?? buttons.at(-1))?.focus({ preventScroll: true });
  }

  /** Move the buttons to a banner that is about to be shown. @param {Element} banner */
  placeActionsIn(banner) {
    const focused = this.#actions.querySelector(":focus")?.textContent;
    banner.append(this.#actions);
    if (focused) queueMicrotask(() => this.#focusAction(focused));
  }

  /** @param {() => Promise<unknown>} work */
  #attempt(work) {
    const outcome = this.#queue.then(work).then(
      () => "",
      (error) => causeOf(error),
    );
    this.#queue = outcome;
    return outcome.then((cause) => !(this.#failure.textContent = cause));
  }

  /** @param {Fix} fix */
  #fix({ edits }) {
    const revision = this.#revision;
    return this.#attempt(async () => {
      if (revision !== this.#upload.revision) return;
      if (this.#editor?.isChanged)
        throw new Error("The text has changed. Check it again before you use a fix.");
      this.#wantsFocus = true;
      await this.#correct(
        edits.map(({ file }) => file),
        () => this.#upload.applyFix(edits),
      );
    });
  }

  async #takeTyping() {
    const editor = this.#editor;
    if (editor?.isChanged)
      await this.#correct([editor.path], () => this.#upload.applyText(editor.path, editor.text));
  }

  /** @param {string[]} paths @param {() => unknown} change */
  async #correct(paths, change) {
    const [editor, sent, document] = [this.#editor, this.#editor?.text, this.#report?.path ?? ""];
    await change();
    this.#touched.set(document, [...(this.#touched.get(document) ?? []), ...paths]);
    this.element.classList.add("outdated");
    this.#fillActions();
    this.#onCorrection(paths);
    editor?.settle((await this.#upload.text(editor.path)) ?? "", sent ?? "");
  }

  async #openEditor() {
    const { current } = this.#findings;
    const path = current && this.#upload.has(current.file) ? current.file : (this.#report?.path ?? "");
    const text = await this.#upload.text(path);
    if (text === undefined) throw new Error(`${path} is not among your files.`);
    if (text.length > MOST_EDITABLE)
      throw new Error(`${path} is too long to edit here. Use your own editor.`);
    // A copy of a file that was misread would be misread for good.
    if (this.#report?.findings.some(({ rule, file }) => rule === "encoding" && file === path))
      throw new Error(`${path} cannot be edited here until its encoding is fixed.`);
    const close = async () => (await this.leave()) && this.#findings.focus();
    this.#editor = new Editor(path, text, { check: () => this.settle(), close });
    this.#findings.edit(this.#editor);
    this.#fillActions();
    this.#editor.goTo(current?.file === path ? current : undefined);
  }

  #closeEditor() {
    if (!this.#editor) return;
    this.#findings.edit((this.#editor = undefined));
    this.#fillActions();
  }
}
