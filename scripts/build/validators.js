import fs from "node:fs";
import { Ajv, _ } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { loadSource } from "../load-source.js";

export async function compileValidators() {
  const ajv = new Ajv({
    allErrors: true,
    messages: false,
    allowUnionTypes: true,
    strictRequired: false,
    formats: { uri: URL.canParse },
    code: { source: true, esm: true, formats: _`({ uri: URL.canParse })` },
  });
  const { MANIFEST_VERSIONS, manifestSchema } = await loadSource("manifest/schema.ts");
  const names = {};
  for (const version of MANIFEST_VERSIONS) {
    ajv.addSchema(manifestSchema(version), version);
    names[`validate${version.replace(".", "")}`] = version;
  }
  fs.writeFileSync("src/manifest/validators.js", standalone(ajv, names));
}
