import { type Fields, isBlank, isFields, keysOf, numberOf, type Options, rowsOf, valueAt } from "./data.js";
import { clip, formatValue } from "./format.js";
import { linkUrl } from "./urls.js";

export interface Item {
  /** The row's place in the result: a key for React. */
  readonly index: number;
  readonly title: string;
  readonly subtitle?: string;
  readonly description?: string;
  /** As the data has it. `<Picture>` and `allowedUrl` decide whether it may load. */
  readonly image?: string;
  /** Always http(s). */
  readonly link?: string;
  readonly video?: string;
  readonly lat?: number;
  readonly lng?: number;
  readonly rating?: number;
  readonly price?: string;
  readonly raw: Fields;
  readonly roles: Roles;
}

type Role = Exclude<keyof Item, "index" | "raw" | "roles"> | "state";
/** The field that plays each role. */
type Roles = Partial<Record<Role, string>>;

/** With `badges`, the view shows a state as a badge, so it is not the subtitle. */
interface Abilities {
  readonly badges?: boolean;
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isScalar: Test = (value) => isText(value) || typeof value === "number";
const isNumber: Test = (value) => numberOf(value) !== undefined;
const isImage: Test = (value) =>
  isText(value) && /^data:image\/|\.(png|jpe?g|gif|webp|avif|svg)($|[?#])/i.test(`${value}`);
const isVideo: Test = (value) => isText(value) && /^data:video\/|\.(mp4|webm|ogv|mov)($|[?#])/i.test(`${value}`);
const isAddress: Test = (value) => isText(value) && /^data:|\/|\.\w{3,4}$/.test(`${value}`);
const isPage: Test = (value) => !!linkUrl(value) && !isImage(value) && !isVideo(value);

// For each role: the usual names, best first; what a value must be; and what gives a field of any name away.
const ROLES: Record<Role, [names: string, fits: Test, betrays?: Test]> = {
  image: ["image imageurl thumbnail thumbnailurl photo picture poster cover avatarurl avatar logo", isAddress, isImage],
  video: ["video videourl", isAddress, isVideo],
  link: ["htmlurl weburl link url website homepage href permalink", isPage],
  lat: ["lat latitude", isNumber],
  lng: ["lng lon long longitude", isNumber],
  rating: ["rating stars", (value) => isNumber(value) && Number(value) <= 10],
  price: ["price cost", isScalar],
  description: ["description summary overview snippet excerpt bio body text", isText],
  title: ["title name fullname displayname label headline subject caption login username value", isScalar],
  state: ["status state stage phase", (value) => isText(value) && /^.{3,30}$/.test(`${value}`)],
  subtitle: ["subtitle author artist brand category city address location genre type status date", isText],
};

/** The field that plays each role: the one that the options name, or else a guess. `false` turns a role off. */
export function rolesOf(rows: readonly Fields[], options: Options, { badges }: Abilities = {}): Roles {
  const sample = rows.slice(0, 50);
  const keys = keysOf(sample);
  const nested = keys.flatMap((key) => {
    const inner = keysOf(sample.map((row) => row[key]).filter(isFields));
    return [...inner, "0"].map((part) => `${key}.${part}`);
  });
  const roles: Roles = {};
  const taken = new Set(Object.keys(ROLES).map((role) => options[role]));
  const holds = (path: string, test: Test): boolean =>
    !taken.has(path) && sample.some((row) => !isBlank(valueAt(row, path)) && test(valueAt(row, path)));
  const plain = (path: string): string => path.replace(/^.*\.|[^a-z]/gi, "").toLowerCase();
  for (const role of Object.keys(ROLES) as Role[]) {
    if (role === "state" && !badges) continue;
    const [names, fits, betrays] = ROLES[role];
    const option = role === "state" ? undefined : options[role];
    // An owner's name or link is not the row's, but its coordinates and pictures are often one level down.
    const paths = betrays || role === "lat" || role === "lng" ? [...keys, ...nested] : keys;
    const named = names
      .split(" ")
      // Beside a city, a state is a place.
      .filter((name) => name !== "state" || !keys.some((key) => plain(key) === "city"))
      .flatMap((name) => paths.filter((path) => plain(path) === name));
    const guess = named.find((path) => holds(path, fits)) ?? paths.find((path) => betrays && holds(path, betrays));
    roles[role] = option === undefined ? guess : typeof option === "string" ? option : undefined;
    taken.add(roles[role]);
  }
  if (options.title === undefined) {
    roles.title ??= keys.find((key) => !/id$/i.test(key) && holds(key, isText)) ?? roles.description;
    roles.title ??= keys.find((key) => holds(key, isScalar));
    if (roles.description === roles.title) roles.description = undefined;
  }
  return roles;
}

/** The result's rows, each with the fields that a card needs. */
export function itemsOf(data: unknown, options: Options, abilities?: Abilities): Item[] {
  const rows = rowsOf(data, options);
  const roles = rolesOf(rows, options, abilities);
  return rows.map((raw, index) => {
    const read = (role: Role): unknown => (roles[role] === undefined ? undefined : valueAt(raw, roles[role]));
    const text = (role: Role, length: number): string | undefined => clip(formatValue(read(role)), length) || undefined;
    const within = (role: Role, bound: number): number | undefined => {
      const number = numberOf(read(role));
      return number !== undefined && Math.abs(number) <= bound ? number : undefined;
    };
    return {
      index,
      raw,
      roles,
      title: text("title", 200) ?? `Item ${index + 1}`,
      subtitle: text("subtitle", 200),
      description: text("description", 2000),
      price: text("price", 40),
      image: text("image", Infinity),
      video: text("video", Infinity),
      link: linkUrl(read("link")),
      lat: within("lat", 90),
      lng: within("lng", 180),
      rating: numberOf(read("rating")),
    };
  });
}
