/** Finds `teilint lsp` and starts it. */

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient, type Middleware } from "vscode-languageclient/node";
import { renameOnlyWhatIsDecoded } from "./editing";
import { candidates, serverArguments } from "./program";

/** Rejects with words for the user if there is no teilint that can serve. */
export async function newClient(
  outputChannel: vscode.OutputChannel,
  isLeftAlone: (uri: string) => boolean,
): Promise<LanguageClient> {
  // Until a folder is trusted, VS Code withholds its values of these settings: see package.json.
  const settings = vscode.workspace.getConfiguration("teilint");
  const setting = settings.get<string>("path", "");
  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === "file")?.uri.fsPath;
  const command = candidates(setting, {
    isWindows: process.platform === "win32",
    home: homedir(),
    searchPath: process.env.PATH ?? "",
    trustedFolder: vscode.workspace.isTrusted ? folder : undefined,
  }).find(existsSync);
  if (command === undefined) {
    throw new Error(
      setting
        ? `The program ${setting}, which the setting teilint.path names, was not found.`
        : "TEI documents are not being checked, as the program teilint is not installed or was not found.",
    );
  }
  const args = serverArguments(settings.get<string[]>("arguments", []), vscode.workspace.isTrusted);
  // So an old teilint, or a mistaken option, is one plain message and not a row of crashes.
  await promisify(execFile)(command, [...args, "--help"], { cwd: homedir() }).catch((error: unknown) => {
    throw new Error(`teilint could not be started, and may need upgrading. ${(error as Error).message}`);
  });
  return new LanguageClient(
    "teilint",
    { command, args, options: { cwd: folder ?? homedir() } },
    {
      documentSelector: [
        ...["file", "untitled"].map((scheme) => ({ scheme, language: "xml" })),
        { scheme: "file", language: "plaintext" }, // teilint.toml may list files of any ending.
      ],
      outputChannel,
      middleware: { ...leavingAlone(isLeftAlone), provideRenameEdits: renameOnlyWhatIsDecoded },
    },
  );
}

/** The server sees every XML text, as a TEI document may include it or point into it, but is mute on some. */
function leavingAlone(isLeftAlone: (uri: string) => boolean): Middleware {
  return {
    handleDiagnostics(uri, diagnostics, next) {
      next(uri, isLeftAlone(uri.toString()) ? [] : diagnostics);
    },
    async sendRequest(type, params, token, next) {
      const uri = (params as { textDocument?: { uri: string } } | undefined)?.textDocument?.uri;
      return uri !== undefined && isLeftAlone(uri) ? (null as never) : next(type, params, token);
    },
  };
}
