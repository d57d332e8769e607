import { parseHeader } from "../executables/header.js";

/** No program is named so, unless it is a command's script. */
const DATA =
  /^(\.|licen[sc]e|readme|changelog|authors|notice|copying|makefile)|\.(json|md|markdown|txt|map|ya?ml|toml|html?|css|svg|png|jpe?g|gif|ico|woff2?|ttf|wasm|pyi|h|c|cc|cpp|xml|proto|flow)$/i;
const SOURCE = /\.([cm]?[jt]sx?|py)$/;
const COMMAND_FOLDER = /(^|\/)(bin|scripts?)\//;

export function isProgramContent(head: Buffer): boolean {
  return head.toString("latin1", 0, 2) === "#!" || parseHeader(head)?.isLibrary === false;
}

/** Whether an installed package's file is worth opening to see if it is a program. Most of them are not. */
export const mayBeProgram = (path: string, name: string) =>
  !DATA.test(name) && (!SOURCE.test(name) || COMMAND_FOLDER.test(path));

/**
 * Content decides, so that a bundle has the same bytes where the file system keeps no execute bits, as on Windows,
 * or sets them all. Only a script of the author's without `#!` goes by its mode.
 */
export function hasExecuteBit(name: string, head: Buffer, mode: number): boolean {
  return (
    isProgramContent(head) ||
    ((mode & 0o100) !== 0 && /^[^.]+$|\.(sh|command)$/.test(name) && !DATA.test(name))
  );
}
