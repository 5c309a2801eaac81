// What `gptserve/widget/ui` exports. The built-in widgets use index.ts, which is free to change.
export { Badge } from "./badge.js";
export { Button } from "./button.js";
export { Form } from "./form/form.js";
export { Record } from "./record.js";
export type { Sort } from "./sort-choice.js";
export { Table } from "./table.js";
