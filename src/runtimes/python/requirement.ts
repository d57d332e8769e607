export interface Requirement {
  name: string;
  marker: string;
}

export const normalName = (name: string) => name.toLowerCase().replace(/[-_.]+/g, "-");

/** Of a line of PEP 508, or of a requirements file. It is undefined for an option or a comment. */
export function parseRequirement(line: string): Requirement | undefined {
  const name = /^\s*([A-Za-z\d][\w.-]*)/.exec(line)?.[1];
  const marker = /;([^#\\]*)/.exec(line)?.[1]?.replace(/\s--hash.*/s, "") ?? "";
  return name === undefined ? undefined : { name: normalName(name), marker: marker.trim() };
}

export const isPlatformMarker = (marker: string) =>
  /\b(sys[._]platform|os[._]name|platform[._](system|machine))\b/.test(marker);
