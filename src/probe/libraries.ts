// The build compiles this into a file of its own, which only a command that starts a server loads.
export {
  Client,
  parseJSONRPCMessage,
  ProtocolError,
  ProtocolErrorCode,
  SdkError,
  SdkErrorCode,
  specTypeSchemas,
  type JSONRPCMessage,
  type Transport,
} from "@modelcontextprotocol/client";
export { Ajv } from "ajv";
export { Ajv2020 } from "ajv/dist/2020.js";
