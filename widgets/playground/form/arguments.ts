import { type Fields, fieldsOf } from "../../kit/host/result.js";
import { messageOf } from "../format.js";

export function parseArguments(text: string): Fields {
  let value: unknown;
  try {
    value = JSON.parse(text.trim() || "{}");
  } catch (error) {
    throw new Error(`The input is not valid JSON: ${messageOf(error)}`);
  }
  const input = fieldsOf(value);
  if (!input) throw new Error("The input must be a JSON object.");
  return input;
}
