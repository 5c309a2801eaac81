import { type ToolResult, useCallTool, useModelContext, useToolResult, useWidgetState } from "gptserve/widget";
import { useCallback, useEffect, useRef, useState } from "react";

interface Cart {
  cartId: string;
  /** Grows with each change. */
  revision: number;
  currency: string;
  items: { product: string; icon: string; unit: string; cents: number; quantity: number }[];
}

interface CartState {
  /** Undefined until a cart has arrived. */
  cart: Cart | undefined;
  error: string | undefined;
  setQuantity(product: string, quantity: number): Promise<void>;
}

/** The newest cart that the widget knows. The server keeps the cart, so a host that saves no state loses nothing. */
export function useCart(): CartState {
  const opened = useToolResult<Cart>();
  const { call: show } = useCallTool<Cart>("show_cart");
  const { call: set } = useCallTool<Cart>("set_cart_quantity");
  const [saved, save] = useWidgetState<{ cart?: Cart }>({});
  const [unsaved, setUnsaved] = useState<{ product: string; quantity: number }[]>([]);
  const [error, setError] = useState<string>();
  const queue = useRef(Promise.resolve());

  const given = opened.output;
  const isSavedNewer = given && saved.cart?.cartId === given.cartId && saved.cart.revision > given.revision;
  const cart = isSavedNewer ? saved.cart : given;
  const cartId = cart?.cartId;
  useModelContext(cart && { cartId, items: cart.items.map(({ product, quantity }) => ({ product, quantity })) });

  // One call at a time, so that quick clicks reach the server in order.
  const send = useCallback(
    (call: () => Promise<ToolResult<Cart>>): Promise<void> => {
      queue.current = queue.current.then(call).then((result) => {
        if (result.output) save({ cart: result.output });
        setError(result.error);
      });
      return queue.current;
    },
    [save],
  );

  // A chat that is opened again replays the old result.
  useEffect(() => {
    if (cartId) send(() => show({ cartId }));
  }, [cartId, send, show]);

  const items = cart?.items.map((item) => ({ ...item, ...unsaved.findLast((it) => it.product === item.product) }));
  return {
    cart: cart && items && { ...cart, items: items.filter(({ quantity }) => quantity > 0) },
    error: error ?? opened.error,
    async setQuantity(product, quantity) {
      setUnsaved((changes) => [...changes, { product, quantity }]);
      await send(() => set({ cartId, product, quantity }));
      setUnsaved((changes) => changes.slice(1));
    },
  };
}
