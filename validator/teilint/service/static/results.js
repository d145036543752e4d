// The lower part of the page: a batch's summary, its files, and one file or the overview of all.

import { Batch } from "./batch.js";
import { arrange, banner, button, byId, download, fill, h, sign } from "./dom.js";
import { FileList } from "./file-list.js";
import { announce, refusalOf, showAlone, summaryOf, withoutDocuments } from "./notices.js";
import { aboutOdd, asReport, examined, verdictOn } from "./odd.js";
import { aboutTheRules, holderOf, mistakesTable, passedOver, remarksOnAll, schemasUsed } from "./overview.js";
import { reportText } from "./report-text.js";
import { Refusal, isRefusal, referenceLinks } from "./server.js";
import { causeOf, headline, nameOf, verdictOf } from "./wording.js";
import { Workbench } from "./workbench.js";

/** @import {Odd} from "./odd.js" */
/** @import {Rules} from "./rules.js" */
/** @import {FileReport, Links, OddReport, Place} from "./types.js" */
/** @import {Upload} from "./upload.js" */

const REDRAW_MILLISECONDS = 150;
const PATIENCE = "The first check with a new set of rules takes a few seconds.";

/** For one upload. It is closed when other files are given. */
export class Results {
  /** @type {Batch | undefined} */
  #batch;
  /** The file in view. Without one it is the overview, or the only file. @type {string | undefined} */
  #path;
  /** @type {Place | undefined} */
  #place;
  /** Set while the ODD is in view, in place of the documents. @type {AbortController | undefined} */
  #examining;
  /** What the main view was drawn from, so that other files' news leaves it alone. @type {unknown[]} */
  #drawnFrom = [];
  #redraw = 0;
  /** @type {Map<string | undefined, Promise<Links>>} */
  #links = new Map();
  #list = new FileList((path) => this.#open(path));
  #overviewButton = button([sign("info"), "All files"], () => this.#open(undefined));
  #downloads = h(
    "div.row",
    button("Download the report", () => this.#downloadReport("txt")),
    button("as JSON", () => this.#downloadReport("json"), ".link"),
  );
  #stopButton = button("Stop", () => this.#batch?.stop());
  #upload;
  #rules;
  #keep;

  /** @param {Upload} upload @param {Rules} rules @param {(odd: Odd) => Promise<unknown>} keep Registers an ODD. */
  constructor(upload, rules, keep) {
    this.#upload = upload;
    this.#rules = rules;
    this.#keep = keep;
    this.workbench = new Workbench(upload, (paths) => this.#afterCorrection(paths));
  }

  /** End all work, and draw no more. */
  close() {
    this.#batch?.stop();
    this.#examining?.abort();
    this.#batch = this.#examining = undefined;
    this.#drawnFrom = [];
  }

  /** @param {string} [path] The file to show. @param {Batch} [before] */
  check(path = this.#path, before = undefined) {
    this.close();
    this.#path = path;
    const upload = this.#upload;
    const query = { ...this.#rules.query, path: upload.namedDocuments() };
    const batch = new Batch(upload, query, () => batch === this.#batch && this.#drawSoon(), before, path);
    this.#batch = batch;
    if (!before) arrange(byId("folder"), [this.#overviewButton, ...this.#list.elements]);
    this.#draw();
  }

  /** Show the chosen ODD. */
  async examine({ isAgain = false } = {}) {
    this.close();
    const { signal } = (this.#examining = new AbortController());
    const odd = this.#odd();
    const waiting = banner("busy", `Examining ${odd.name}…`, h("p", PATIENCE));
    if (isAgain) this.#showBench(waiting);
    else showAlone(waiting);
    try {
      const report = await examined(odd, signal);
      if (!signal.aborted) this.#drawOdd(odd, report);
    } catch (error) {
      if (!signal.aborted)
        showAlone(
          refusalOf(
            error,
            button("Try again", () => this.examine()),
          ),
        );
    }
  }

  /** @returns {Odd} */
  #odd() {
    const rules = this.#rules;
    return {
      name: rules.name ?? "The ODD",
      query: rules.oddQuery,
      body: rules.path ? this.#upload.form() : undefined,
    };
  }

  /** @param {string[]} paths */
  async #afterCorrection(paths) {
    if (this.#examining) this.examine({ isAgain: true });
    else this.check(this.#path, this.#batch);
    // A corrected ODD may offer other choices.
    if (paths.some((path) => this.#upload.paths("odd").includes(path)))
      await this.#upload.inspect().then(
        () => this.#rules.fillMenus(),
        () => {},
      );
  }

  /** @param {string | undefined} path @param {Place} [place] */
  async #open(path, place) {
    if (!(await this.workbench.leave())) return;
    [this.#path, this.#place] = [path, place];
    const comesFromOverview = byId("result").contains(document.activeElement);
    this.#draw();
    if (comesFromOverview) byId("result").focus({ preventScroll: true });
    byId("result").querySelector(".banner, .card")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {"txt" | "json"} ending */
  async #downloadReport(ending) {
    if (!(await this.workbench.settle())) return;
    while (this.#batch?.isRunning) await this.#batch.finished;
    const report = this.#batch?.report;
    if (!report) return;
    const content =
      ending === "json" ? `${JSON.stringify(report)}\n` : reportText(report, this.#upload.corrected);
    download(content, `teilint-report.${ending}`);
  }

  #drawSoon() {
    if (this.#redraw) return;
    const draw = () => {
      this.#redraw = 0;
      this.#draw();
    };
    this.#redraw = setTimeout(draw, this.#batch?.isRunning ? REDRAW_MILLISECONDS : 0);
  }

  #draw() {
    const batch = this.#batch;
    if (!batch) return;
    const { report, failure, results, total } = batch;
    if (isRefusal(failure, "unusable-odd")) {
      const name = this.#rules.name ?? failure.problem.findings?.[0]?.file ?? "The ODD";
      return this.#drawOdd({ ...this.#odd(), name }, asReport(name, failure.problem));
    }
    const skipped =
      failure instanceof Refusal ? failure.problem.skip_reasons : !total && report?.skip_reasons;
    // What looked like documents may all be parts of the ODD.
    if (skipped)
      return this.#rules.path && this.#rules.isOdd
        ? void this.examine()
        : showAlone(withoutDocuments(skipped));
    if (failure && !batch.rows.length)
      return showAlone(
        refusalOf(
          failure,
          button("Try again", () => this.check()),
        ),
      );
    if (report && this.#path && !results.has(this.#path)) this.#path = undefined;
    const isMany = total > 1 || Boolean(failure);
    byId("summary").hidden = byId("folder").hidden = !isMany;
    if (isMany) this.#drawBatch(batch);
    const path = this.#path ?? (isMany ? undefined : batch.rows[0]?.path);
    const file = path === undefined || (!isMany && !report) ? undefined : results.get(path);
    const isOverview = isMany && path === undefined;
    const from = isOverview
      ? [report, failure, batch]
      : [path, file, !isMany && report, failure, this.#place];
    if (
      from.length === this.#drawnFrom.length &&
      from.every((each, index) => each === this.#drawnFrom[index])
    )
      return;
    this.#drawnFrom = from;
    if (isOverview) this.#drawOverview(batch);
    else if (file) this.#drawFile(file, isMany ? undefined : batch);
    else this.#drawWaiting(batch, path);
  }

  /** @param {Batch} batch */
  #drawBatch(batch) {
    const [tone, words] = summaryOf(batch);
    const progress = h("progress", {
      max: batch.total,
      value: batch.done,
      "aria-label": "Files checked",
    });
    arrange(byId("summary"), [
      sign(tone),
      h("h2", words),
      batch.isRunning && progress,
      batch.isRunning && this.#stopButton,
      Boolean(batch.failure) && button("Try again", () => this.check(this.#path, batch)),
      batch.report && this.#downloads,
    ]);
    byId("summary").className = tone;
    announce(batch.isRunning ? "Checking…" : words);
    this.#overviewButton.ariaCurrent = this.#path === undefined ? "true" : null;
    this.#list.show(batch.rows, this.#path);
  }

  /** @param {Batch} batch */
  #drawOverview({ report, earlier, failure, isRunning }) {
    const whole = report ?? (isRunning ? earlier : undefined);
    const corrected = this.#upload.corrected.map((path) =>
      this.workbench.downloadButton(path, `Download ${path}`),
    );
    const corrections =
      corrected.length > 0 && h("section.card", h("h3", "Your corrected files"), h("div.row", corrected));
    if (!whole) {
      const words = failure
        ? "The files in the list can be opened."
        : `Each file can be opened as soon as it is in the list. ${PATIENCE}`;
      return void fill(
        byId("result"),
        h("div.overview", corrections, h("section.card", h("p.where", words))),
      );
    }
    const { files, statistics, schema_findings, skip_reasons } = whole;
    const { unchecked, notes } = remarksOnAll(files, (path) => this.#open(path));
    const alternatives = this.#rules.alternatives(files);
    const applied = schemasUsed(files, alternatives);
    const cards = [
      corrections,
      alternatives && applied,
      unchecked,
      mistakesTable(statistics, (mistake) =>
        this.#open(holderOf(files, mistake), { ...mistake, ...mistake.place }),
      ),
      aboutTheRules(schema_findings, true),
      !alternatives && applied,
      notes,
      !unchecked &&
        !statistics.length &&
        h("section.card", h("p", "There is nothing to fix in the documents.")),
      passedOver({ ...this.#upload.unseenBy(whole), ...skip_reasons }, false),
    ];
    fill(byId("result"), h(report ? "div.overview" : "div.overview.outdated", cards));
  }

  /** @param {FileReport} file @param {Batch | undefined} alone The batch, if this is its only file. */
  #drawFile(file, alone) {
    const verdict = verdictOf(file, this.#rules.alternatives([file]));
    this.workbench.placeActionsIn(verdict);
    const report = alone?.report;
    const repeated = report?.statistics.some(({ count }) => count > 1) ? report.statistics : [];
    const mistakes = mistakesTable(repeated, (each) => this.#open(file.path, { ...each, ...each.place }));
    const below =
      report &&
      h(
        "div.overview.below",
        mistakes,
        passedOver({ ...this.#upload.unseenBy(report), ...report.skip_reasons }, false),
        this.#downloads,
      );
    this.#showBench(h("div", verdict, report && aboutTheRules(report.schema_findings, false)), below);
    const id = file.findings.length ? this.#rules.idFor(file) : undefined;
    if (!this.#links.has(id)) this.#links.set(id, referenceLinks(id));
    this.workbench.show(file, this.#links.get(id), this.#place);
    this.#place = undefined;
    if (alone) announce(headline(file));
  }

  /** @param {Batch} batch @param {string | undefined} path */
  #drawWaiting(batch, path) {
    const name = path ? nameOf(path) : this.#upload.names.slice(0, 3).join(", ");
    const waiting = batch.failure
      ? banner("unknown", `${name} has not been checked.`, h("p", causeOf(batch.failure)))
      : banner("busy", `Checking ${name}…`, h("p", batch.earlier ? "With your corrections." : PATIENCE));
    if (batch.total < 2) announce(`Checking ${name}…`);
    if (path) batch.hurry(path);
    if (!this.workbench.isAfterCorrectionOf(path)) return void fill(byId("result"), waiting);
    this.workbench.placeActionsIn(waiting);
    this.#showBench(waiting);
  }

  /** @param {Odd} odd @param {OddReport} report */
  #drawOdd(odd, report) {
    byId("summary").hidden = byId("folder").hidden = true;
    const keep = this.#rules.offer.needs_token ? undefined : () => this.#keep(odd);
    const hasDocuments = this.#examining && this.#upload.paths("document").length > 0;
    const back = async () => (await this.workbench.leave()) && this.check();
    const about = aboutOdd(odd, report, keep);
    const verdict = about.children[0];
    if (hasDocuments) verdict.append(h("div.row", button("Back to the documents", back)));
    this.workbench.placeActionsIn(verdict);
    this.#showBench(about);
    this.workbench.element.hidden = !report.findings.length && !odd.body;
    this.workbench.show(report);
    announce(`${nameOf(odd.name)} ${verdictOn(report)[1]}.`);
  }

  /** The workbench stays where it is, so that the editor keeps the focus. @param {Element} above @param {Element} [below] */
  #showBench(above, below) {
    if (!this.workbench.element.isConnected) this.workbench.forget();
    this.workbench.element.hidden = false;
    arrange(byId("result"), [above, this.workbench.element, below]);
  }
}
