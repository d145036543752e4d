// The files that the user has given, with their corrections. The server keeps none, so each request carries them.

import { Refusal, bytesOf, formOf, post } from "./server.js";
import { nameOf } from "./wording.js";

/** @import {Bytes, Edit, Inspection, Report} from "./types.js" */
/** @typedef {Map<string, Bytes>} Contents By path. */

/** @param {Bytes} content */
const isZip = (content) => ["80,75,3,4", "80,75,5,6"].includes(content.subarray(0, 4).join());

export class Upload {
  /** @type {Inspection} */
  inspection = { files: [], odds: [], has_config: false, releases: [] };
  /** The paths of what was dropped, for the user's eyes. @type {string[]} */
  names = [];
  /** Counts the corrections, so that a result is never shown in a text for which it was not made. */
  revision = 0;
  /** Only the server unpacks it. @type {Contents} */
  #zip = new Map();
  /** They take the place of the zip's entries. @type {Contents} */
  #files = new Map();
  /** For each correction, what the files that it changed were before. @type {Contents[]} */
  #history = [];
  /** @type {WeakSet<Bytes>} */
  #downloaded = new WeakSet();
  /** @type {WeakMap<Bytes, string>} */
  #texts = new WeakMap();

  /** @param {Contents} contents */
  static async of(contents) {
    const upload = new Upload();
    for (const [path, content] of contents) {
      const isArchive = !path.includes("/") && isZip(content);
      if (isArchive) upload.#zip.set(path.replace(/(\.zip)?$/i, ".zip"), content);
      else upload.#files.set(path, content);
    }
    upload.names = [...new Set([...contents.keys()].map((path) => path.replace(/\/.*/s, "/")))];
    return upload.#inspected();
  }

  /** These files and those of `newer`. A lone file takes the place of the one file that has its name. @param {Upload} newer */
  async with(newer) {
    if (!this.names.length) return newer;
    const both = new Upload();
    const placed = [...newer.#files].map(
      ([path, content]) => /** @type {const} */ ([this.placeFor(path), content]),
    );
    const replaced = [...placed.map(([path]) => path), ...(newer.#zip.size ? newer.paths() : [])];
    both.#zip = new Map([...this.#zip, ...newer.#zip]);
    both.#files = new Map([...[...this.#files].filter(([path]) => !replaced.includes(path)), ...placed]);
    both.#history = this.#history
      .map((step) => new Map([...step].filter(([path]) => !replaced.includes(path))))
      .filter((step) => step.size);
    both.#downloaded = this.#downloaded;
    both.names = [...new Set([...this.names, ...newer.names.filter((name) => this.placeFor(name) === name)])];
    return both.#inspected();
  }

  /** @param {string} path */
  placeFor(path) {
    const namesakes = this.paths().filter((each) => nameOf(each) === path);
    return namesakes.length === 1 ? namesakes[0] : path;
  }

  async #inspected() {
    if (this.#zip.size > 1)
      throw new Refusal({ detail: "Please give one zip at a time, or unpack them first." });
    await this.inspect();
    return this;
  }

  async inspect() {
    this.inspection = await (await post("inspect", {}, this.form())).json();
  }

  /** Whether it is or holds a folder or a zip. */
  get isWhole() {
    return this.#zip.size > 0 || this.names.some((name) => name.endsWith("/"));
  }

  /** @param {string} [kind] */
  paths(kind) {
    return this.inspection.files.filter((file) => !kind || file.kind === kind).map(({ path }) => path);
  }

  /** @param {string} path */
  has(path) {
    return this.inspection.files.some((file) => file.path === path);
  }

  /** Loose files are meant, even those that a search of a folder would not find. Empty if a search will do. */
  namedDocuments() {
    const [documents, others] = [this.paths("document"), this.paths("other")];
    if (this.isWhole) return [];
    if (!documents.length) return others.length === 1 ? others : [];
    return documents.length === 1 || documents.some((path) => !/\.(xml|tei|mei|odd)$/i.test(path))
      ? documents
      : [];
  }

  /** The loose files of which a report says nothing, as further reasons for passing over. @param {Report} report */
  unseenBy({ files }) {
    const loose = [...this.paths("document"), ...this.paths("other")].filter((path) =>
      this.names.includes(path),
    );
    const seen = new Set(files.map(({ path }) => path));
    return Object.fromEntries(loose.filter((path) => !seen.has(path)).map((path) => [path, "ending"]));
  }

  form() {
    return formOf([...this.#zip, ...this.#files]);
  }

  /** @param {string} path */
  async #content(path) {
    const known = this.#files.get(path);
    if (known) return known;
    const content = await bytesOf(await post("file", { path, format: "bytes" }, this.form()));
    if (!path.includes("/")) this.#files.delete(`${path}.gz`); // The server has unpacked it.
    if (!this.#files.has(path)) this.#files.set(path, content);
    return content;
  }

  /** As the server decodes it, since findings count in that. @param {string} path @returns {Promise<string | undefined>} */
  async text(path) {
    if (!this.has(path)) return undefined;
    const content = await this.#content(path);
    if (!this.#texts.has(content)) {
      const response = await post("file", { path }, formOf([[path, content]]));
      this.#texts.set(content, (await response.json()).text);
    }
    return this.#texts.get(content);
  }

  /** All the edits are made, or none. @param {Edit[]} edits */
  applyFix(edits) {
    const paths = [...new Set(edits.map(({ file }) => file))];
    return this.#correct(paths, "edits", (path) => JSON.stringify(edits.filter(({ file }) => file === path)));
  }

  /** @param {string} path @param {string} text */
  applyText(path, text) {
    return this.#correct([path], "text", () => text);
  }

  /** The server makes the new bytes: a browser can write only UTF-8.
   * @param {string[]} paths @param {"edits" | "text"} part @param {(path: string) => string} changeOf */
  async #correct(paths, part, changeOf) {
    /** @type {[Contents, Contents]} */
    const [before, after] = [new Map(), new Map()];
    for (const path of paths) {
      const content = await this.#content(path);
      const form = formOf([[path, content]], { [part]: changeOf(path) });
      before.set(path, content);
      after.set(path, await bytesOf(await post("edit", {}, form)));
    }
    this.#history.push(before);
    this.#replace(after);
  }

  undo() {
    this.#replace(this.#history.pop() ?? new Map());
  }

  /** @param {Contents} contents */
  #replace(contents) {
    for (const [path, content] of contents) this.#files.set(path, content);
    this.revision++;
  }

  get corrected() {
    return [...new Set(this.#history.flatMap((step) => [...step.keys()]))];
  }

  /** The files that `undo` would change. */
  get lastCorrected() {
    return [...(this.#history.at(-1)?.keys() ?? [])];
  }

  get hasUnsavedWork() {
    return this.corrected.some((path) => !this.#downloaded.has(this.#files.get(path) ?? new Uint8Array()));
  }

  /** @param {string} path */
  async forDownload(path) {
    const content = await this.#content(path);
    this.#downloaded.add(content);
    return content;
  }
}
