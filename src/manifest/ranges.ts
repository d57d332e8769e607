import validRange from "semver/ranges/valid.js";

function fromPython(clause: string): string {
  const [, major, minor, patch] = /^~=\s*(\d+)\.(\d+)(\.\d+)?$/.exec(clause) ?? [];
  if (major === undefined) return clause.replace(/^==\s*/, "");
  return patch ? `~${major}.${minor}${patch}` : `>=${major}.${minor} <${Number(major) + 1}`;
}

/** The range itself if hosts can read it; else what Python's notation means in semver, if it has an equal there. */
export function readableRange(range: string): string | undefined {
  if (range.length > 256) return undefined;
  // semver reads "~=3.10" as "~3.10", which is narrower than what Python means, but readable.
  if (validRange(range) !== null) return range;
  const converted = range
    .split(",")
    .map((clause) => fromPython(clause.trim()))
    .join(" ");
  return validRange(converted) === null ? undefined : converted;
}
