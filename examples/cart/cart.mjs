// The tools of cart.gpt. A cart is a file with a line for each change, so calls that run at once lose nothing.
import { randomBytes } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PRODUCTS = [
  { product: "Apples", icon: "🍎", unit: "bag of 6", cents: 349 },
  { product: "Avocados", icon: "🥑", unit: "pair", cents: 279 },
  { product: "Bread", icon: "🍞", unit: "loaf", cents: 425 },
  { product: "Cheese", icon: "🧀", unit: "200 g", cents: 560 },
  { product: "Coffee", icon: "☕", unit: "250 g", cents: 899 },
  { product: "Eggs", icon: "🥚", unit: "dozen", cents: 399 },
  { product: "Milk", icon: "🥛", unit: "litre", cents: 150 },
  { product: "Tomatoes", icon: "🍅", unit: "500 g", cents: 245 },
];

const dir = join(process.env.GPTSCRIPT_WORKSPACE_DIR ?? ".", "carts");
const input = JSON.parse(process.env.GPTSCRIPT_INPUT || "{}");
const cartId = input.cartId || randomBytes(8).toString("hex");
const file = join(dir, `${cartId}.jsonl`);

function fail(message) {
  console.error(message);
  process.exit(1);
}

function productNamed(name) {
  const found = PRODUCTS.find(({ product }) => product.toLowerCase() === name.trim().toLowerCase());
  return found ?? fail(`The shop has no "${name}". It sells: ${PRODUCTS.map(({ product }) => product).join(", ")}.`);
}

function readCart() {
  const changes = readFileSync(file, "utf8").split("\n").filter(Boolean).map(JSON.parse);
  const quantities = new Map();
  for (const { product, add, set } of changes) {
    quantities.set(product, set ?? Math.min(99, (quantities.get(product) ?? 0) + add));
  }
  const items = [...quantities]
    .filter(([, quantity]) => quantity > 0)
    .map(([name, quantity]) => ({ ...productNamed(name), quantity }));
  return { cartId, revision: changes.length, currency: "USD", items };
}

const actions = {
  show: () => [],
  add: () => input.items.map((item) => ({ product: productNamed(item.product).product, add: item.quantity ?? 1 })),
  set: () => [{ product: productNamed(input.product).product, set: input.quantity }],
};

// The id comes from the caller, so its form is checked before the path is used.
if (input.cartId && !(/^[0-9a-f]{16}$/.test(cartId) && existsSync(file))) {
  fail(`No cart has the id "${cartId}". Call add_to_cart without a cartId to start one.`);
}
const lines = actions[process.argv[2]]().map((change) => `${JSON.stringify(change)}\n`);
mkdirSync(dir, { recursive: true });
appendFileSync(file, lines.join(""));

const cart = readCart();
console.log(
  JSON.stringify({
    content: [{ type: "text", text: JSON.stringify(cart) }],
    structuredContent: cart,
    // ChatGPT treats the widgets of results with the same id as one, and carries their state from turn to turn.
    _meta: { "openai/widgetSessionId": cartId },
  }),
);
