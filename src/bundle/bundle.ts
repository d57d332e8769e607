import type { Finding } from "../diagnostics/diagnostic.js";
import { editManifest, MANIFEST_FILE, type ManifestDocument } from "../manifest/document.js";
import type { Manifest } from "../manifest/types.js";
import { memoryContent } from "../support/content.js";
import { LIMITS } from "../support/limits.js";
import { compareText } from "../support/words.js";
import { foldersOf } from "../zip/names.js";
import type { Archive } from "../zip/reader.js";
import type { ZipEntry } from "../zip/writer.js";

export type Entry = ZipEntry;

/** A file or a whole folder of the project that does not ship. */
export interface Omission {
  path: string;
  reason: string;
}

export type Origin =
  { kind: "project"; root: string } | { kind: "archive"; archive: Archive } | { kind: "manifest" };

interface Parts {
  document: ManifestDocument;
  origin: Origin;
  entries: readonly Entry[];
  leftOut?: readonly Omission[];
  /** What was noticed while the bundle was put together. */
  findings?: readonly Finding[];
}

export function textEntry(path: string, text: string | Buffer, executable = false): Entry {
  return { path, executable, content: memoryContent(text) };
}

/** A manifest and the files that ship with it. It never changes: a build step makes a new one. */
export class Bundle {
  readonly document: ManifestDocument;
  readonly origin: Origin;
  /** Sorted by path, the manifest among them. */
  readonly entries: readonly Entry[];
  readonly leftOut: readonly Omission[];
  readonly findings: readonly Finding[];
  private readonly byPath = new Map<string, Entry>();
  private folderSet?: Set<string>;

  /** Of two entries with one path, the later counts. */
  constructor({ document, origin, entries, leftOut = [], findings = [] }: Parts) {
    for (const entry of entries) this.byPath.set(entry.path, entry);
    this.byPath.set(MANIFEST_FILE, textEntry(MANIFEST_FILE, document.text));
    this.entries = [...this.byPath.values()].sort((a, b) => compareText(a.path, b.path));
    [this.document, this.origin, this.leftOut, this.findings] = [document, origin, leftOut, findings];
  }

  get manifest(): Manifest {
    return this.document.manifest;
  }

  /** The archive that it was opened from, if it was. */
  get archive(): Archive | undefined {
    return this.origin.kind === "archive" ? this.origin.archive : undefined;
  }

  get folders(): ReadonlySet<string> {
    return (this.folderSet ??= foldersOf(this.byPath.keys()));
  }

  get unpackedSize(): number {
    return this.entries.reduce((sum, { content }) => sum + content.size, 0);
  }

  get(path: string): Entry | undefined {
    return this.byPath.get(path);
  }

  has(path: string): boolean {
    return this.byPath.has(path);
  }

  /** A file's bytes, unless it is absent or too large to parse. */
  read(path: string): Buffer | undefined {
    const content = this.get(path)?.content;
    return content && content.size <= LIMITS.parsedFileBytes ? content.read() : undefined;
  }

  /** The file whose name differs from `path` in letter case alone. */
  otherCase(path: string): string | undefined {
    const lower = path.toLowerCase();
    return this.entries.find(
      (entry) => entry.path.length === path.length && entry.path.toLowerCase() === lower,
    )?.path;
  }

  omissionOf(path: string): Omission | undefined {
    return this.leftOut.find((omission) => path === omission.path || path.startsWith(`${omission.path}/`));
  }

  /** `entries` and `document` replace the old ones; `leftOut` and `findings` add to them. */
  with(changes: Partial<Omit<Parts, "origin">>): Bundle {
    return new Bundle({
      origin: this.origin,
      document: changes.document ?? this.document,
      entries: changes.entries ?? this.entries,
      leftOut: [...this.leftOut, ...(changes.leftOut ?? [])],
      findings: [...this.findings, ...(changes.findings ?? [])],
    });
  }

  withManifest(change: (manifest: Manifest) => void): Bundle {
    return this.with({ document: editManifest(this.document, change) });
  }
}
