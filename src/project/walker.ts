import fs from "node:fs";
import path from "node:path";
import type { Entry, Omission } from "../bundle/bundle.js";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { diagnosticsOf, fileFailure } from "../diagnostics/system-error.js";
import { MANIFEST_FILE } from "../manifest/document.js";
import { FileContent, type Content } from "../support/content.js";
import { displayPath, isFile, readSmallFile, toPosix } from "../support/files.js";
import { compareText } from "../support/words.js";
import { enforceSizeLimits } from "../zip/reader.js";
import { defaultIgnore, isExample, isUnfinishedOutput } from "./default-ignores.js";
import { IgnoreRules } from "./ignore-rules.js";
import { followLink } from "./links.js";
import { installedNames } from "../runtimes/python/packages.js";
import { findSecret } from "./secret-files.js";
import { isStagedFolder } from "./staged-folder.js";

/** Whose files are being walked. */
export interface Scope {
  /** Links may not lead out of this real folder. */
  root: string;
  /** Lies under node_modules in the bundle. */
  dependency: boolean;
  /** Came from a registry, and so holds none of the author's secrets. */
  installed: boolean;
  /** A linked package's own .mcpbignore. */
  ownRules?: IgnoreRules;
}

/** A place on disk, with every link resolved, and the path that it gets in the bundle. */
export interface Place {
  real: string;
  path: string;
}

const VIRTUAL_ENVIRONMENT = new Set(["pyvenv.cfg", "conda-meta"]);

/** Decides, file by file, what ships. */
export class Walker {
  readonly entries: Entry[] = [];
  readonly leftOut: Omission[] = [];
  readonly findings: Finding[] = [];
  /** The project's folders that have a package.json or a node_modules. */
  readonly packageRoots: (Place & { hasPackageJson: boolean })[] = [];
  private isWhole = false;
  private readonly openFolders = new Set<string>();

  /** `reserved` gives the reason for each real path that the run itself reads or writes. */
  constructor(
    private readonly rules: IgnoreRules,
    private readonly reserved: ReadonlyMap<string, string>,
    private readonly onFile?: (content: Content) => void,
  ) {}

  walkProject(root: string): void {
    const place = { real: root, path: "" };
    this.walk(place, this.list(place), { root, dependency: false, installed: false });
  }

  /** For a folder that ships as it is, such as an executable's. */
  walkWhole(root: string): void {
    this.isWhole = true;
    this.walkProject(root);
  }

  walkPackage(place: Place, installed: boolean): void {
    const { reason } = this.rules.judge(place.path, "", true, true);
    if (reason) return this.omit(place, reason);
    this.walk(place, this.list(place), {
      root: place.real,
      dependency: true,
      installed,
      ownRules: installed ? undefined : IgnoreRules.of(place.real),
    });
  }

  /** For a loose file in a node_modules that is not pruned. */
  addInstalledFile(place: Place): void {
    const scope = { root: path.dirname(place.real), dependency: true, installed: true };
    this.visit(place, path.basename(place.real), fs.lstatSync(place.real), scope);
  }

