import type { Bundle } from "../bundle/bundle.js";
import { temporaryFolder, type TemporaryFolder } from "../support/cleanup.js";
import type { Control } from "../support/control.js";
import { Compressor } from "../zip/compressor.js";
import { openArchive, type Archive } from "../zip/reader.js";

/** What one run of a plan borrows, and gives back when it ends. */
export class Workspace {
  private scratchFolder?: TemporaryFolder;
  private spare?: Compressor;
  private readonly compressors = new Map<Bundle, Compressor>();
  private readonly archives: Archive[] = [];

  constructor(readonly control: Control) {}

  get scratch(): string {
    return (this.scratchFolder ??= temporaryFolder()).path;
  }

  /** It takes files while they are still being listed, and then serves the first bundle that is compressed. */
  get earlyCompressor(): Compressor {
    return (this.spare ??= new Compressor());
  }

  open(file: string): Archive {
    const archive = openArchive(file);
    this.archives.push(archive);
    return archive;
  }

  /** Sets other threads to compress a bundle, unless they are at it already. */
  async compress(bundle: Bundle): Promise<Compressor> {
    const started = this.compressors.get(bundle);
    if (started) return started;
    const compressor = this.earlyCompressor;
    this.spare = undefined;
    this.compressors.set(bundle, compressor);
    await compressor.start(bundle.entries.map(({ content }) => content));
    return compressor;
  }

  close(): void {
    for (const open of [this.spare, ...this.compressors.values(), ...this.archives]) open?.close();
    this.scratchFolder?.remove();
  }
}

export async function inWorkspace<T>(
  control: Control,
  work: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  const workspace = new Workspace(control);
  try {
    return await work(workspace);
  } finally {
    workspace.close();
  }
}
