// The build compiles this into a file of its own, which only a question loads.
export { default as input } from "@inquirer/input";
export { default as password } from "@inquirer/password";
export { default as select } from "@inquirer/select";
