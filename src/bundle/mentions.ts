import { posix } from "node:path";
import { MANIFEST_FILE } from "../manifest/document.js";
import type { Bundle, Entry } from "./bundle.js";

const CODE = /\.([cm]?[jt]sx?|py|rb|sh|ps1|cmd|bat|html)$/i;

/** What the author's own code and manifest say, to tell whether the server may use a file. */
export class Mentions {
  private readonly code: [path: string, bytes: Buffer | undefined][];

  constructor(bundle: Bundle, counts: (path: string) => boolean = () => true) {
    const isCode = ({ path, executable }: Entry) =>
      path === MANIFEST_FILE || ((executable || CODE.test(path)) && bundle.isAuthored(path) && counts(path));
    this.code = bundle.entries.filter(isCode).map(({ path }) => [path, bundle.read(path)]);
  }

  /** A program that is too large to search may say anything. */
  has(text: string, besides?: string): boolean {
    return this.code.some(([path, bytes]) => path !== besides && (bytes?.includes(text) ?? true));
  }

  /** Whether the code has a file's name, imports it without its ending, or names the folder that it may list. */
  reaches(file: string): boolean {
    const { base, name, dir } = posix.parse(file);
    const folder = posix.basename(dir);
    const asModule = /\.([cm]?[jt]s|json|node)$/.test(base)
      ? [`/${name}"`, `/${name}'`]
      : base.endsWith(".py")
        ? [`import ${name}`, `${name} import`]
        : [];
    const asFolder = folder
      ? ['"', "'", "`"]
          .flatMap((mark) => [mark + folder + mark, `/${folder}${mark}`, `${folder}/${mark}`])
          .concat(`${folder}/$`, `${folder}/{`)
      : [];
    return [base, ...asModule, ...asFolder].some((text) => this.has(text, file));
  }
}
