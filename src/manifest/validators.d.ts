// Types for validators.js, which the build compiles from schema.ts with ajv.
import type { ValidateFunction } from "ajv";

export const validate01: ValidateFunction;
export const validate02: ValidateFunction;
export const validate03: ValidateFunction;
export const validate04: ValidateFunction;
