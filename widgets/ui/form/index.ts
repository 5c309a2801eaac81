export type { FindRecords, Suggestion } from "./context.js";
export { Field, type FieldProps } from "./field.js";
export { type FieldError, fieldErrors } from "./field-errors.js";
export { Form, type FormProps } from "./form.js";
export { jsonPatchOf } from "./patches.js";
export { errorsOf } from "./refusal.js";
export { boundArguments, type CallTarget, finderOf, useTargetCaller } from "./targets.js";
export { ToolForm, type ToolFormProps } from "./tool-form.js";
