// The build compiles this into a file of its own, which only `--target` loads.
export { parse as parseIni } from "ini";
export { parse as parseYaml, parseAllDocuments } from "yaml";
