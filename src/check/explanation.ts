/** Why a package or a file ships, or does not. */
export interface Explanation {
  subject: string;
  ships: boolean;
  /** For each copy, a shortest way to it from the project: packages as name@version, or files that import each other. */
  chains: string[][];
  /** The other packages that need it. */
  neededBy: string[];
  /** What would go with it, unpacked: itself, and the packages that nothing else needs. */
  size: number;
  files: number;
  goesWithIt: string[];
  /** The rule that left it out, or what else there is to say. */
  reason?: string;
}
