/** The files and folders that pip installed, from the RECORD of each package in one folder. */
export function installedNames(records: (Buffer | undefined)[]): Set<string> {
  return new Set(records.flatMap((record) => record?.toString().match(/^[^/,\n]+/gm) ?? []));
}
