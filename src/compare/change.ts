/** From the most important to the least. */
export const CHANGE_KINDS = [
  "signer",
  "name",
  "version",
  "launch",
  "env",
  "setting",
  "file-access",
  "platform",
  "runtime",
  "tool",
  "prompt",
  "resource",
  "package",
  "native",
  "file",
  "size",
] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

export interface Change {
  kind: ChangeKind;
  name: string;
  change: "added" | "removed" | "changed";
  /** It stops something that works for users today. */
  breaking: boolean;
  /** It deserves a look, though it may break nothing. */
  flagged: boolean;
  /** What changed, in words. In a description, [-these words-] went and {+these+} came. */
  detail?: string;
}

/** One difference between two things of the same name. */
export interface Aspect {
  detail: string;
  breaking?: boolean;
  flagged?: boolean;
}

/** Aspects that do not hold are given as false, so that a list of them reads as a list of conditions. */
export type Aspects = (Aspect | false | undefined)[];

type Marks = Pick<Aspect, "breaking" | "flagged">;
const urgencyOf = ({ breaking, flagged }: Marks) => (breaking ? 2 : flagged ? 1 : 0);
export const byUrgency = (a: Marks, b: Marks) => urgencyOf(b) - urgencyOf(a);

export function changeOf(
  kind: ChangeKind,
  name: string,
  change: Change["change"],
  aspects: Aspects = [],
): Change[] {
  const held = aspects.flatMap((aspect) => aspect || []).sort(byUrgency);
  if (change === "changed" && held.length === 0) return [];
  const detail = held
    .map((aspect) => aspect.detail)
    .filter(Boolean)
    .join("; ");
  return [
    {
      kind,
      name,
      change,
      breaking: held.some(({ breaking }) => breaking),
      flagged: held.some(({ flagged }) => flagged),
      ...(detail && { detail }),
    },
  ];
}

interface Judges<Item> {
  added?: (item: Item, name: string) => Aspects;
  removed?: (item: Item, name: string) => Aspects;
  changed: (before: Item, after: Item, name: string) => Aspects;
}

/** Compares two sets of named things. */
export function compareNamed<Item>(
  kind: ChangeKind,
  before: ReadonlyMap<string, Item>,
  after: ReadonlyMap<string, Item>,
  judges: Judges<Item>,
): Change[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((name) => {
    const [was, is] = [before.get(name), after.get(name)];
    if (was !== undefined && is !== undefined)
      return changeOf(kind, name, "changed", judges.changed(was, is, name));
    if (is !== undefined) return changeOf(kind, name, "added", judges.added?.(is, name));
    return was === undefined ? [] : changeOf(kind, name, "removed", judges.removed?.(was, name));
  });
}

export const fromTo = (before: string | undefined, after: string | undefined) =>
  `${before ?? "none"} → ${after ?? "none"}`;
