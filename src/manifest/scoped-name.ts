/** The scope of a name in the form that mpak publishes: @scope/name, in lower-case letters, digits and hyphens. */
export const scopeOfName = (name: string) => /^@([a-z0-9][a-z0-9-]*)\/[a-z0-9][a-z0-9-]*$/.exec(name)?.[1];
