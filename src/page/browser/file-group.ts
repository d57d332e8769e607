/** The files of one package, or with no name the author's own, as the page holds them. */
export interface FileGroup {
  name?: string;
  /** What each path starts with. */
  folder: string;
  files: [path: string, size: number][];
}
