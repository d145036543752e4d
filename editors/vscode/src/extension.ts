/** Starts teilint when the first TEI document is opened, and shows its verdict. */

import * as vscode from "vscode";
import { type LanguageClient, State } from "vscode-languageclient/node";
import { wrapSelection } from "./editing";
import { kindOf, type XmlKind } from "./recognition";
import { newClient } from "./server";
import { type Status, statusText } from "./status";

// Enough for a long DOCTYPE or licence before the root element.
const HEAD_LENGTH = 200_000;

let running: Teilint | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const teilint = (running = new Teilint());
  const manual = vscode.Uri.joinPath(context.extensionUri, "dist", "manual", "install.md");
  const { commands, window, workspace } = vscode;
  context.subscriptions.push(
    teilint.output,
    teilint.statusBar,
    commands.registerCommand("teilint.wrap", () => teilint.wrap()),
    commands.registerCommand("teilint.restart", () => teilint.restart()),
    commands.registerCommand("teilint.howToInstall", () =>
      commands.executeCommand("markdown.showPreview", manual),
    ),
    window.onDidChangeActiveTextEditor(teilint.update),
    workspace.onDidOpenTextDocument(teilint.update),
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document === window.activeTextEditor?.document) {
        teilint.update();
      }
    }),
    workspace.onDidCloseTextDocument(({ uri }) => teilint.statuses.delete(uri.toString())),
    workspace.onDidGrantWorkspaceTrust(() => teilint.restart()),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("teilint") && teilint.restart()),
  );
  teilint.update();
  void workspace.findFiles("**/teilint.toml", "**/node_modules/**", 1).then((found) => {
    teilint.hasConfiguration = found.length > 0;
    teilint.update();
  });
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

class Teilint {
  readonly output = vscode.window.createOutputChannel("teilint");
  readonly statusBar = vscode.window.createStatusBarItem("teilint", vscode.StatusBarAlignment.Left);
  readonly statuses = new Map<string, Status>();
  /** Only the server can tell which files a configuration lists. */
  hasConfiguration = false;
  private client?: Promise<LanguageClient | undefined>;
  /** Why there is no server, if it should be running. */
  private failure?: string;

  readonly update = (): void => {
    const mayBeOurs = (each: vscode.TextDocument): boolean =>
      kind(each) === "tei" || (this.hasConfiguration && ["xml", "plaintext"].includes(each.languageId));
    if (!this.client && vscode.workspace.textDocuments.some(mayBeOurs)) {
      this.client = this.start();
    }
    const document = vscode.window.activeTextEditor?.document;
    const status = document && this.statuses.get(document.uri.toString());
    const found = document ? kind(document) : "other";
    const isTei = found === "tei" || (found === "unknown" && !!status?.schemas.length);
    void vscode.commands.executeCommand("setContext", "teilint.isTei", isTei);
    const bar = this.statusBar;
    bar.text = this.failure ? "$(warning) teilint: not running" : statusText(status);
    bar.tooltip = this.failure ?? [status?.detail, ...(status?.schemas ?? [])].join("\n");
    bar.command = this.failure ? "teilint.restart" : "workbench.actions.view.problems";
    if (isTei) {
      bar.show();
    } else {
      bar.hide();
    }
  };

  async wrap(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const client = await this.client;
    if (editor && client?.isRunning()) {
      await wrapSelection(client, editor);
    } else if (this.failure) {
      await this.explain(this.failure);
    }
  }

  async restart(): Promise<void> {
    // The next start waits for this stop, so that there are never two servers.
    this.client &&= this.stop().then(() => this.start());
    await this.client;
    this.update();
  }

  async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch(() => undefined); // It may have died already.
  }

  private async start(): Promise<LanguageClient | undefined> {
    this.failure = undefined;
    this.statuses.clear();
    try {
      const client = await newClient(this.output, isLeftAlone);
      client.onNotification("teilint/status", (status: Status) => {
        this.statuses.set(status.uri, status);
        this.update();
      });
      client.onDidChangeState(({ newState }) => {
        // The last verdict of a server that has ended holds no longer.
        this.failure = newState === State.Stopped ? "teilint has stopped. Click to start it again." : undefined;
        if (this.failure) {
          this.statuses.clear();
        }
        this.update();
      });
      await client.start();
      return client;
    } catch (error) {
      this.failure = (error as Error).message;
      this.update();
      void this.explain(this.failure);
      return undefined;
    }
  }

  private async explain(failure: string): Promise<void> {
    const chosen = await vscode.window.showErrorMessage(
      failure,
      { title: "How to install", command: "teilint.howToInstall" },
      { title: "Say where it is", command: "workbench.action.openSettings", argument: "teilint.path" },
      { title: "Try again", command: "teilint.restart" },
    );
    if (chosen) {
      await vscode.commands.executeCommand(chosen.command, chosen.argument);
    }
  }
}

function kind(document: vscode.TextDocument): XmlKind {
  const status = running?.statuses.get(document.uri.toString());
  if (status?.listed && status.verdict !== "skipped") {
    return "tei";
  }
  if (document.languageId !== "xml" || !["file", "untitled"].includes(document.uri.scheme)) {
    return "other";
  }
  if (vscode.workspace.getConfiguration("teilint").get<boolean>("otherXml", false)) {
    return "tei";
  }
  const head = new vscode.Range(document.positionAt(0), document.positionAt(HEAD_LENGTH));
  return kindOf(document.fileName, document.getText(head));
}

function isLeftAlone(uri: string): boolean {
  const document = vscode.workspace.textDocuments.find((each) => each.uri.toString() === uri);
  return document !== undefined && kind(document) === "other";
}