  private list({ real }: Place): fs.Dirent[] {
    try {
      return fs.readdirSync(real, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
    } catch (error) {
      this.unreadable(error, real);
      return [];
    }
  }

  private walk(folder: Place, children: fs.Dirent[], scope: Scope): void {
    let vendored: Set<string> | undefined;
    if (!scope.installed) {
      const hasPackageJson = children.some(({ name }) => name === "package.json");
      const isRoot = hasPackageJson || children.some(({ name }) => name === "node_modules");
      if (isRoot && !scope.dependency) this.packageRoots.push({ ...folder, hasPackageJson });
      // Python packages that were installed into the project are dependencies too.
      const records = children
        .filter(({ name }) => name.endsWith(".dist-info"))
        .map(({ name }) => path.join(folder.real, name, "RECORD"));
      vendored = installedNames(records.filter(isFile).map((record) => readSmallFile(record)));
    }
    this.openFolders.add(folder.real);
    for (const child of children) {
      const { name } = child;
      // A package's own node_modules is filled by resolving its dependencies.
      if (name === "node_modules" && !this.isWhole && (!scope.installed || folder.real === scope.root))
        continue;
      if (isUnfinishedOutput(name) || (folder.path === "" && name === MANIFEST_FILE && !this.isWhole))
        continue;
      const place = {
        real: folder.real + path.sep + name,
        path: folder.path ? `${folder.path}/${name}` : name,
      };
      try {
        this.visit(place, name, child, vendored?.has(name) ? { ...scope, installed: true } : scope);
      } catch (error) {
        this.unreadable(error, place.real);
      }
    }
    this.openFolders.delete(folder.real);
    enforceSizeLimits(this.entries.length, 0, scope.root);
  }

  private visit(place: Place, name: string, kind: fs.Dirent | fs.Stats, scope: Scope): void {
    if (kind.isSymbolicLink()) return this.visitLink(place, name, scope);
    const isFolder = kind.isDirectory();
    const { reason, broughtBack } = this.rules.judge(place.path, name, isFolder, scope.dependency);
    const own = scope.ownRules?.judge(
      toPosix(path.relative(scope.root, place.real)) || name,
      name,
      isFolder,
      false,
    ).reason;
    const barred = reason ?? own ?? (scope.installed ? undefined : this.reserved.get(place.real));
    if (barred) return this.omit(place, barred);

    const realName = place.real.slice(place.real.lastIndexOf(path.sep) + 1);
    const rule =
      defaultIgnore(place.path, name, isFolder, scope.installed) ??
      (realName === name ? undefined : defaultIgnore(place.path, realName, isFolder, scope.installed));
    if (rule && !(broughtBack && (!(rule.secret ?? rule.namedOnly) || this.rules.names(name))))
      return this.omit(place, rule.reason);
    if (rule?.secret && !isExample(name)) {
      this.findings.push(
        diagnostic("secret-ships", { path: place.path, problem: "may hold secrets" }, this.at(place)),
      );
    }

    if (isFolder) this.visitFolder(place, name, broughtBack && this.rules.names(name), scope);
    else if (kind.isFile()) this.visitFile(place, realName, broughtBack && this.rules.names(name), scope);
    else this.findings.push(diagnostic("special-file", { path: place.path }, this.at(place)));
  }

  private visitFolder(place: Place, name: string, named: boolean, scope: Scope): void {
    const children = this.list(place);
    if (!scope.installed && !named) {
      if (children.some((child) => VIRTUAL_ENVIRONMENT.has(child.name)))
        return this.omit(place, "a virtual environment");
      const mayBeStaged = name.includes("-") && children.some((child) => child.name === MANIFEST_FILE);
      if (mayBeStaged && isStagedFolder(place.real)) return this.omit(place, "a staged bundle");
    }
    this.walk(place, children, scope);
  }

  private visitFile(place: Place, name: string, named: boolean, scope: Scope): void {
    const stats = fs.statSync(place.real);
    const entry = {
      path: place.path,
      executable: (stats.mode & 0o100) !== 0,
      content: new FileContent(place.real, stats),
    };
    const secret = scope.installed ? undefined : findSecret(name, entry.content, entry.executable);
    if (secret) {
      const { problem, line, column } = secret;
      const staysOut = secret.isKeyFile && !named;
      this.findings.push(
        diagnostic(
          staysOut ? "private-key-left-out" : "secret-ships",
          { path: place.path, problem },
          { ...this.at(place), line, column },
        ),
      );
      if (staysOut) return this.omit(place, "a private key");
    }
    this.entries.push(entry);
    this.onFile?.(entry.content);
  }

  private visitLink(link: Place, name: string, scope: Scope): void {
    const target = followLink(link.real, scope.root, this.openFolders);
    if (target.leads === "inside")
      return this.visit({ real: target.real, path: link.path }, name, target.stats, scope);
    if (target.leads === "into-hiding") return this.omit(link, `a link into ${target.folder}`);

    const reason =
      this.rules.judge(link.path, name, target.isFolder, scope.dependency).reason ??
      defaultIgnore(link.path, name, target.isFolder, scope.installed)?.reason;
    if (reason) return this.omit(link, reason);
    if (target.leads === "round")
      return void this.findings.push(diagnostic("link-loop", { path: link.path }, this.at(link)));
    const problem =
      target.leads === "outside"
        ? `leads out of the ${scope.dependency ? "package" : "project"}`
        : "leads nowhere";
    this.findings.push(diagnostic("link-left-out", { path: link.path, problem }, this.at(link)));
    this.omit(link, `a link that ${problem}`);
  }

  private omit({ path }: Place, reason: string): void {
    this.leftOut.push({ path, reason });
  }

  private at({ real }: Place) {
    return { file: displayPath(real) };
  }

  private unreadable(error: unknown, real: string): void {
    const found = diagnosticsOf(fileFailure(error, "read", displayPath(real)));
    if (found.some(({ code }) => code !== "read-failed")) throw error;
    const hint = real.includes("\ufffd") ? "its name is not UTF-8: rename it" : undefined;
    this.findings.push(...found.map((finding) => ({ ...finding, hint: hint ?? finding.hint })));
  }
}
