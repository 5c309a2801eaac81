import { GptserveError, type Location, nearest } from "../base/index.js";
import type { Tool, Unit, Unlinked } from "./tool.js";

interface Definition {
  readonly description: string;
  readonly parameters?: Readonly<Record<string, string>>;
  readonly readOnly?: true;
}

const url = "An http or https URL";
const filename = "The file's path";

const DEFINITIONS: Readonly<Record<string, Definition>> = {
  abort: { description: "Stops the whole run with an error", parameters: { message: "What went wrong" } },
  append: {
    description: "Adds text to the end of a file, creating the file if needed",
    parameters: { filename, content: "The text to add" },
  },
  "chat.current": { description: "Gives the messages of this conversation, as JSON", readOnly: true },
  "chat.finish": {
    description: "Ends this conversation. Nobody answers afterwards, so never use it for a question",
    parameters: { return: "The value that your instructions ask for, or else a summary of the conversation" },
  },
  "chat.history": { description: "Gives the conversations that led to this one, as JSON", readOnly: true },
  context: { description: "Describes the running program and the current call, as JSON", readOnly: true },
  download: {
    description: "Saves what a URL holds as a file",
    parameters: {
      url,
      location: "The file or folder to save to. Default: a new file in the workspace",
      override: '"true" to replace a file that exists',
    },
  },
  exec: {
    description: "Runs a shell command and gives what it printed",
    parameters: { command: "The command with its arguments", directory: 'The folder to run it in. Default: "."' },
  },
  find: {
    description: "Searches a folder and all below it for files and folders by name",
    parameters: {
      pattern: "A glob for the name alone: * is any text and ? is one character",
      directory: 'The folder to search. Default: "."',
    },
    readOnly: true,
  },
  getenv: { description: "Gives an environment variable's value", parameters: { name: "Its name" }, readOnly: true },
  "http.get": { description: "Fetches a URL and gives its content", parameters: { url }, readOnly: true },
  "http.html2text": { description: "Fetches a web page as plain text", parameters: { url }, readOnly: true },
  "http.post": {
    description: "Sends text to a URL in a POST request",
    parameters: { url, content: "The request body", contentType: "The body's media type, such as application/json" },
  },
  ls: { description: "Names what a folder holds", parameters: { dir: 'The folder. Default: "."' }, readOnly: true },
  "model.provider.credential": {
    description: "A credential that gives a command the model's OPENAI_API_KEY and OPENAI_BASE_URL",
    readOnly: true,
  },
  prompt: {
    description: "Asks the person at the terminal for values",
    parameters: {
      message: "What to tell them",
      fields: "The names of the values, separated by commas",
      sensitive: '"true" to hide what they type',
    },
  },
  read: { description: "Gives a text file's content, or an image", parameters: { filename }, readOnly: true },
  remove: { description: "Deletes a file or an empty folder", parameters: { location: "Its path" } },
  stat: {
    description: "Gives a file's mode, size and time of last change",
    parameters: { filepath: filename },
    readOnly: true,
  },
  "time.now": { description: "Gives the date and time now, as in RFC 3339", readOnly: true },
  "workspace.ls": {
    description: "Names what a folder in the workspace holds",
    parameters: { dir: "The folder. Default: the workspace itself" },
    readOnly: true,
  },
  "workspace.read": { description: "Gives a workspace file's content", parameters: { filename }, readOnly: true },
  "workspace.write": {
    description: "Creates or replaces a file in the workspace",
    parameters: { filename, content: "The file's new text" },
  },
  write: { description: "Creates or replaces a file", parameters: { filename, content: "The file's new text" } },
};

const SOURCE = "sys";

function toTool(name: string, { description, parameters = {}, readOnly }: Definition): Tool {
  const properties = Object.entries(parameters).map(([key, about]) => [key, { type: "string", description: about }]);
  const schema = { type: "object", properties: Object.fromEntries(properties) };
  return {
    kind: "builtin",
    builtin: name,
    id: name,
    name,
    description,
    source: SOURCE,
    dir: "",
    settings: {},
    metadata: {},
    options: { readOnly },
    links: {},
    at: () => ({ file: name }),
    inputSchema: () => schema,
    validationSchema: () => schema,
  };
}

const entries: readonly Unlinked[] = Object.entries(DEFINITIONS).map(([name, definition]) => ({
  tool: toTool(`sys.${name}`, definition),
  references: [],
}));

/** So many tools name it that it is built in, and needs no network. */
const GENERIC_CREDENTIAL: Unlinked = {
  tool: toTool("github.com/gptscript-ai/credential", {
    description: "A credential that asks the user for one value",
    parameters: {
      env: "The variable to set",
      message: "What to tell the user",
      field: "The value's label",
      sensitive: '"false" to show what is typed',
    },
  }),
  references: [],
};

export const BUILTIN_UNIT: Unit = { location: SOURCE, format: "gpt", tools: entries, problems: [] };

/** Every `sys.*` tool, by name. */
export function builtinTools(): readonly Tool[] {
  return entries.map(({ tool }) => tool);
}

/** Older files end a built-in's name with `?`. */
export function findBuiltin(target: string): Unlinked | undefined {
  if (target.replace(/(?:\/tool\.gpt)?(?:@\S+)?$/, "") === GENERIC_CREDENTIAL.tool.name) return GENERIC_CREDENTIAL;
  const name = target.replace(/\?$/, "");
  return entries.find(({ tool }) => tool.name === name);
}

export function unknownBuiltin(target: string, at: Location): GptserveError {
  const names = builtinTools().map(({ name }) => name);
  const fix = `The nearest name is "${nearest(target, names)}".`;
  return new GptserveError("not_found", `there is no built-in "${target}"`, { at, fix });
}
