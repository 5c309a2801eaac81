// What `gptserve/widget/ui` exports. The built-in widgets use index.ts, which is free to change.
export { Badge, type BadgeProps } from "./badge.js";
export { Button, type ButtonProps } from "./button.js";
export { Record, type RecordProps } from "./record.js";
export { type Sort, Table, type TableProps } from "./table.js";
