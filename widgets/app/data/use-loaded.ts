import { useEffect, useState } from "react";

export interface Loaded<Value> {
  /** While a newer one loads, this is the one before, so that the screen and its focus stay. */
  readonly value: Value | undefined;
  readonly isLoading: boolean;
}

/** Runs `load` whenever `key` changes. The answer for an earlier key is dropped, however late it comes. */
export function useLoaded<Value>(key: string, load: (isWanted: () => boolean) => Promise<Value>): Loaded<Value> {
  const [done, setDone] = useState<{ key: string; value: Value }>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: the key stands for all that `load` uses
  useEffect(() => {
    let isWanted = true;
    void load(() => isWanted).then((value) => isWanted && setDone({ key, value }));
    return () => {
      isWanted = false;
    };
  }, [key]);
  return { value: done?.value, isLoading: done?.key !== key };
}
