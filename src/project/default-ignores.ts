import { TEMPORARY_SUFFIX } from "../support/atomic-file.js";

export interface DefaultIgnore {
  name: RegExp;
  reason: string;
  only?: "file" | "folder";
  /** Only a `!` line that names it brings it back, and not a sweep such as `!dist/**`. */
  namedOnly?: boolean;
  /** The same, and with a warning. */
  secret?: boolean;
}

const VERSION_CONTROL: DefaultIgnore = {
  name: /^\.(git|hg|svn)$/,
  reason: "version control data",
  namedOnly: true,
};
const SYSTEM: DefaultIgnore = { name: /^(\.DS_Store|Thumbs\.db)$/, reason: "a system file" };
const TYPINGS: DefaultIgnore = {
  name: /\.d\.[cm]?ts$|\.tsbuildinfo$/,
  reason: "type information",
  only: "file",
};
const TOOL_SETTINGS: DefaultIgnore = {
  name: /^\.(git|mcpb|eslint|prettier)ignore$|^\.(editorconfig|eslintrc|prettierrc|nycrc|babelrc)$/,
  reason: "a development tool's settings",
};
const LOCK_FILES: DefaultIgnore = {
  name: /^(\.?package-lock\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/,
  reason: "a lock file",
};
const CREDENTIALS: DefaultIgnore = {
  name: /^\.(npmrc.*|yarnrc(\.yml)?|pypirc|netrc|pgpass|git-credentials|ssh|aws|kube|dev\.vars|mcpregistry_\w+)$/i,
  reason: "it may hold credentials",
  secret: true,
};

/** For the author's own files. */
const PROJECT_IGNORES: DefaultIgnore[] = [
  VERSION_CONTROL,
  SYSTEM,
  TYPINGS,
  TOOL_SETTINGS,
  LOCK_FILES,
  CREDENTIALS,
  {
    name: /^(\.mcp\.json|\.cursor|claude_desktop_config\.json|settings\.local\.json)$/,
    reason: "an MCP client's settings, which may hold secrets",
    secret: true,
  },
  { name: /^\.env|\.env$/i, reason: "an environment file, which may hold secrets", secret: true },
  { name: /^tsconfig\.json$/, reason: "a development tool's settings" },
  { name: /\.map$/, reason: "a source map", only: "file" },
  { name: /\.log$|^(npm|yarn)-(debug|error)\.log/, reason: "a log", only: "file" },
  { name: /^\.(npm|yarn|pnpm-store)$|^\.pnp\./, reason: "a package manager's data" },
  { name: /^(__pycache__|\.(pytest|mypy|ruff)_cache|\.tox)$/, reason: "a Python cache", namedOnly: true },
  { name: /^\.venv$/, reason: "a virtual environment", namedOnly: true },
  { name: /\.(mcpb|dxt)$/i, reason: "an earlier bundle", namedOnly: true, only: "file" },
];

/** For installed packages: only what no code of theirs can need. */
const DEPENDENCY_IGNORES: DefaultIgnore[] = [
  VERSION_CONTROL,
  SYSTEM,
  TYPINGS,
  TOOL_SETTINGS,
  LOCK_FILES,
  CREDENTIALS,
  {
    name: /^\.env(?!.*\.([cm]?js|json|node)$)/,
    reason: "an environment file, which may hold secrets",
    only: "file",
    secret: true,
  },
  { name: /\.([cm]?[jt]s|css)\.map$/, reason: "a source map", only: "file" },
  { name: /^__pycache__$/, reason: "a Python cache" },
];

/** The TypeScript compiler reads these typings at run time. */
const COMPILER_LIBRARY = /node_modules\/typescript\/lib\/lib[^/]*\.d\.ts$/;

export function defaultIgnore(path: string, name: string, isFolder: boolean, installed: boolean) {
  const barred = isFolder ? "file" : "folder";
  const rule = (installed ? DEPENDENCY_IGNORES : PROJECT_IGNORES).find(
    (entry) => entry.only !== barred && entry.name.test(name),
  );
  return rule === TYPINGS && COMPILER_LIBRARY.test(path) ? undefined : rule;
}

export const isUnfinishedOutput = (name: string) => name.endsWith(TEMPORARY_SUFFIX);

export const isLicence = (name: string) =>
  /(^|[^a-z])(licen[sc]es?|copying|notices?|copyright|patents)([^a-z]|$)/i.test(name) &&
  !/\.([cm]?[jt]s|json|map)$/.test(name);

/** Files that Node never loads, and that a package can do without. */
export function isInert(path: string, name: string): boolean {
  if (isLicence(name) || COMPILER_LIBRARY.test(path)) return false;
  return /\.(md|markdown|mdx|rst|map|d\.[cm]?ts)$|^(readme|changelog|changes|history|authors|contributing)(\.txt)?$/i.test(
    name,
  );
}

/** Such as .env.example, which has a secret file's name and none of its values. */
export const isExample = (name: string) => /\.(example|sample|template)$/.test(name);
