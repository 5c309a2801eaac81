import { useLocale, type WidgetMetadata } from "gptserve/widget";
import { type ReactNode, useRef } from "react";
import { useCart } from "./use-cart.js";
import "./cart.css";

export const widgetMetadata: WidgetMetadata = {
  description: "The user's shopping cart with its total. They can change quantities in it.",
  prefersBorder: true,
  invoking: "Fetching your cart",
  invoked: "Here is your cart",
};

export default function ShoppingCart(): ReactNode {
  const { cart, error, setQuantity } = useCart();
  const heading = useRef<HTMLHeadingElement>(null);
  const money = new Intl.NumberFormat(useLocale(), { style: "currency", currency: cart?.currency ?? "USD" });
  const items = cart?.items ?? [];
  const total = items.reduce((sum, { cents, quantity }) => sum + cents * quantity, 0);

  function takeOne(product: string, quantity: number): void {
    setQuantity(product, quantity - 1);
    // The row goes, and would take the keyboard's focus with it.
    if (quantity === 1) heading.current?.focus();
  }

  return (
    <main>
      <h1 ref={heading} tabIndex={-1}>
        Your cart
      </h1>
      {!cart && !error && <p className="note">Loading your cart…</p>}
      {cart?.items.length === 0 && <p className="note">Your cart is empty. Ask for something to add.</p>}
      <ul>
        {items.map(({ product, icon, unit, cents, quantity }) => (
          <li key={product}>
            <span className="icon" aria-hidden="true">
              {icon}
            </span>
            <p className="product">
              {product}
              <small>
                {money.format(cents / 100)} · {unit}
              </small>
            </p>
            <div className="stepper">
              <button type="button" aria-label={`Fewer ${product}`} onClick={() => takeOne(product, quantity)}>
                −
              </button>
              <output aria-label={`Quantity of ${product}`}>{quantity}</output>
              <button
                type="button"
                aria-label={`More ${product}`}
                disabled={quantity >= 99}
                onClick={() => setQuantity(product, quantity + 1)}
              >
                +
              </button>
            </div>
            <span className="price">{money.format((cents * quantity) / 100)}</span>
          </li>
        ))}
      </ul>
      {error && <p role="alert">{error}</p>}
      {items.length > 0 && (
        <p className="total">
          Total <output aria-label="Total">{money.format(total / 100)}</output>
        </p>
      )}
    </main>
  );
}
