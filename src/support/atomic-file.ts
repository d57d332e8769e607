import fs from "node:fs";
import path from "node:path";
import { failure } from "../diagnostics/error.js";
import { errorCode, onFile } from "../diagnostics/system-error.js";
import { onExit, removeQuietly } from "./cleanup.js";
import { displayPath, statOf, writeAll } from "./files.js";

/** Marks unfinished output, so that what a killed run leaves is never packed. */
export const TEMPORARY_SUFFIX = ".mcpb-tmp";
const STALE_AFTER_MS = 60_000;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function removeStaleTemporaries(folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    const pid = name.endsWith(TEMPORARY_SUFFIX) && /^\.(\d+)-/.exec(name)?.[1];
    if (!pid || isRunning(Number(pid))) continue;
    // The age guards a run in another container, whose process we cannot see.
    const file = path.join(folder, name);
    if (Date.now() - (statOf(file)?.mtimeMs ?? 0) > STALE_AFTER_MS) removeQuietly(file);
  }
}

/** A fresh name in `folder`, from which a rename to a neighbour is atomic. */
export function temporaryPathIn(folder: string): string {
  fs.mkdirSync(folder, { recursive: true });
  removeStaleTemporaries(folder);
  return path.join(folder, `.${process.pid}-${Math.random().toString(36).slice(2)}${TEMPORARY_SUFFIX}`);
}

/** A file that takes its place only once it is whole. */
export class AtomicFile {
  readonly temporaryPath: string;
  readonly descriptor: number;
  /** Removes the unfinished file. It does nothing after `commit`. */
  readonly discard: () => void;
  private readonly target: string;
  private readonly shown: string;
  private open = true;

  constructor(file: string, mode?: number) {
    this.shown = displayPath(file);
    const existing = statOf(file);
    if (existing && !existing.isFile()) {
      const cause = existing.isDirectory() ? "it is a folder" : "it is not a regular file";
      throw failure("write-failed", { file: this.shown, cause }, { file: this.shown, hint: "name a file" });
    }
    // Writing through a link keeps the link.
    this.target = existing ? fs.realpathSync(file) : path.resolve(file);
    this.temporaryPath = this.guard(() => temporaryPathIn(path.dirname(this.target)));
    const permissions = mode ?? (existing ? existing.mode & 0o777 : undefined);
    this.descriptor = this.guard(() => fs.openSync(this.temporaryPath, "wx+", permissions));
    this.discard = onExit(() => {
      if (this.open) fs.closeSync(this.descriptor);
      removeQuietly(this.temporaryPath);
    });
    if (permissions !== undefined) this.guard(() => fs.fchmodSync(this.descriptor, permissions));
  }

  write(bytes: Uint8Array, position?: number): void {
    this.guard(() => writeAll(this.descriptor, bytes, position));
  }

  commit(): void {
    this.guard(() => {
      this.open = false;
      fs.closeSync(this.descriptor);
      fs.renameSync(this.temporaryPath, this.target);
    });
    this.discard();
  }

  private guard<T>(work: () => T): T {
    return onFile("write", this.shown, work);
  }
}

export function replaceFile<T>(file: string, fill: (output: AtomicFile) => T, mode?: number): T {
  const output = new AtomicFile(file, mode);
  try {
    const result = fill(output);
    output.commit();
    return result;
  } finally {
    output.discard();
  }
}

export function writeFileAtomically(file: string, content: Uint8Array | string, mode?: number): void {
  replaceFile(file, (output) => output.write(Buffer.from(content)), mode);
}
