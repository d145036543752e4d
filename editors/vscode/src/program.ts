/** Where the teilint program may be. */

import { posix, win32 } from "node:path";

export interface Surroundings {
  isWindows: boolean;
  home: string;
  searchPath: string;
  /** The open folder, and only if the user trusts it. */
  trustedFolder?: string;
}

/**
 * Absolute paths, the first choice first. A bare name is never left to the system, which may
 * find it in the open folder.
 */
export function candidates(setting: string, around: Surroundings): string[] {
  const path = around.isWindows ? win32 : posix;
  const given = (setting.trim() || "teilint").replace(/^~(?=[/\\])/, () => around.home);
  const name = around.isWindows && !path.extname(given) ? `${given}.exe` : given;
  if (path.isAbsolute(name)) {
    return [name];
  }
  if (name !== path.basename(name)) {
    return around.trustedFolder === undefined ? [] : [path.join(around.trustedFolder, name)];
  }
  const folders = around.searchPath.split(path.delimiter).map((folder) => folder.replaceAll('"', ""));
  // An editor that is started from the desktop may lack the PATH that uv or pipx has set.
  folders.push(path.join(around.home, ".local", "bin"));
  return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, name));
}

/** The rules of a folder that is not trusted may read nothing outside it. */
export function serverArguments(chosen: string[], isTrusted: boolean): string[] {
  return ["lsp", ...(isTrusted ? [] : ["--restricted"]), ...chosen];
}
